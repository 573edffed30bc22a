"""The grades of a data sheet, with their group and their least tensile and yield strength in MPa."""

from typing import NamedTuple


class Grade(NamedTuple):
    group: str
    tensile_strength: float
    yield_strength: float | None
    standard: str


_DUCTILE = {
    "350-22": 220, "400-18": 250, "400-15": 250, "450-10": 310, "450-18": 350, "500-7": 320, "500-14": 400,
    "600-3": 370, "600-10": 470, "700-2": 420, "800-2": 480, "900-2": 600,
}  # fmt: skip
GRADES = {
    **{f"EN-GJS-{name}": Grade("GJS", int(name[:3]), proof, "EN 1563") for name, proof in _DUCTILE.items()},
    **{f"EN-GJL-{strength}": Grade("GJL", strength, None, "EN 1561") for strength in range(150, 351, 50)},
    "S235": Grade("steel", 360, 235, "EN 10025-2"),
    "S275": Grade("steel", 410, 275, "EN 10025-2"),
    "S355": Grade("steel", 470, 355, "EN 10025-2"),
    "C45+QT": Grade("steel", 700, 490, "EN 10083-2"),
    "34Cr4+QT": Grade("steel", 900, 700, "EN 10083-3"),
    "42CrMo4+QT": Grade("steel", 1100, 900, "EN 10083-3"),
    "34CrNiMo6+QT": Grade("steel", 1200, 1000, "EN 10083-3"),
}


def grade_named(name: str) -> str | None:
    """As GRADES spells it, from any letter case and with or without EN-."""
    return next(
        (
            grade
            for grade in GRADES
            if name.strip().lower() in (grade.lower(), grade.lower().removeprefix("en-"))
        ),
        None,
    )
