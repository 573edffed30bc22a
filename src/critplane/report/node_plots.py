"""The pictures of an explanation. Each function draws on Matplotlib axes that it is given."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..criteria.explanation import Bisector, Explanation, Working
from ..criteria.measures.invariants import invariants
from ..model import COMPONENTS, Histories
from .damage_plots import damage_plots
from .formulas import formula_of
from .haigh import haigh_diagram
from .resolving import circles, measured_on, outermost, rectangle, resolved, shear_amplitudes

Plot = Callable[[Any], None]

_RINGS, _SPOKES = 24, 72
_FEW_STEPS = 40
_OWN = {"color": "#c8102e", "markeredgecolor": "white", "linestyle": "", "zorder": 5}
_NAMES = {
    "radius": "amplitude of √J2",
    "across": "normal stress across the plane",
    "along": "direct stresses along the plane",
    "mean_square": "mean square of resolved shear",
}


def plots_of(explanation: Explanation) -> list[Plot]:
    if explanation.counted is not None:
        return damage_plots(explanation.counted)
    if (working := explanation.working) is None:
        return []
    plots: list[Any] = [_components, _deviatoric_path, _hydrostatic]
    if working.normal is not None:
        plots = [_orientations, _shear_path, _components, _on_plane]
    if explanation.bisector is not None:
        plots.append(partial(_beneath, explanation.bisector))
    if len(_stresses_used(working)) > 1:
        plots.append(_diagram)
    return [partial(plot, working) for plot in [*plots, haigh_diagram]]


def _stresses_used(working: Working) -> tuple[str, ...]:
    """Without the products that are means over all planes, which a diagram leaves as they are."""
    stresses = formula_of(working.criterion, working.measured, working.material).stresses
    return tuple(name for name in stresses if not name.endswith("product"))


def _projected(normals: np.ndarray) -> np.ndarray:
    """Lambert's equal-area projection of the half sphere z >= 0 on the unit disc."""
    upper = np.where(normals[..., 2:] < 0, -normals, normals)
    return upper[..., :2] / np.sqrt(1 + upper[..., 2:])


def _orientations(working: Working, axes: Any) -> None:
    radius, angle = np.meshgrid(np.linspace(0, 1, _RINGS + 1), np.linspace(0, 2 * np.pi, _SPOKES + 1))
    x, y, stretch = radius * np.cos(angle), radius * np.sin(angle), np.sqrt(2 - radius**2)
    normals = np.stack([x * stretch, y * stretch, 1 - radius**2], axis=-1).reshape(-1, 3)
    planes = measured_on(normals, working.history, working.measured, working.options.hull)
    index = working.criterion.index(planes).reshape(x.shape)
    filled = axes.contourf(x, y, index, 12, cmap="cividis")
    axes.figure.colorbar(filled, ax=axes, label="index", shrink=0.9)
    own = float(working.criterion.index(working.measured)[0])
    # Where the index does not choose the plane, show what may.
    shear = planes.shear_amplitude.reshape(x.shape)
    if working.measured.shear_amplitude[0] > 0.995 * shear.max() > shear.min():
        axes.contour(x, y, shear, [0.97 * shear.max()], colors="black", linewidths=0.8, linestyles="--")
        axes.plot([], [], "k--", linewidth=0.8, label="97 % of the greatest shear")
    if index.max() > own + 0.01 * abs(own):
        peak = np.unravel_index(index.argmax(), index.shape)
        axes.plot(
            x[peak], y[peak], "kx", clip_on=False, label=f"{index.max():.3g}, not this criterion's plane"
        )
    assert working.normal is not None
    label = f"critical plane, {own:.4g}"
    axes.plot(*_projected(working.normal), "*", markersize=15, clip_on=False, label=label, **_OWN)
    for name, place in {"x": (1.12, 0), "y": (0, 1.1), "z": (0, 0)}.items():
        axes.text(*place, name, ha="center", va="center", color="white" if name == "z" else "black")
    axes.set(title="All planes, by their normals", aspect="equal", xlim=(-1.05, 1.2), ylim=(-1.05, 1.2))
    axes.set_axis_off()


def _closed(points: np.ndarray) -> np.ndarray:
    return np.vstack([points, points[:1]]).T


def _circle(centre: np.ndarray, radius: float) -> np.ndarray:
    angle = np.linspace(0, 2 * np.pi, 181)
    return centre[:, None] + radius * np.array([np.cos(angle), np.sin(angle)])


def _style(history: np.ndarray) -> dict[str, Any]:
    return {"marker": "." if len(history) <= _FEW_STEPS else "", "linewidth": 1.2}


def _shear_path(working: Working, axes: Any) -> None:
    assert working.normal is not None
    path = resolved(working.history, working.normal).shear
    (radius,), (centre,) = circles(path[None])
    corners = rectangle(path[outermost(working.history)])
    axes.plot(*_closed(path), color="black", label="path", zorder=3, **_style(path))
    for name, outline, label in (
        ("mcc", _circle(centre, radius), f"radius {radius:.4g}"),
        ("mrh", _closed(corners), f"half diagonal {np.linalg.norm(corners[2] - corners[0]) / 2:.4g}"),
    ):
        is_used = name == (working.options.amplitude or "mcc")
        axes.plot(*outline, "-" if is_used else ":", label=f"{name}: {label}{', used' * is_used}")
    axes.set(title="Shear on the critical plane", xlabel="shear, MPa", ylabel="shear across that, MPa")
    axes.set_aspect("equal", adjustable="datalim")


def _over_time(axes: Any, title: str, series: dict[str, np.ndarray]) -> None:
    for label, values in series.items():
        axes.plot(np.arange(1, len(values) + 1), values, label=label, **_style(values))
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.set(title=title, xlabel="instant", ylabel="stress, MPa")


def _components(working: Working, axes: Any) -> None:
    _over_time(axes, "The stress assessed", dict(zip(COMPONENTS, working.history.T, strict=True)))


def _on_plane(working: Working, axes: Any) -> None:
    assert working.normal is not None
    across, shear = resolved(working.history, working.normal)
    series = {"normal": across, "shear": shear[:, 0], "shear across that": shear[:, 1]}
    _over_time(axes, "Stress on the critical plane", series)


def _invariants(histories: np.ndarray) -> Any:
    return invariants(Histories(np.ascontiguousarray(histories), np.empty((0, 0))))


def _deviators(working: Working) -> np.ndarray:
    """About the centre of their hypersphere, in coordinates whose length is √J2."""
    stress = working.history - _invariants(working.history[None]).mean_stress
    return np.c_[(stress[:, :3] - stress[:, :3].mean(axis=1, keepdims=True)) / 2**0.5, stress[:, 3:]]


def _deviatoric_path(working: Working, axes: Any) -> None:
    deviators = _deviators(working)
    path = deviators @ np.linalg.eigh(deviators.T @ deviators)[1][:, :-3:-1]
    radius = np.linalg.norm(deviators, axis=1).max()
    axes.plot(*_closed(path), color="black", label="path", zorder=3, **_style(path))
    axes.plot(*_circle(np.zeros(2), radius), label=f"smallest hypersphere: radius {radius:.4g}")
    axes.set(title="Deviatoric path", xlabel="main direction, MPa", ylabel="second direction, MPa")
    axes.set_aspect("equal", adjustable="datalim")


def _hydrostatic(working: Working, axes: Any) -> None:
    series = {
        "hydrostatic": working.history[:, :3].mean(axis=1),
        "√J2 about the centre": np.linalg.norm(_deviators(working), axis=1),
    }
    _over_time(axes, "Invariants", series)


def _beneath(bisector: Bisector, working: Working, axes: Any) -> None:
    def measures(histories: np.ndarray) -> dict[str, np.ndarray]:
        if working.normal is None:
            found = _invariants(histories)
            return {_NAMES["radius"]: found.radius, "peak hydrostatic": found.peak_hydrostatic}
        across, shear = resolved(histories, working.normal)
        amplitudes = shear_amplitudes(shear, working.options.hull)
        return {"shear amplitude": amplitudes, "normal stress max": across.max(axis=1)}

    steps = outermost(working.history)
    assessed = measures(working.history[None, steps])
    for name, values in measures(bisector.histories[:, steps] / working.divisor).items():
        (line,) = axes.plot(bisector.depth, values, label=name)
        if bisector.spans:
            axes.hlines(assessed[name], 0, max(bisector.spans.values()), line.get_color(), ":")
    if bisector.spans:
        axes.plot([], [], "k:", label="as assessed")
    for (name, length), style in zip(bisector.spans.items(), ("--", "-."), strict=False):
        axes.axvline(length, color="0.35", linestyle=style, linewidth=1, label=f"{name} = {length:g}")
    axes.set(title="Along the bisector", xlabel="depth, mm", ylabel="stress, MPa", xlim=(0, None))


def _size(values: np.ndarray) -> float:
    return float(values.flat[np.abs(values).argmax()])


def _diagram(working: Working, axes: Any) -> None:
    """The first of the criterion's stresses over the largest of the others, which the rest follow."""
    measured, (upright, *others) = working.measured, _stresses_used(working)
    level = max(others, key=lambda name: abs(_size(getattr(measured, name))))
    x, y = (_size(getattr(measured, name)) for name in (level, upright))

    def index_at(across: np.ndarray, up: np.ndarray) -> np.ndarray:
        fields = {}
        for name in (upright, *others):
            own, (size, wanted) = getattr(measured, name), (y, up) if name == upright else (x, across)
            unit = own / size if size else np.full_like(own, name in (upright, level))
            fields[name] = wanted.reshape(-1, *[1] * (own.ndim - 1)) * unit
        with np.errstate(all="ignore"):
            return working.criterion.index(measured._replace(**fields)).reshape(across.shape)

    points = [(x, y)]
    if working.limit is not None:
        points.append(
            (_size(getattr(working.limit.measured, level)), _size(getattr(working.limit.measured, upright)))
        )
    width, height = np.abs(points).max(axis=0)
    # Stresses in the same unit share a scale, so that a faint one does not flatten the limit's curve.
    is_squared = ["square" in name for name in (level, upright)]
    floor = 0.7 * max(width, height) if is_squared[0] == is_squared[1] else 0.0
    width, height = (1.6 * max(size, floor) or 1.0 for size in (width, height))
    behind = -0.5 if len(others) == 1 and not is_squared[0] else 0
    across, up = np.meshgrid(
        np.linspace(behind, 1, 61) * width * (np.sign(x) or 1),
        np.linspace(1e-6, 1, 61) * height * (np.sign(y) or 1),
    )
    index = index_at(across, up)
    if np.nanmin(index) < 1 < np.nanmax(index):
        axes.contourf(across, up, index, [1, np.inf], colors=["#f9dcdc"])
        axes.contour(across, up, index, [1], colors="black", linewidths=1.3)
        axes.plot([], [], color="black", linewidth=1.3, label="limit")
    axes.plot(x, y, "o", markersize=9, label="this node", **_OWN)
    if working.limit is not None and abs(index_at(*np.array(points[1])[:, None])[0] - 1) < 0.01:
        label = f"times {working.limit.factor:.4g}"
        axes.plot(*np.transpose(points), "k:o", markevery=[1], fillstyle="none", linewidth=1, label=label)
    xlabel, ylabel = (
        f"{_NAMES.get(name, name.replace('_', ' '))}, MPa{'²' * squared}"
        for name, squared in zip((level, upright), is_squared, strict=True)
    )
    rest = "\n(other stresses in proportion)" * (len(others) > 1)
    axes.set(title="The criterion's diagram", xlabel=xlabel + rest, ylabel=ylabel)
