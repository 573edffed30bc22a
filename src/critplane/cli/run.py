"""`critplane run`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..errors import InputError
from ..options import Options
from .flags import given, with_flags


@with_flags(Options)
def run(
    results: Annotated[
        list[Path], Argument(metavar="JOBS.toml... | RESULTS...", help="Job files, or result files.")
    ],
    quiet: Annotated[bool, Option("--quiet", "-q", help="Print only doubts, warnings and errors.")] = False,
    as_json: Annotated[
        bool, Option("--json", help="Print a report in JSON, and all else to standard error.")
    ] = False,
    **flags: Any,
) -> None:
    """Make a fatigue map, or one for each job file. Flags overrule the files' keys."""
    from ..formats.series import matching_files
    from .jobs import run_jobs

    keys = given(flags)
    keys |= _material_keys(keys.pop("material", []))
    files = [file for path in results if path.suffix.lower() == ".toml" for file in matching_files(path)]
    if files and any(path.suffix.lower() != ".toml" for path in results):
        raise InputError(f"{files[0]}: a job file names its own results. Give it alone or with other jobs.")
    if not files:
        keys["results"] = results
    run_jobs(files or [None], keys, quiet, as_json)


def _material_keys(entries: list[str]) -> dict[str, Any]:
    """The job's keys for entries such as `iron.toml` and `HUB=steel.toml`."""
    cards: dict[str, str] = {}
    for entry in entries:
        name, _, card = ("", "", entry) if Path(entry).is_file() else entry.rpartition("=")
        if cards.setdefault(name, card) != card:
            raise InputError(
                f"two materials are given for {name or 'the whole model'}. Write SET=NAME for each."
            )
    rest = {"material": cards.pop("")} if "" in cards else {}
    return rest | ({"materials": cards} if cards else {})
