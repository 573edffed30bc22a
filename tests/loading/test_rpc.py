import numpy as np
import pytest

from critplane.errors import InputError, InputWarning
from critplane.loading.channels import parse_channels
from critplane.loading.load_table import read_loads
from critplane.tables import read_table
from rpc_files import write_rpc

VALUES = np.random.default_rng(0).integers(-2000, 2000, (3, 20)) / 2
RIG = dict(zip(["Fx", "Längs", "Mz"], VALUES, strict=True))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "rig.rsp"


@pytest.mark.parametrize("group", [4, 8, 32])
@pytest.mark.parametrize(("dtype", "scale"), [("<i2", 0.5), (">i2", 0.25), ("<f4", 1), (">f4", 1000 / 32752)])
def test_groups_and_scales_give_the_values_back(path, dtype, scale, group):
    loads = read_loads(write_rpc(path, RIG, dtype=dtype, scale=scale, group=group), 3)
    assert loads.factors.tolist() == VALUES.T.tolist()
    assert loads.columns == ("Fx", "Längs", "Mz")


def test_channels_pick_order_and_scale(path):
    channels = parse_channels(["MZ [N]", {"column": 1, "scale": -2, "offset": 3}])
    loads = read_loads(write_rpc(path, RIG), 2, channels=channels)
    assert loads.factors.T.tolist() == [VALUES[2].tolist(), (3 - 2 * VALUES[0]).tolist()]
    with pytest.raises(InputError, match=r"3 load channels. Pick one .* from: Fx, Längs, Mz"):
        read_loads(path, 2)


def test_a_file_from_ncode_has_the_statistics_that_its_header_states(reference_data):
    loads = read_loads(reference_data / "faults/public/ncode.rsp", 5).factors
    np.testing.assert_allclose(loads.max(axis=0), [241.967, 115.306, 124.000, 155.188, 1001.497], rtol=1e-4)
    np.testing.assert_allclose([loads[:, 0].min(), loads[:, 0].mean()], [-220.721, 12.878], rtol=1e-4)


def test_a_channel_of_time_is_no_load(path):
    write_rpc(path, {"Time": np.arange(20), "Fx": VALUES[0]}, **{"UNITS.CHAN_1": "s"})
    assert read_loads(path, 1).columns == ("Fx",)


def test_a_file_that_is_cut_anywhere_is_refused(path):
    content = write_rpc(path, RIG).read_bytes()
    for size in range(8, len(content), 4):
        path.write_bytes(content[:size])
        with pytest.raises(InputError, match=r"rig.rsp.*cut short"):
            read_loads(path, 3)


@pytest.mark.parametrize("value", [10**30, 2**31, 0, -1, 1, "x", ""])
@pytest.mark.parametrize(
    "key", ["NUM_HEADER_BLOCKS", "NUM_PARAMS", "CHANNELS", "FRAMES", "PTS_PER_FRAME", "PTS_PER_GROUP"]
)
def test_a_false_size_is_refused(path, key, value):
    with pytest.raises(InputError, match=r"rig.rsp.*damaged"):
        read_loads(write_rpc(path, RIG, **{key: value}), 3)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        *(({"SCALE.CHAN_2": scale}, "SCALE.CHAN_2 .* no scale") for scale in (None, "nan", 0, "1e308")),
        ({"FORMAT": "ASCII"}, "Export a binary time history"),
        ({"FILE_TYPE": "MATRIX"}, "Export a binary time history"),
    ],
)
def test_what_cannot_be_read_is_named(path, keys, message):
    with pytest.raises(InputError, match=message):
        read_loads(write_rpc(path, RIG, **keys), 3)


def test_a_gap_is_refused_only_in_a_channel_that_is_used(path):
    write_rpc(path, {"Fx": [1, -1, 2, -2], "dead": [0, np.nan, 0, 0]}, dtype="<f4", scale=1)
    assert len(read_loads(path, 1, channels=parse_channels("fx")).factors) == 4
    with pytest.raises(InputError, match=r"'dead'.*point 2 is nan"):
        read_loads(path, 2)


def test_padding_is_told_from_data(path):
    steady = {"Fz": [40, 41, 39, 42, 38, 40]}
    assert read_loads(write_rpc(path, steady, SAMPLES=6), 1).factors[:, 0].tolist() == steady["Fz"]
    with pytest.warns(InputWarning, match="last 2 points are all zero"):
        read_loads(write_rpc(path, steady), 1)
    with pytest.warns(InputWarning, match="goes on after the 4 points"):
        read_loads(write_rpc(path, steady, FRAMES=1), 1)
    assert len(read_loads(write_rpc(path, RIG, FRAMES=4, HALF_FRAMES=1), 3).factors) == 20


def test_a_scale_on_floating_point_that_may_be_meant_is_doubted(path):
    with pytest.warns(InputWarning, match="of 1000 was not applied"):
        read_loads(write_rpc(path, RIG, dtype="<f4", scale=1000), 3)


def test_elsewhere_the_file_is_refused_as_what_it_is(path):
    with pytest.raises(InputError, match="an RPC III file can only give the loads"):
        read_table(write_rpc(path, RIG))
