"""`critplane validate`."""

from typing import Annotated

import typer

from ..errors import InputError, unknown

OUT_OF_TOLERANCE = 1


def validate(
    chosen: Annotated[list[str] | None, typer.Argument(metavar="[TOPIC]...", help="Default: all.")] = None,
) -> None:
    """Recompute the papers' numbers, and fail if one is out of tolerance."""
    from ..report.checks import check_table
    from ..validation import run_checks, topics

    for topic in chosen or ():
        if topic.lower() not in topics():
            raise InputError(unknown("topic", topic, topics()))
    checks = []
    for topic in chosen or topics():
        checks += (found := run_checks(topic.lower()))
        print(*check_table(found), "", sep="\n")
    passed = sum(check.passes for check in checks)
    misprints = sum(check.printed is not None for check in checks)
    print(f"{passed} of {len(checks)} values are within tolerance. {misprints} correct a misprint.")
    if passed < len(checks):
        raise typer.Exit(OUT_OF_TOLERANCE)
