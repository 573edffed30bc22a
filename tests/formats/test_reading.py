"""Joining several files into one history."""

import numpy as np
import pytest

import critplane as cp
from formats.known import ABAQUS_NAMES, AS_ABAQUS, HISTORY, LABELS, POINTS, STRESS, write_hdf5, write_vtu


def test_a_series_is_one_history(tmp_path):
    paths = [write_vtu(tmp_path / f"s{number}.vtu", {"S": number * STRESS}) for number in range(8, 12)]
    model = cp.read(tmp_path / "s*.vtu")
    np.testing.assert_array_equal(model.stress, STRESS[:, None] * np.arange(8, 12)[:, None])
    assert model.step_names == ("s8.vtu", "s9.vtu", "s10.vtu", "s11.vtu")
    assert model.files == tuple(paths)
    assert model.node_labels.tolist() == [1, 2, 3, 4, 5, 6, 7]
    assert model.notes[-1] == "4 files, in the order of their numbers: s8.vtu, s9.vtu, s10.vtu, s11.vtu."


def test_each_file_has_its_own_component_order(tmp_path):
    plain = write_vtu(tmp_path / "plain.vtu", {"S": STRESS})
    named = write_vtu(tmp_path / "named.vtu", {"S": STRESS[:, AS_ABAQUS]}, names=ABAQUS_NAMES)
    model = cp.read([plain, named])
    np.testing.assert_array_equal(model.stress, np.stack([STRESS, STRESS], axis=1))
    assert f"{named}: Component order: xx, yy, zz, xy, xz, yz, named in the file." in model.notes


def test_hdf5_files_are_joined_without_being_loaded(tmp_path):
    first = write_hdf5(tmp_path / "a1.h5", stress=HISTORY[:, :2].astype(np.float32))
    second = write_hdf5(tmp_path / "a2.h5", stress=HISTORY[:, 2], node_label=LABELS)
    model = cp.read([first, second])
    assert not isinstance(model.stress, np.ndarray)
    np.testing.assert_array_equal(model.stress[[5, 1]], HISTORY[[5, 1]])
    np.testing.assert_array_equal(model.node_labels, LABELS)
    assert model.step_names == ("a1.h5, step 1", "a1.h5, step 2", "a2.h5")


@pytest.mark.parametrize(
    ("fields", "options", "message"),
    [
        ({}, {"points": POINTS * 1.001}, "index 6 has moved by 0.004"),
        ({"node_label": LABELS[::-1]}, {}, "node labels differ"),
        ({}, {"cells": [(10, [3, 4, 5, 6])]}, "wedge cells differ"),
        (
            {"S": STRESS[:6], "node_label": LABELS[:6]},
            {"points": POINTS[:6], "cells": [(13, range(6))]},
            "6 nodes against 7",
        ),
    ],
)
def test_files_must_share_their_mesh(tmp_path, fields, options, message):
    usual = {"S": STRESS, "node_label": LABELS}
    paths = [write_vtu(tmp_path / "s1.vtu", usual), write_vtu(tmp_path / "s2.vtu", usual | fields, **options)]
    with pytest.raises(cp.InputError, match=rf"s2\.vtu does not have the mesh of .*s1\.vtu: .*{message}"):
        cp.read(paths)


def test_one_bad_file_stops_the_series(tmp_path):
    for number in range(3):
        write_vtu(tmp_path / f"s{number}.vtu", {"S": STRESS})
    (tmp_path / "s2.vtu").write_bytes(b"")
    with pytest.raises(cp.InputError, match=r"s2\.vtu: the file is empty"):
        cp.read(tmp_path / "s*.vtu")


def test_a_warning_is_given_once_for_all_files(tmp_path):
    paths = [write_vtu(tmp_path / f"s{number}.vtu", {"S": STRESS}, names="abcdef") for number in range(3)]
    with pytest.warns(cp.InputWarning, match=r"s0\.vtu and 2 more") as caught:
        cp.read(paths)
    assert len(caught) == 1
