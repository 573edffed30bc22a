"""The one reader of tables that people type or export.

`delimited` and `workbook` cut a file into rows of cells, `layout` tells the header from the data,
and `table` turns a column into numbers. `cells` knows what a single cell can mean.
`long_table` and `rpc` read some columns of a long measurement.
"""

from .column import Column
from .table import Table, read_table

__all__ = ["Column", "Table", "read_table"]
