"""The table of `critplane validate`."""

from collections.abc import Iterator, Sequence

from ..report.tables import aligned
from .check import Check


def check_table(checks: Sequence[Check]) -> Iterator[str]:
    rows = [["source", "quantity", "reference", "ours", "difference", "tolerance", ""]]
    for check in checks:
        numbers = f"{check.reference:.6g}", f"{check.ours:.6g}", f"{check.ours - check.reference:+z.2g}"
        remark = "ok, misprint" if check.is_misprint else "ok, not as printed"
        verdict = "FAILS" if not check.passes else "ok" if check.printed is None else remark
        rows.append([check.source, check.quantity, *numbers, f"{check.tolerance:.2g}", verdict])
    header, *lines = aligned(rows, left=[0, 1, 6])
    yield header
    for check, line in zip(checks, lines, strict=True):
        yield line
        if check.printed is not None:
            yield f"    as printed, {check.printed:.6g}: {check.reason}"
        elif check.reason:
            yield f"    {check.reason}"
