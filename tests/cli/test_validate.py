import re
from dataclasses import replace

import pytest

import critplane as cp
from critplane.criteria.findley import Findley
from critplane.criteria.sines import Sines
from critplane.formats import frd
from critplane.lives import miner
from critplane.notch.tracer import REACH


def failures(done):
    return [line for line in done.out.splitlines() if line.endswith("FAILS")]


def test_a_sound_install_passes_and_counts_each_kind_apart(critplane):
    done = critplane("validate")
    assert done.status == 0, failures(done)
    lines, agreeing = done.out.splitlines(), 0
    for kind in "printed", "closed form", "computed":
        outcomes = [line.split()[-1] for line in lines if line.startswith(kind) and not line[-1].isdigit()]
        counts = rf"^{kind}\D+ {outcomes.count('ok')} +{outcomes.count('miss')} +0$"
        assert re.search(counts, done.out, re.MULTILINE)
        agreeing += outcomes.count("ok")
    assert f"\n{agreeing} of {agreeing + done.out.count('known miss: ')} values agree" in done.out
    assert f"Not counted: {sum(line.startswith('fitted') for line in lines)} rows" in done.out


def test_a_wrong_formula_fails(critplane, monkeypatch):
    monkeypatch.setattr(Sines, "index", lambda self, path: path.radius / self.limit)
    done = critplane("validate cengiz")
    assert done.status == 1
    assert all("sines" in line for line in failures(done))


def raise_findleys_weight(monkeypatch):
    sound = Findley.from_strengths

    def wrong(strengths):
        criterion = sound(strengths)
        return replace(criterion, weight=1.02 * criterion.weight)

    monkeypatch.setattr(Findley, "from_strengths", wrong)


def swap_yz_and_xz(monkeypatch):
    sound = frd._step
    monkeypatch.setattr(frd, "_step", lambda *arguments: sound(*arguments)[..., [0, 1, 2, 3, 5, 4]])


def lengthen_the_line(monkeypatch):
    monkeypatch.setitem(REACH, "line", 2.02)


def deepen_the_point(monkeypatch):
    monkeypatch.setitem(REACH, "point", 0.505)


def lower_the_miner_sum(monkeypatch):
    sound = miner._curve

    def wrong(*arguments):
        curve = sound(*arguments)
        return curve._replace(at_knee=0.99 * curve.at_knee)

    monkeypatch.setattr(miner, "_curve", wrong)


@pytest.mark.parametrize(
    ("mutate", "part"),
    [
        (raise_findleys_weight, "findley"),
        (swap_yz_and_xz, "reader"),
        (lengthen_the_line, "averaging"),
        (deepen_the_point, "averaging"),
        (lower_the_miner_sum, "damage"),
    ],
)
def test_a_broken_part_fails_its_own_rows(critplane, monkeypatch, mutate, part):
    mutate(monkeypatch)
    done = critplane("validate end_to_end")
    assert done.status == 1
    assert any(f"CalculiX file, {part}" in line for line in failures(done))


@pytest.mark.parametrize("factor", [1.0005, 164 / 154.3])
def test_a_known_miss_fails_if_it_moves_even_onto_the_printed_value(critplane, monkeypatch, factor):
    sound = cp.defects.borsato_limit
    monkeypatch.setattr(cp.defects, "borsato_limit", lambda *arguments: factor * sound(*arguments))
    done = critplane("validate defects")
    assert done.status == 1
    assert any("a pore of 2388" in line for line in failures(done))


def test_a_fit_is_not_counted_but_can_fail(critplane, monkeypatch):
    monkeypatch.setattr(cp.defects, "largest_defect", lambda *arguments: float("nan"))
    done = critplane("validate endo")
    assert done.status == 1
    assert "of which 24 fail.\n5 of 5 values agree" in done.out
