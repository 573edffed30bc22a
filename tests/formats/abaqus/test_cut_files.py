"""A file that is cut or corrupted never passes as whole, where its format lets that be seen."""

import warnings

import numpy as np
import pytest

import critplane as cp
from formats.abaqus import written as w

BRICKS = w.two_bricks()
FILES = {
    "ascii.fil": w.ascii_fil(w.history_records(BRICKS)),
    "binary.fil": w.binary_fil(w.history_records(BRICKS)),
    "a.rpt": w.history_report(BRICKS, "integration points").encode(),
    "a.csv": w.history_csv(BRICKS).encode(),
    "a.dat": w.printout(BRICKS).encode(),
}


def read_quietly(path, content):
    """The model, or None if there was an error, a warning or a caveat."""
    path.write_bytes(content)
    deck = w.write_deck(path.with_name("a.inp"), BRICKS, *["*Step", "*End Step"] * 3)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            model = cp.read(path, mesh=deck)
        except (cp.InputError, cp.InputWarning):
            return None
    return None if model._caveats else model


@pytest.mark.parametrize("name", FILES)
def test_truncation(tmp_path, name):
    content = FILES[name]
    whole = read_quietly(tmp_path / name, content).stress
    for size in np.random.default_rng(0).integers(1, len(content), 80):
        if model := read_quietly(tmp_path / name, content[:size]):
            # A report has no end marker, so a cut between two frames leaves a whole, shorter one.
            is_between_frames = name in ("a.rpt", "a.csv") and content[size:].lstrip()[:1] in (
                b"*",
                b"O",
                b"",
            )
            steps = model.stress.shape[1] if is_between_frames else 3
            assert np.isnan(model.stress).any() or np.array_equal(model.stress, whole[:, :steps]), size


@pytest.mark.parametrize("name", FILES)
def test_corruption_is_refused_or_keeps_the_shape(tmp_path, name):
    random, refusals = np.random.default_rng(1), 0
    for _ in range(60):
        content = bytearray(FILES[name])
        start = random.integers(len(content) - 8)
        content[start : start + 8] = random.integers(32, 127, 8, np.uint8).tobytes()
        model = read_quietly(tmp_path / name, bytes(content))
        refusals += model is None
        assert model is None or model.stress.shape[:2] == (12, 3) or np.isnan(model.stress).any(), start
    assert refusals
