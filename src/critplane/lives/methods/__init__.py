"""The damage methods. A module here with `for_card(material, options)` adds one, under the module's name."""

from importlib import import_module
from pkgutil import iter_modules

from ...errors import InputError, unknown
from ...files.schema import as_key
from ...material import Material
from ...options import DamageOptions
from ..plane_damage import PlaneDamage

METHODS = {module.name: import_module(f".{module.name}", __name__) for module in iter_modules(__path__)}


def damage_method(name: str, material: Material, options: DamageOptions) -> PlaneDamage:
    if as_key(name) not in METHODS:
        raise InputError(unknown("damage method", name, METHODS))
    method: PlaneDamage = METHODS[as_key(name)].for_card(material, options)
    if options.strain and not method.strain:
        raise InputError(
            f"{method.name} counts stress. Give stress, or count the strain by the method downing."
        )
    return method
