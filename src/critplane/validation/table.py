"""The tables of `critplane validate`."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ..report.tables import aligned
from .check import Check, Kind


def check_table(checks: Sequence[Check]) -> Iterator[str]:
    rows = [["kind", "source", "quantity", "reference", "ours", "difference", "tolerance", ""]]
    for check in checks:
        kind = check.kind.name.lower().replace("_", " ")
        numbers = f"{check.reference:.6g}", f"{check.ours:.6g}", f"{check.ours - check.reference:+z.3g}"
        rows.append([kind, check.source, check.quantity, *numbers, f"{check.tolerance:.3g}", check.outcome])
    header, *lines = aligned(rows, left=[0, 1, 2, 7])
    yield header
    for check, line in zip(checks, lines, strict=True):
        yield line
        if check.has_drifted:
            yield f"    ours should be {check.independent:.6g}, as computed apart from critplane"
        elif check.known_miss:
            yield f"    known miss: {check.known_miss}"


def summary(checks: Sequence[Check]) -> Iterator[str]:
    counts = Counter((check.kind, check.outcome) for check in checks)
    rows = [["reference", "agree", "known misses", "fail"]]
    for kind in Kind.PRINTED, Kind.CLOSED_FORM, Kind.COMPUTED:
        rows.append([kind.value, *(str(counts[kind, outcome]) for outcome in ("ok", "miss", "FAILS"))])
    yield from aligned(rows, left=[0])
    fits = [check.outcome for check in checks if check.kind is Kind.FITTED]
    if fits:
        yield f"Not counted: {len(fits)} rows of {Kind.FITTED.value}, of which {fits.count('FAILS')} fail."
    outcomes = [check.outcome for check in checks if check.kind is not Kind.FITTED]
    yield (
        f"{outcomes.count('ok')} of {len(outcomes)} values agree. "
        f"Known misses: {outcomes.count('miss')}. Failures: {outcomes.count('FAILS')}."
    )
