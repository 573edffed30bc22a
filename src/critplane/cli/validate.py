"""`critplane validate`."""

from typing import Annotated

import typer

from ..errors import InputError, unknown

OUT_OF_TOLERANCE = 1


def validate(
    chosen: Annotated[list[str] | None, typer.Argument(metavar="[TOPIC]...", help="Default: all.")] = None,
) -> None:
    """Compare critplane with papers and closed forms, and fail on any new disagreement."""
    from ..validation import run_checks, topics
    from ..validation.check import NotRunError
    from ..validation.table import check_table, summary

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
    print(*summary(checks), *not_run, sep="\n")
    if any(check.outcome == "FAILS" for check in checks):
        raise typer.Exit(OUT_OF_TOLERANCE)
    if not_run and chosen:
        raise InputError("a topic that was named could not be run.")
