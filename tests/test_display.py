import numpy as np

from critplane import Flag, Result


def test_a_result_reads_as_text_and_in_a_notebook():
    flags = np.array([0, 0, Flag.INVALID_STRESS])
    result = Result(utilization=np.array([0.5, 1.25, np.nan]), flags=flags, criterion="<own>")
    lines = str(result).splitlines()
    assert lines[3].split() == ["safety_factor", "0.8", "2", "0.8"]
    assert lines[4] == "The worst node has index 1. Nodes above 1: 1."
    assert "1 flagged INVALID_STRESS" in lines[5]
    assert "&lt;own&gt;" in result._repr_html_()
    assert "<td>1.25</td>" in result._repr_html_()
    assert "1 flagged" in str(Result(utilization=np.array([np.nan]), flags=flags[2:]))
