"""`critplane example`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..errors import InputError
from ..files import DATA, replacing
from .run import run_job


def example(
    folder: Annotated[Path, Argument(metavar="[FOLDER]", help="Where to write it.")] = Path("notched_bar"),
    run: Annotated[bool, Option("--run", help="Run the job too.")] = False,
) -> None:
    """Write a ready job: a notched cast-iron bar in tension and torsion, 90 degrees out of phase."""
    copy_example("notched_bar", folder)
    job = folder / "job.toml"
    if run:
        from ..pipeline.job import Job

        print(f"Wrote the example to {folder}. Running {job}")
        run_job(Job.gather(job, {}))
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
