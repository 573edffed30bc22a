"""A material card, and the laws and constants that it holds."""

from .card import (
    MEAN_STRESS_RULES,
    Key,
    Material,
    MaterialLike,
    as_material,
    at_lives,
    builtin_cards,
    called,
    card_path,
    describe,
    require,
    shear_modulus,
)

__all__ = [
    "MEAN_STRESS_RULES",
    "Key",
    "Material",
    "MaterialLike",
    "as_material",
    "at_lives",
    "builtin_cards",
    "called",
    "card_path",
    "describe",
    "require",
    "shear_modulus",
]
