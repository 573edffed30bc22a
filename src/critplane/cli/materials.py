"""`critplane materials`."""

from typing import Annotated

from typer import Argument


def materials(
    name: Annotated[str | None, Argument(metavar="[NAME|FILE]", help="The card to check and print.")] = None,
) -> None:
    """List the built-in materials, or print one card with its sources."""
    from ..material import Material, builtin_cards, card_path
    from ..report.summary import aligned
    from ..text import read_text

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
