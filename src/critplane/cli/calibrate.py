"""`critplane calibrate`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..errors import InputError, located
from ..files import DATA, replacing, require_writable

EXAMPLE = DATA / "examples" / "calibration" / "benedetti.toml"


def calibrate(
    file: Annotated[Path | None, Argument(metavar="[FILE]", help="Specimens and strengths, in TOML.")] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="CARD.toml", help="Write the material card.")
    ] = None,
    method: Annotated[str | None, Option(metavar="line|point", help="In place of the file's.")] = None,
    criterion: Annotated[
        str | None,
        Option(metavar="NAME|none", help="In place of the file's. none gives the intrinsic limits."),
    ] = None,
    defect_size: Annotated[
        float | None, Option(metavar="MICROMETRES", help="Rescale the limits for defects of this size.")
    ] = None,
    example: Annotated[bool, Option("--example", help="Print a ready FILE to start from.")] = False,
) -> None:
    """Fit critical distances and limits to notched specimens."""
    if example:
        if file or output:
            raise InputError(
                "--example only prints. Save it with: critplane calibrate --example > tests.toml"
            )
        print(EXAMPLE.read_text(encoding="utf-8"), end="")
        return
    if file is None:
        raise InputError("name a calibration file. For one to start from: critplane calibrate --example")

    from ..material.card_text import require_card_name
    from ..notch.calibration.card import card_text
    from ..notch.calibration.plan import Plan
    from ..notch.calibration.study import carry_out, path_files
    from ..report.calibration import calibration_report

    if output:
        require_card_name(output)
    overrides = {key: value for key, value in (("method", method), ("criterion", criterion)) if value}
    plan = Plan.load(file, overrides)
    if output:
        require_writable(output, [file, *path_files(plan, file).values()])
    study = carry_out(plan, file, defect_size, print)
    print(*calibration_report(study), sep="\n")
    with located(file):
        card = card_text(study)
    if output is None:
        print("\nTo write the material card, add -o CARD.toml")
        return
    with replacing(output) as scratch:
        scratch.write_text(card, encoding="utf-8")
    choices = f"--tcd {plan.method}" + f" --criterion {plan.criterion}" * bool(plan.criterion)
    print(f"\nWrote {output}. Use it with:\n  critplane run RESULTS --material {output} {choices} -o map.vtu")
