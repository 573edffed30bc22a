"""Single loads, each as a study of one node: a history, a signal, or every test of a table."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from .. import cast_iron
from ..analysis import Analysis
from ..cast_iron.lives import missing_life_keys
from ..criteria.choosing import criteria_named
from ..criteria.criterion import CRITERIA
from ..errors import InputError
from ..lives.miner import signal_damage
from ..lives.signals import Counted
from ..loading.fatigue_tests import FatigueTest
from ..loading.signal_table import Signal
from ..material import Material, at_lives
from ..material.factors import with_limits_multiplied
from ..model import Model, normal_stress_factors
from ..options import Options
from ..report.point import Prediction
from ..study.sets import REST
from ..study.study import Study
from ..verdict.outcome import Outcome

Answer = TypeVar("Answer")


def assess_load(history: np.ndarray, options: Options) -> Outcome:
    """`history` is shaped (1, steps, 6)."""
    return _analysis(history, options).run()


def _analysis(history: np.ndarray, options: Options) -> Analysis:
    return Analysis(options, Model(stress=history, node_labels=np.array([1])))


def _design_card(options: Options) -> Material:
    """The card with the strength factors in its limits and curves."""
    if not options.has_factors:
        return options.material
    study = Study(
        options, {REST: options.material}, Model(stress=np.zeros((1, 2, 6)), node_labels=np.array([1]))
    )
    return with_limits_multiplied(options.material, float(study.regions[0].strength_factor[0]))


def by_criterion(
    options: Options, work: Callable[[Options], Answer]
) -> tuple[dict[str, Answer], dict[str, str]]:
    """What `work` makes of each criterion. Without a choice: of all that it can, and why not of the rest."""
    answers, refused = {}, {}
    for kind in criteria_named(options.criterion or sorted(CRITERIA)):
        try:
            answers[kind.name] = work(replace(options, criterion=[kind]))
        except InputError as error:
            if options.criterion:
                raise
            refused[kind.name] = str(error)
    if not answers:
        raise InputError(refused["findley"])
    return answers, refused


def predict(tests: Sequence[FatigueTest], options: Options) -> Prediction:
    maps = [assess_load(test.history, replace(options, material=test.material)).maps[0] for test in tests]
    return Prediction(
        np.concatenate([each.values for each in maps]),
        np.concatenate([each.fields["cycles_to_failure"] for each in maps]) if options.wants_life else None,
        np.concatenate([each.flags for each in maps]),
    )


def compares_lives(tests: Sequence[FatigueTest]) -> bool:
    """Whether some test failed after a stated life, and the materials have curves to predict it."""
    has_curves = all(
        test.material.axial_curve or test.material.torsion_curve or at_lives(test.material) for test in tests
    )
    return has_curves and any(test.failed and test.cycles for test in tests)


def count_history(history: np.ndarray, options: Options) -> tuple[Counted, Outcome]:
    """Elastic stress: its worst plane, and the cycles of the normal stress there."""
    options = replace(options, damage=options.damage or ["downing"])
    analysis = _analysis(history, options)
    (shown,) = (outcome := analysis.run()).maps
    on_plane: Any = outcome.results[shown.name]
    explanation = analysis.explain(shown.name, 0, {key: each[0] for key, each in shown.fields.items()})
    cycles = explanation.counted if explanation else None
    if shown.name not in ("tension", "downing"):
        return Counted(None, None, on_plane, cycles), outcome
    across = Signal("elastic_stress", history[0] @ normal_stress_factors(on_plane.normal[0]), [])
    return _cycles_of(across, options)._replace(on_plane=on_plane, cycles=cycles), outcome


def count_signal(signal: Signal, options: Options) -> tuple[Counted, Outcome | None]:
    """Without a method it is Downing's, which gives loops and lives for a signal, but no verdict."""
    is_downing = options.damage in ([], ["downing"])
    if signal.kind == "strain" and not is_downing:
        raise InputError(f"{options.damage[0]} cannot count strain. Give stress, or use --damage downing.")
    if is_downing and not (options.miner or options.mean_stress_rule):
        return _cycles_of(signal, options), None
    counted, outcome = count_history(np.outer(signal.values, [1, 0, 0, 0, 0, 0])[None], options)
    if counted.signal:
        counted = _cycles_of(signal, options)._replace(cycles=counted.cycles)
    return counted, outcome


def _cycles_of(signal: Signal, options: Options) -> Counted:
    material = _design_card(options)
    if options.damage == ["tension"]:
        rules = {"miner": options.miner, "mean_stress_rule": options.mean_stress_rule}
        return Counted(signal, signal_damage(signal.values, material, **rules))
    given: dict[str, Any] = {signal.kind: signal.values}
    if missing_life_keys(material) and not (options.damage or options.life):  # it still gets its loops
        return Counted(signal, cast_iron.response(material, **given))
    return Counted(signal, cast_iron.life(material, **given))
