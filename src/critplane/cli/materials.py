"""`critplane materials`."""

from typing import Annotated

from typer import Argument, Option

from ..errors import InputError


def materials(
    name: Annotated[str | None, Argument(metavar="[NAME|FILE]", help="The card to check and print.")] = None,
    mean: Annotated[
        float | None, Option(metavar="MPa", help="Print the axial limit at this mean stress, by each rule.")
    ] = None,
) -> None:
    """List the built-in materials, or print one card with its sources."""
    from ..files.text import read_text
    from ..material import Material, builtin_cards, card_path
    from ..report.tables import aligned

    if mean is not None:
        if name is None:
            raise InputError("--mean needs a material. Name one.")
        print(f"Allowable axial amplitude at a mean stress of {mean:g} MPa:")
        print(*aligned(_amplitudes_by_rule(name, mean), left=[0]), sep="\n")
        return
    if name is not None:
        Material.load(name)
        print(read_text(card_path(name)), end="")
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


def _amplitudes_by_rule(name: str, mean: float) -> list[list[str]]:
    from ..material import MEAN_STRESS_RULES, Material
    from ..material.mean_stress import allowable_amplitude

    material = Material.load(name)
    rules = [rule for rule in MEAN_STRESS_RULES if rule != "soderberg" or material.yield_strength]
    return [[rule, f"{allowable_amplitude(material, mean, rule):.1f}"] for rule in rules]
