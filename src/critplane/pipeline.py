"""The names by which `tests/compatibility`, which is never rewritten, imports three modules of `jobs`."""

import sys

from .jobs import job, record, running

for _module in job, record, running:
    sys.modules[f"{__name__}.{_module.__name__.rpartition('.')[2]}"] = _module
