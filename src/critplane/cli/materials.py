"""`critplane materials`."""

from pathlib import Path
from textwrap import fill
from typing import Annotated

from typer import Argument, Option

from ..errors import InputError


def materials(
    name: Annotated[
        str | None,
        Argument(metavar="[NAME|FILE]", help="A card to check and print, or a grade such as EN-GJS-500-7."),
    ] = None,
    mean: Annotated[
        float | None, Option(metavar="MPa", help="Print the axial limit at this mean stress, by each rule.")
    ] = None,
    group: Annotated[
        str | None, Option(metavar="NAME", help="Estimate a card: GJS, GJL, GJM, steel and more.")
    ] = None,
    tensile_strength: Annotated[float | None, Option(metavar="MPa", help="For that estimate.")] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE.toml", help="Save the card.")
    ] = None,
) -> None:
    """List the built-in materials, print one card with its sources, or estimate one from a data sheet."""
    from ..material import Material, builtin_cards
    from ..material.grades import GRADES
    from ..report.tables import aligned

    if mean is not None:
        if name is None or group or tensile_strength is not None or output:
            raise InputError("--mean needs a material. Name one, and give no other flag.")
        lines = aligned(_amplitudes_by_rule(name, mean), left=[0])
        print(f"Allowable axial amplitude at a mean stress of {mean:g} MPa:", *lines, sep="\n")
        return
    if name or group or tensile_strength is not None or output:
        _show(_card_text(name, group, tensile_strength), output)
        if output and name and name.strip().upper() in map(str.upper, builtin_cards().keys() & GRADES.keys()):
            print(f"That is one tested casting. For an estimate of the grade, name it {name.strip()[3:]}.")
        return
    keys = ["axial_limit", "torsion_limit", "ultimate_strength", "critical_distance"]
    rows = [["name", *keys, "description"]]
    for material in map(Material.load, builtin_cards()):
        values = [getattr(material, key) for key in keys]
        rows.append(
            [material.name, *(f"{value:g}" if value else "-" for value in values), material.description]
        )
    print(*aligned(rows, left=[0, len(keys) + 1]), sep="\n")
    print("\nMPa and mm; limits are amplitudes. `critplane materials NAME` prints a card with its sources.")
    grades = [grade for grade in GRADES if grade not in builtin_cards()]
    print(fill(f"It estimates one for these grades: {', '.join(grades)}.", 110, break_on_hyphens=False))


def _card_text(name: str | None, group: str | None, strength: float | None) -> str:
    from ..files.text import read_text
    from ..material import Material, builtin_cards, card_path
    from ..material.card_text import written_card
    from ..material.data_sheet import card_of_grade, card_of_group

    if name is None and group and strength is not None:
        return written_card(card_of_group(group, strength), "materials")
    if name is None or group or strength is not None:
        raise InputError("give either a name, or both --group and --tensile-strength.")
    is_card = (
        name.strip().lower() in map(str.lower, builtin_cards()) or Path(name).suffix or Path(name).exists()
    )
    if not is_card:
        return written_card(card_of_grade(name), "materials")
    Material.load(name)
    return read_text(card_path(name))


def _show(card: str, output: Path | None) -> None:
    from ..files import replacing, require_writable
    from ..material.card_text import require_card_name

    if output is None:
        print(card, end="")
        return
    require_card_name(output)
    if output.exists():  # it may hold a user's tested values
        raise InputError(f"{output} exists. Delete it, or choose another name.")
    require_writable(output, [])
    with replacing(output) as scratch:
        scratch.write_text(card, encoding="utf-8")
    print(f"Wrote {output}")


def _amplitudes_by_rule(name: str, mean: float) -> list[list[str]]:
    from ..material import MEAN_STRESS_RULES, Material
    from ..material.mean_stress import allowable_amplitude

    material = Material.load(name)
    rules = [rule for rule in MEAN_STRESS_RULES if rule != "soderberg" or material.yield_strength]
    return [[rule, f"{allowable_amplitude(material, mean, rule):.1f}"] for rule in rules]
