import h5py
import numpy as np
import pytest

import critplane as cp
from critplane.engine import chunks
from critplane.result import map_of
from histories import CRITERIA, IRON, sinusoid
from yardstick import workloads

STRESS = np.concatenate([workloads.history(kind, 30, steps=12) for kind in workloads.KINDS])


def assert_identical(found, expected, order=slice(None)):
    for name, values in map_of(expected).fields.items():
        np.testing.assert_array_equal(getattr(found, name), values[order])


@pytest.mark.parametrize("criterion", CRITERIA)
def test_chunks_threads_and_node_order_change_no_bit(criterion, monkeypatch):
    expected = cp.assess(STRESS, IRON, criterion, threads=1)
    order = np.random.default_rng(0).permutation(len(STRESS))
    monkeypatch.setattr(chunks, "CHUNK_TENSORS", 7 * 12)
    assert_identical(cp.assess(STRESS[order], IRON, criterion, threads=3), expected, order)


def test_any_kind_of_array_gives_the_same(tmp_path):
    whole = STRESS.round()
    expected = cp.assess(whole, IRON)
    frozen = whole.copy()
    frozen.flags.writeable = False
    with h5py.File(tmp_path / "stress.h5", "w") as file:
        file["stress"] = whole
        kinds = (
            whole.astype(">f4"),
            whole.astype(np.int16),
            np.asfortranarray(whole),
            frozen,
            whole.tolist(),
        )
        for stress in (*kinds, file["stress"]):
            assert_identical(cp.assess(stress, IRON), expected)


def test_stress_is_read_a_chunk_at_a_time(monkeypatch):
    class Watched:
        shape, largest = STRESS.shape, 0

        def __getitem__(self, nodes):
            self.largest = max(self.largest, len(STRESS[nodes]))
            return STRESS[nodes]

    monkeypatch.setattr(chunks, "CHUNK_TENSORS", 20 * 12)
    cp.assess(watched := Watched(), IRON)
    assert watched.largest == 20


def test_masked_stress_is_invalid_and_no_nodes_are_no_error():
    with pytest.warns(cp.InputWarning, match="1 of 1 nodes"):
        assert np.isnan(cp.assess(np.ma.masked_greater(sinusoid(xx=100), 99), IRON).utilization).all()
    assert cp.assess(np.empty((0, 4, 6)), IRON).normal.shape == (0, 3)


def test_pascals_against_megapascals_draw_a_warning_either_way():
    with pytest.warns(cp.InputWarning, match="stresses look like pascals"):
        cp.assess(sinusoid(xx=100e6), IRON)
    with pytest.warns(cp.InputWarning, match="limits of the material look like pascals"):
        cp.assess(sinusoid(xx=100), cp.Material(axial_limit=197e6, torsion_limit=178e6))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"criterion": "findlay"}, "Did you mean 'findley'"),
        ({"criterion": "findley,matake"}, "one criterion"),
        ({"amplitude": "mrc"}, "unknown shear amplitude 'mrc'"),
        ({"tolerance": 0}, "tolerance = 0"),
        ({"threads": 0}, "threads = 0"),
        ({"material": 197}, "must be a Material"),
        ({"stress": np.ones((4, 6))}, r"pass stress\[None\]"),
        ({"stress": np.ones((4, 6, 3))}, r"\(nodes, steps, 6\)"),
        ({"stress": np.ones((4, 2, 6), complex)}, "real numbers"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(cp.InputError, match=message):
        cp.assess(**{"stress": STRESS, "material": IRON, **arguments})


def test_several_criteria_give_what_each_gives_alone():
    model = cp.Model(stress=STRESS, node_labels=np.arange(len(STRESS)))
    results = cp.assess_mesh(model, IRON, "Findley, matake,carpinteri", steps="3-9")
    assert list(results) == ["findley", "matake", "carpinteri"]
    for name, result in results.items():
        assert_identical(result, cp.assess(STRESS[:, 2:9], IRON, name))


def test_loads_that_are_next_to_nothing_or_never_change_draw_a_warning():
    with pytest.warns(cp.InputWarning, match="Check the unit of stress"):
        cp.assess(sinusoid(xx=100e-6), IRON)
    with pytest.warns(cp.InputWarning, match="nothing alternates"):
        cp.assess(cp.Superposition(STRESS[:, :1], [1, 1]), IRON, "crossland")
