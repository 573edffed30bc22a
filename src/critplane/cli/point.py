"""`critplane point`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ..errors import InputError
from .options import Amplitude, OffAngleSense
from .signals import MeanStressRule, Miner, show_cycles

if TYPE_CHECKING:
    import numpy as np

    from ..loading.fatigue_tests import FatigueTest
    from ..material import Material
    from ..report.point import Rows

_WAVE = "A[,MEAN[,PHASE[,FREQ]]]"
_WAVE_PARTS = ("amplitude", "mean", "phase", "frequency")
Wave = Annotated[str | None, Option(metavar="...", help="Likewise.")]


def point(
    table: Annotated[
        Path | None,
        Argument(metavar="[TABLE]", help="A stress history, a strain signal, or a table of tests."),
    ] = None,
    material: Annotated[
        str | None, Option(metavar="NAME|FILE", help="A built-in name or a TOML card.")
    ] = None,
    criterion: Annotated[
        list[str] | None, Option(metavar="A,B", help="Default: all that the material allows.")
    ] = None,
    xx: Annotated[
        str | None,
        Option(metavar=_WAVE, help="A sinusoid: amplitude, mean, lag in degrees, frequency ratio."),
    ] = None,
    yy: Wave = None,
    zz: Wave = None,
    xy: Wave = None,
    yz: Wave = None,
    xz: Wave = None,
    amplitude: Amplitude = None,
    off_angle_sense: OffAngleSense = None,
    hold: Annotated[
        str | None, Option(metavar="mean", help="Leave the mean out of what the safety factor multiplies.")
    ] = None,
    life: Annotated[bool, Option("--life", help="Find cycles to failure, from the S-N curves.")] = False,
    cycles: Annotated[
        float | None, Option(metavar="N", help="Find the life, and the damage at N cycles.")
    ] = None,
    damage: Annotated[
        str | None, Option(metavar="METHOD", help="Count the cycles, by tension, shear or downing.")
    ] = None,
    miner: Miner = None,
    mean_stress_rule: MeanStressRule = None,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the counted cycles or loops: .png, .svg or .pdf.")
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE.csv", help="Save the table.")
    ] = None,
) -> None:
    """Assess one load, count a signal, or rank the criteria on a table of tests."""
    from ..criteria.options import Options
    from ..files import require_writable
    from ..loading.fatigue_tests import fatigue_tests, holds_tests
    from ..loading.signal_table import signal_in
    from ..loading.stress_table import stress_history
    from ..material import Material, card_path
    from ..pipeline.assessor import criteria_named
    from ..pipeline.signals import count_history, count_signal
    from ..report.point import write_rows
    from ..tables import read_table

    waves = {key: text for key, text in dict(xx=xx, yy=yy, zz=zz, xy=xy, yz=yz, xz=xz).items() if text}  # noqa: C408
    if bool(table) == bool(waves):
        raise InputError("give either a table, or a sinusoid such as --xx 200 --xy 100,0,90.")
    if output and output.suffix.lower() != ".csv":
        raise InputError(f"{output}: the table is written as CSV. End the name in .csv.")
    for path in filter(None, [output, plot]):
        require_writable(path, filter(None, [table, card_path(material) if material else None]))
    options: dict[str, Any] = {"amplitude": amplitude, "hold": hold, "life": life, "cycles": cycles}
    Options(**(options := options | {"off_angle_sense": off_angle_sense or "worse"}))  # checks them
    card = None if material is None else Material.load(material)
    kinds = (
        criteria_named([Path(c) if c.lower().endswith(".py") else c for c in criterion])
        if criterion
        else None
    )

    read = read_table(table) if table else None
    has_tests = bool(read and holds_tests(read))
    signal = signal_in(read) if read and not has_tests else None
    # Only Downing's model takes strain, and a card may offer nothing else.
    is_counted = (
        damage or (signal and signal.kind != "stress") or (card and card.cast_iron and not card.axial_limit)
    )
    if is_counted and not has_tests:
        _refuse(
            "counted cycles",
            criterion=criterion,
            amplitude=amplitude,
            hold=hold,
            cycles=cycles,
            off_angle_sense=off_angle_sense,
        )
    else:
        use = "a table of tests" if has_tests else "a load without --damage"
        _refuse(use, damage=damage, miner=miner, mean_stress_rule=mean_stress_rule, plot=plot)
    if read and has_tests:
        tests, notes = fatigue_tests(read, card)
        print(f"Read {table}: {len(tests)} tests", *notes, sep="\n  ")
        rows = _compare(tests, kinds, options)
    elif card is None:
        raise InputError("material is missing: give --material NAME|FILE.")
    elif signal and is_counted:
        print(f"Read {table}: {len(signal.values)} instants of a repeating signal", *signal.notes, sep="\n  ")
        counted = count_signal(signal, card, damage or ("downing" if life else None), miner, mean_stress_rule)
        rows = show_cycles(counted, card, plot, bool(output))
    else:
        history, notes = stress_history(read) if read else _sinusoid(waves)
        print(
            f"Read {table}: {history.shape[1]} instants of one cycle" if read else "Load, in MPa:",
            *notes,
            sep="\n  ",
        )
        if is_counted:
            counted = count_history(history, card, damage or "downing", miner, mean_stress_rule)
            rows = show_cycles(counted, card, plot, bool(output))
        else:
            rows = _assess(history, card, kinds, options)
    if output:
        write_rows(output, rows)
        print(f"\nWrote {output}")


def _refuse(use: str, **flags: Any) -> None:
    for name in filter(flags.get, flags):
        raise InputError(f"--{name.replace('_', '-')} does not apply to {use}. Leave it out.")


def _sinusoid(waves: dict[str, str]) -> tuple["np.ndarray", list[str]]:
    from ..loading.sinusoid import sinusoid

    parts: dict[str, Any] = {part: {} for part in _WAVE_PARTS}
    notes = []
    for component, text in waves.items():
        try:
            given = [float(word) for word in text.replace("−", "-").split(",")]
            size, mean, phase, frequency = given + [0.0, 0.0, 0.0, 1.0][len(given) :]
        except ValueError:
            raise InputError(f"--{component} {text}: write {_WAVE}, such as 100,0,90.") from None
        for part, value in zip(_WAVE_PARTS, (size, mean, phase, frequency), strict=True):
            parts[part][component] = value
        notes.append(
            f"{component}: amplitude {size:g}, mean {mean:g}, lag {phase:g} degrees, frequency {frequency:g}"
        )
    if len(set(parts["frequency"].values())) > 1:
        notes.append("One cycle lasts until all components repeat together.")
    return sinusoid(**parts), notes


def _assess(history: "np.ndarray", material: "Material", kinds: Any, options: dict[str, Any]) -> "Rows":
    from ..pipeline.assessing import assess
    from ..pipeline.comparing import by_criterion
    from ..report.point import flag_legend, result_rows
    from ..report.summary import aligned

    results, refused = by_criterion(kinds, lambda kind: assess(history, material, kind, threads=1, **options))
    rows = result_rows(results)
    print("", *aligned(rows, left=[0, len(rows[0]) - 1]), sep="\n")
    _print_footnotes(flag_legend([result.flags for result in results.values()]), refused)
    return rows


def _compare(tests: list["FatigueTest"], kinds: Any, options: dict[str, Any]) -> "Rows":
    from ..pipeline.comparing import by_criterion, compares_lives, predict, scores
    from ..report.point import flag_legend, ranking_rows, rows_by_test
    from ..report.summary import aligned

    if (options["life"] or options["cycles"]) and not any(test.failed and test.cycles for test in tests):
        raise InputError(
            "no test has a life to compare with. Add a column cycles, or leave out --life and --cycles."
        )
    options = options | {"life": bool(options["life"] or options["cycles"] or compares_lives(tests))}
    if tests[0].cycles and not options["life"]:
        print("  There are no S-N curves or no failures, so only failure and run-out are compared.")
    predictions, refused = by_criterion(kinds, lambda kind: predict(tests, kind, **options))
    title, rows = rows_by_test(tests, predictions)
    flags = {name: prediction.flags for name, prediction in predictions.items()}
    ranking = ranking_rows(
        {name: scores(tests, prediction) for name, prediction in predictions.items()}, flags
    )
    print("", title, *aligned(rows, left=[0]), "", *aligned(ranking, left=[1]), sep="\n")
    _print_footnotes(flag_legend(list(flags.values())), refused)
    return rows


def _print_footnotes(legend: list[str], refused: dict[str, str]) -> None:
    if lines := [*legend, *(f"Left out {name}: {reason}" for name, reason in refused.items())]:
        print("", *lines, sep="\n")
