"""`critplane validate`."""

from typing import Annotated

import typer

from ..errors import InputError, unknown

OUT_OF_TOLERANCE = 1


def validate(
    chosen: Annotated[list[str] | None, typer.Argument(metavar="[TOPIC]...", help="Default: all.")] = None,
) -> None:
    """Recompute the papers' numbers, and fail if one is out of tolerance."""
    from ..validation import run_checks, topics
    from ..validation.check import NotRunError
    from ..validation.table import check_table

    for topic in chosen or ():
        if topic.lower() not in topics():
            raise InputError(unknown("topic", topic, topics()))
    checks, not_run = [], []
    for topic in chosen or topics():
        try:
            checks += (found := run_checks(topic.lower()))
            print(*check_table(found), "", sep="\n")
        except NotRunError as error:
            not_run.append(f"{topic} was not run: {error}")
    passed = sum(check.passes for check in checks)
    differing = [check.is_misprint for check in checks if check.printed is not None]
    misprints, unreproduced = differing.count(True), differing.count(False)
    print(f"{passed} of {len(checks)} values are within tolerance. {misprints} correct a misprint.")
    if unreproduced:
        print(f"{unreproduced} are independent values, in place of printed ones that we cannot reproduce.")
    for line in not_run:
        print(line)
    if passed < len(checks):
        raise typer.Exit(OUT_OF_TOLERANCE)
    if not_run and chosen:
        raise InputError("a topic that was named could not be run.")
