"""The public interface may grow, but nothing in it may go or change."""

import json

import pytest

from compatibility.interface import PINNED, breaks, interface, parameters_of


def test_nothing_is_removed_or_changed():
    assert not list(breaks(json.loads(PINNED.read_text()), interface()))


@pytest.mark.parametrize(
    ("later", "is_compatible"),
    [
        (lambda a, b=1, *, c=2, d=3: 0, True),
        (lambda a=0, b=1, *, c=2: 0, True),
        (lambda a, b=1, *, c=2, d: 0, False),
        (lambda a, new=0, b=1, *, c=2: 0, False),
        (lambda a, b=5, *, c=2: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda renamed, b=1, *, c=2: 0, False),
        (lambda a, b=1: 0, False),
    ],
)
def test_which_signatures_count_as_a_change(later, is_compatible):
    pinned = {"f": parameters_of(lambda a, b=1, *, c=2: 0)}
    assert (not list(breaks(pinned, {"f": parameters_of(later), "added": {}}))) == is_compatible


def test_a_name_that_is_gone_counts():
    assert list(breaks({"f": {}}, {})) == ["f is gone"]
