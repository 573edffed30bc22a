import csv
import json

import numpy as np

from critplane.formats import output_files, write_result
from critplane.model import Model
from formats.known import HISTORY, LABELS, POINTS


def table(path):
    with path.open(encoding="utf-8", newline="") as stream:
        header, *rows = csv.reader(stream)
    return header, np.array(rows, float)


def test_table_and_record(tmp_path):
    fields = {
        "safety": np.array([np.nan, np.inf, 0, 1 / 3, 2e-30, 3, 4]),
        "normal": POINTS.astype(np.float32) / 7,
        "flags": np.arange(7, dtype=np.uint8),
        "is_surface": LABELS > 30,
    }
    record = {"inputs": ['C:\\a, "b"\n=Prüfung.frd']}
    write_result(tmp_path / "a.csv", Model(stress=HISTORY, node_labels=LABELS, points=POINTS), fields, record)
    header, values = table(tmp_path / "a.csv")
    assert ",".join(header) == "node_label,x,y,z,safety,normal_x,normal_y,normal_z,flags,is_surface"
    np.testing.assert_allclose(values, np.column_stack([LABELS, POINTS, *fields.values()]), rtol=1e-8)
    assert sorted(tmp_path.iterdir()) == output_files(tmp_path / "a.csv")
    assert json.loads((tmp_path / "a.csv.json").read_text()) == record


def test_many_rows_without_a_mesh(tmp_path):
    labels = 10**12 + np.arange(20_001)
    model = Model(stress=np.empty((len(labels), 1, 6)), node_labels=labels)
    write_result(tmp_path / "a.csv", model, {"value": labels % 7 / 8}, {})
    header, values = table(tmp_path / "a.csv")
    assert header == ["node_label", "value"]
    np.testing.assert_array_equal(values, np.column_stack([labels, labels % 7 / 8]))


def test_names_stay_text(tmp_path):
    fields = dict.fromkeys(['τ, "peak"', "100%d", "=1+1"], LABELS)
    write_result(tmp_path / "a.csv", Model(stress=HISTORY, node_labels=LABELS), fields, {})
    assert table(tmp_path / "a.csv")[0] == ["node_label", 'τ, "peak"', "100%d", "'=1+1"]
