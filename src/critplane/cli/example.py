"""`critplane example`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..errors import InputError, unknown
from ..files import DATA, replacing


def example(
    folder: Annotated[Path | None, Argument(metavar="[FOLDER]", help="Default: the example's name.")] = None,
    name: Annotated[str, Option(metavar="notched_bar|bracket", help="Which one.")] = "notched_bar",
    run: Annotated[bool, Option("--run", help="Run the job too.")] = False,
) -> None:
    """Write a ready job: a notched bar in tension and torsion, or a cast bracket under three forces."""
    names = sorted(job.parent.name for job in (DATA / "examples").glob("*/job.toml"))
    if name not in names:
        raise InputError(unknown("example", name, names))
    folder = folder or Path(name)
    copy_example(name, folder)
    job = folder / "job.toml"
    if run:
        from .jobs import run_jobs

        print(f"Wrote the example to {folder}. Running {job}")
        run_jobs([job], {})
    else:
        print(f"Wrote the example to {folder}. Run it with:\n  critplane run {job}")


def copy_example(name: str, folder: Path) -> None:
    sources = sorted(path for path in (DATA / "examples" / name).iterdir() if path.is_file())
    contents = {folder / source.name: source.read_bytes() for source in sources}
    for path, content in contents.items():
        if path.exists() and not (path.is_file() and path.read_bytes() == content):
            raise InputError(
                f"{path}: a different file of this name is there already. Choose another folder."
            )
    for path, content in contents.items():
        with replacing(path) as scratch:
            scratch.write_bytes(content)
