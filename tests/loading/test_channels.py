import numpy as np
import pytest

from critplane.errors import InputError
from critplane.loading.channels import Channel, parse_channels
from critplane.loading.load_table import read_loads
from critplane.tables import long_table

RIG = "Time [s],Speed,Fx [kN],tie_rod_N,Gear\n0,NaN,1.5,-20,N\n0.5,,-2.5,30,D\n"


@pytest.fixture
def read(tmp_path):
    def read_text_as_loads(text, channels, encoding="utf-8"):
        (path := tmp_path / "loads.csv").write_bytes(text.encode(encoding))
        channels = parse_channels(channels)
        return read_loads(path, len(channels), channels=channels).factors

    return read_text_as_loads


@pytest.mark.parametrize(
    "channels", ["Tie Rod, FX", "4,3", [np.int64(4), "fx (kn)"], ["tie_rod_N", "Fx [kN]"]]
)
@pytest.mark.parametrize(
    ("text", "encoding"),
    [(RIG, "utf-8-sig"), (RIG.upper(), "utf-16"), (RIG.replace(",", ";").replace(".", ","), "cp1252")],
)
def test_names_and_numbers_pick_and_order_and_other_columns_may_have_gaps(read, text, encoding, channels):
    assert read(text, channels, encoding).tolist() == [[-20, 1.5], [30, -2.5]]


def test_the_scale_comes_before_the_offset(read):
    channels = [{"Column": "Fx", "scale": 1000, "offset": 7}, Channel(column="Fx")]
    assert read(RIG, channels).tolist() == [[1507, 1.5], [-2493, -2.5]]


@pytest.mark.parametrize(
    ("text", "channels", "message"),
    [
        (RIG, "Fy [kN]", "unknown channel 'Fy .kN.'. Did you mean 'Fx .kN.'"),
        (RIG, "Fx [N]", "unknown channel"),
        (RIG, "1,3", "the channel 1 is column 1 .* time"),
        (RIG, "9", "no column 9"),
        (RIG, "Speed", "line 2, column 2 .*'NaN'"),
        ("F [N],F [kN]\n1,2\n3,4\n", "F", "may be column 1 .* or column 2"),
        ("time,1,2\n0,5,6\n1,7,8\n", "2", "may be column 2 .* or column 3"),
        ("1 2 3\n4 5 6\n", "Fx", "no header"),
    ],
)
def test_a_channel_that_is_not_plainly_one_load_is_refused(read, text, channels, message):
    with pytest.raises(InputError, match=f"loads.csv.*{message}"):
        read(text, channels)


@pytest.mark.parametrize(
    "given", ["a,,b", [0], [True], [1.5], [{"scale": 2}], [{"column": "a", "scael": 2}], [["a"]]]
)
def test_nonsense_is_no_channel(given):
    with pytest.raises(InputError, match=r"channel \d"):
        parse_channels(given)


def test_there_is_one_channel_for_each_case(tmp_path):
    (path := tmp_path / "loads.csv").write_text(RIG)
    with pytest.raises(InputError, match="2 unit load cases, but channels picks 1 column"):
        read_loads(path, 2, channels=parse_channels("Fx"))


class TestLongTables:
    values = np.random.default_rng(0).normal(0, 100, (300, 3)).round(2)

    @pytest.fixture(autouse=True)
    def small_blocks(self, monkeypatch):
        monkeypatch.setattr(long_table, "BLOCK_CHARACTERS", 500)

    def lines(self, separator=",", mark="."):
        rows = [[row / 8, *values] for row, values in enumerate(self.values)]
        cells = [["time", "a", "b", "c"], *([f"{value}".replace(".", mark) for value in row] for row in rows)]
        return [separator.join(row) for row in cells]

    @pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), ("\t", "."), ("  ", ",")])
    def test_every_row_is_read_once(self, read, separator, mark):
        lines = self.lines(separator, mark)
        lines[100:100] = ["# a pause", ""]
        lines[200] = lines[200].replace("-", "−")
        assert read("\r\n".join(lines), "c,a").tolist() == self.values[:, [2, 0]].tolist()

    @pytest.mark.parametrize(
        "line", ["31,1,2", "31,1,234,5,6", "31,nan,2,3", "31,,2,3", "max,1,2,3", "31,1e999,2,3", "31,1_0,2,3"]
    )
    def test_a_fault_far_down_is_found_by_its_line(self, read, line):
        lines = self.lines()
        lines[249] = line
        with pytest.raises(InputError, match="line 250"):
            read("\n".join(lines), "a")
