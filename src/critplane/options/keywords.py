"""The description of each keyword that the functions of `api.py` share, stated once."""

from collections.abc import Callable
from inspect import cleandoc, signature
from textwrap import fill
from typing import TypeVar

Function = TypeVar("Function", bound=Callable[..., object])

_FIELD = "float, array (nodes,), dict by set, or str naming a field"

KEYWORDS = {
    "amplitude": (
        "str",
        'Measures shear amplitude by the minimum circumscribed circle, "mcc", or the maximum rectangular '
        'hull, "mrh". The default is "mrh" for Carpinteri, and "mcc" for the others.',
    ),
    "steps": ("str or list of int", 'The steps to use, counted from 1, such as "2-9" or [1, 3].'),
    "loads": ("array (instants, cases) or path", "A load table, which makes the steps unit load cases."),
    "channels": (
        "list",
        'For each load case, the name or number of its column, or a dict of "column", "scale" and "offset".',
    ),
    "static": (
        "array (nodes, 6) or (6,)",
        "Stress in MPa to add at every instant. With a model, it may be another `Model` on the same mesh.",
    ),
    "static_step": (
        "int",
        "The step of the static case, counted from 1, in `static` or else in the stress itself. "
        "There it is no part of the cycle, unless a model's `steps` name it.",
    ),
    "hold": ("str", 'The part of the load that the safety factor does not multiply: "static" or "mean".'),
    "life": ("bool", "Whether to find `cycles_to_failure`, from the material's S-N curves."),
    "cycles": ("float", "The number of cycles to find `damage` for. It implies `life`."),
    "defect_size": (_FIELD, "The √area in µm, in place of the material's."),
    "hardness": (_FIELD, "Vickers hardness, in place of the material's."),
    "allowable_defect": ("bool", "Whether to find `allowable_defect_size`."),
    "pores": ("array (pores, 4) or path", "Pores to rank by danger: x, y and z in mm, and the size in µm."),
    "failure_probability": ("bool", "Whether to find it, from the material's populations of defects."),
    "surface_normal": ("array (nodes, 3) or (3,)", "For McDiarmid's two cases. Zero means no surface."),
    "sets": ("str or list of str", "Assess only the nodes in these sets."),
    "surface": ("bool", "Assess only the nodes on the free surface."),
    "exclude": ("str or list of str", "Sets to leave out of the verdict."),
    "exclude_within": ("float", "Also leave out the nodes within this distance of those sets, in mm."),
    "tcd": ("str", 'Average the stress by the theory of critical distances: "line" or "point".'),
    "critical_distance": ("float", "L in mm, in place of the material's."),
    "critical_distance_torsion": (
        "float",
        "L_T in mm, for the shear along a notch root. Give it the value of L to average all stress alike.",
    ),
    "modes": ("list of str", '"axial" (L) or "torsion" (L_T) for each load case, and then the static case.'),
    "paths": (
        "list of dict",
        'Paths that replace the automatic ones at their starts. Each has a "node" (a label) or a "point", '
        'and optionally a "direction" and a "root".',
    ),
    "symmetry": ("str or list of str", 'Planes that are not free surface, such as "z=0".'),
    "formulation": (
        "str",
        '"plane_stress", "plane_strain" or "axisymmetric", for a flat model whose file does not tell.',
    ),
    "off_angle_sense": ("str", 'Which way Carpinteri\'s plane is turned: "worse" or "milder".'),
    "tolerance": ("float", "The share by which the search may miss the maximum over planes: 1e-5 to 0.1."),
    "events": ("list of Event", "The duty cycle, in its order."),
    "repeats": ("float", "The repeats of the history or the duty cycle to give the damage for."),
    "miner": ("str", 'The form of Miner\'s rule: "elementary" (the default), "haibach" or "original".'),
    "mean_stress_rule": ("str", 'A rule of `allowable_amplitude`, "swt" or "none". Default: the card\'s.'),
    "strain": ("str", 'For "downing": the input is strain, with "tensor" or "engineering" shear.'),
    "screen": (
        "float",
        "A share of the greatest damage, up to 0.01. A node that is proven to be below it is not searched, "
        "and keeps that upper bound.",
    ),
    "roughness": (_FIELD, "Rz in µm, such as 200 for cast skin."),
    "temperature": (_FIELD, "In °C."),
    "survival": (_FIELD, "The probability of survival to design for, such as 0.975. A card holds for 0.5."),
    "support": ("str", '"gradient" gives credit for the stress gradient. It needs a mesh.'),
    "strength_factor": (_FIELD, "Your own multiplier on the fatigue strength, from 0.1 to 10."),
    "threads": ("int", "All cores by default. The number does not change the result."),
    "progress": ("bool", "Whether to show the progress."),
}
"""Each one's type, and its meaning."""


def with_shared_parameters(function: Function) -> Function:
    """Fill in `{shared}` in a docstring with those of these keywords that the function takes."""
    parameters = signature(function).parameters
    entries = []
    for name in parameters:
        if name in KEYWORDS:
            kind, meaning = KEYWORDS[name]
            if kind == _FIELD and "model" not in parameters:
                kind = "float or array (nodes,)"
            entries += [
                f"{name} : {kind}",
                fill(meaning, 100, initial_indent="    ", subsequent_indent="    "),
            ]
    function.__doc__ = cleandoc(function.__doc__ or "").replace("{shared}", "\n".join(entries))
    return function
