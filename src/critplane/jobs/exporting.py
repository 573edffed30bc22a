"""Results as a table or a meshio mesh, with the fields that a result file would have."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError, warn
from ..formats.csv import columns_of
from ..formats.drawing import drawn_cells, point_fields
from ..model import Model
from ..result import NodeResults, map_of
from .record import output_fields

Results = NodeResults | Mapping[str, NodeResults]

_CORNERS_ONLY = {"wedge15": ("wedge", 6), "pyramid13": ("pyramid", 5)}
_MESHIO_WEDGE = [0, 2, 1, 3, 5, 4]


def to_table(results: Results, model: Model | None = None) -> np.ndarray:
    """Put results in a table with the columns of a .csv output.

    Parameters
    ----------
    results : Result, DamageResult or dict of them
        As the functions that assess return them.
    model : Model
        Gives the labels and coordinates of the nodes. Without it, they are labelled from 1.

    Returns
    -------
    structured array (nodes,)
        `pandas.DataFrame(table)` takes it as it is.

    Examples
    --------
    >>> table = cp.to_table(cp.assess(cp.sinusoid({"xy": 89}), "EN-GJS-700-2", "findley"))
    >>> table["findley_safety_factor"].round(3)
    array([2.])
    """
    columns = columns_of(*_model_and_fields(results, model))
    columns = {name: each.astype(str) if each.dtype == object else each for name, each in columns.items()}
    table = np.empty(len(columns["node_label"]), [(name, each.dtype) for name, each in columns.items()])
    for name, values in columns.items():
        table[name] = values
    return table


def to_meshio(results: Results, model: Model) -> Any:
    """Put results on their mesh, for meshio or PyVista.

    Parameters
    ----------
    results : Result, DamageResult or dict of them
        As the functions that assess return them.
    model : Model
        The model that was assessed.

    Returns
    -------
    meshio.Mesh
        In the coordinates of the model's file, with the results as its point data.

    Examples
    --------
    >>> model = cp.read("demo/notched_bar.frd.gz")
    >>> result = cp.assess(cp.Superposition(model.stress, [[50, 0], [-50, 0]]), "EN-GJS-700-2")
    >>> "findley_utilization" in cp.to_meshio(result, model).point_data
    True
    """
    import meshio

    model, fields = _model_and_fields(results, model)
    if model.points is None:
        raise InputError("a mesh needs a model with points. `to_table` does without.")
    cells = []
    for name, block in drawn_cells(model).items():
        if name in _CORNERS_ONLY:
            warn(f"meshio has no {name} cells, so they keep only their corners. A .vtu output keeps all.")
            name, corners = _CORNERS_ONLY[name]
            block = block[:, :corners]
        cells.append((name, np.array(block[:, _MESHIO_WEDGE] if name == "wedge" else block)))
    point_data = {name: np.array(values) for name, values in point_fields(model, fields).items()}
    return meshio.Mesh(model.points, cells, point_data=point_data)


def _model_and_fields(results: Results, model: Model | None) -> tuple[Model, dict[str, np.ndarray]]:
    if isinstance(results, NodeResults):
        results = {map_of(results).name: results}
    are_results = isinstance(results, Mapping) and all(
        isinstance(each, NodeResults) for each in results.values()
    )
    if not (are_results and results and isinstance(model, Model | None)):
        raise InputError(
            "give a result, or what `assess_mesh` or `run` returns, and then the model from `read`."
        )
    counts = [len(result.flags) for result in results.values()]
    model = model or Model(stress=np.empty((counts[0], 0, 6)), node_labels=np.arange(counts[0]) + 1)
    for count in counts:
        if count != len(model.node_labels):
            raise InputError(
                f"a result has {count} nodes, and not {len(model.node_labels)}. Give one model's results."
            )
    points = None if model.points is None else model.points / model.length_scale
    return replace(model, points=points, length_scale=1.0), output_fields(model, results)
