import numpy as np
import pytest

from critplane.analysis import Analysis
from critplane.model import Sides
from critplane.options import Options
from meshes import block, bottom, model_of


def test_a_shell_is_explained_on_its_worse_surface():
    points, cells = bottom(block("hexahedron", (1, 1, 1)))
    points[:, 2] = points[:, 0]
    rng, nodes = np.random.default_rng(0), np.arange(4)
    second = rng.normal(0, 80, (4, 3, 6))
    model = model_of(
        (points, cells), rng.normal(0, 9, (4, 3, 3, 3)), sides=Sides(nodes, second, cells, nodes)
    )
    analysis = Analysis(Options(material="EN-GJS-700-2"), model)
    result = analysis.run().results["findley"]
    explanation = analysis.explain("findley", 2, {"utilization": result.utilization[2], "flags": 0})
    assert explanation.working.history == pytest.approx(second[2])
    assert f"side 2 gives {result.utilization[2]:#.4g}" in explanation.remarks[-1]
    assert explanation.bisector is None
