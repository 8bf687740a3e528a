"""Finds out from a tracker's own models how its states are laid out."""

from __future__ import annotations

from datetime import timedelta
from typing import Any, Iterator

import numpy as np
from stonesoup.base import Base
from stonesoup.models.measurement.base import MeasurementModel
from stonesoup.models.transition.base import TransitionModel
from stonesoup.types.state import State

from .._command import TrajbenchError
from ._models import Models
from ._sensors import Layout


def models_in(part: Any, kind: type, seen: set[int] | None = None) -> Iterator[Any]:
    """Yield the models of some kind among a component's parts."""
    seen = set() if seen is None else seen
    if id(part) in seen:
        return
    seen.add(id(part))
    if isinstance(part, kind):
        yield part
    elif isinstance(part, (list, tuple, dict)):
        for inner in part.values() if isinstance(part, dict) else part:
            yield from models_in(inner, kind, seen)
    elif not isinstance(part, (Models, type)) and (isinstance(part, Base) or hasattr(part, "detector")):
        yield from models_in(vars(part), kind, seen)


def derivatives(transition: Any) -> dict[int, int]:
    """Return for each part of a state the part that is its rate of change, if one is."""
    size, dt, nudge = transition.ndim_state, 1e-3, 1e-3

    def moved(x: Any) -> Any:
        return np.array(transition.function(State(x), time_interval=timedelta(seconds=dt)), float).ravel()

    start = np.full(size, 1e-2)
    rates = np.column_stack([(moved(start + nudge * unit) - moved(start)) / nudge - unit for unit in np.eye(size)]) / dt
    return {i: int(j) for i, j in enumerate(rates.argmax(axis=1)) if abs(rates[i, j] - 1) < 0.05}


def layout_of(tracker: Any, models: Models) -> tuple[Layout, list[Any]]:
    """Return the layout of a tracker's states, and the measurement models that it does not have from us."""
    transitions = list(models_in(tracker, TransitionModel))
    measurements = list(models_in(tracker, MeasurementModel))
    own = [m for m in measurements if m is not models.measurement]
    foreign = [t for t in transitions if t is not models.transition]
    axes, layout = len(models.layout.positions), models.layout
    if foreign:
        rates = derivatives(foreign[0])
        positions = tuple(sorted(rates.keys() - rates.values()))
        if own and len(set(own[0].mapping)) == axes and (not positions or set(own[0].mapping) == set(positions)):
            positions = tuple(int(i) for i in own[0].mapping)
        if len(positions) != axes:
            raise TrajbenchError(f"the tracker's transition model moves {len(positions)} positions, but the scenario has {axes} axes: build it for {axes}")
        layout = Layout(foreign[0].ndim_state, positions, tuple(rates[i] for i in positions if rates.keys() >= set(positions)))
    ours = any(m is models.measurement for m in measurements) or any(t is models.transition for t in transitions)
    if ours and layout.positions != models.layout.positions:
        raise TrajbenchError(
            f"the tracker's transition model has the positions at {layout.positions}, but it also uses one of our models, "
            f"which have them at {models.layout.positions}: use your own for both, or models.transition with models.measurement")
    return layout, own


def check_alike(own: Any, expected: Any, layout: Layout) -> None:
    """Refuse a measurement model that would misread the sensor's scans."""
    for x in np.random.default_rng(0).uniform(100, 900, (3, layout.size)):
        wanted = np.array(expected.function(State(x)), float).ravel()
        found = np.array(own.function(State(x)), float).ravel() if own.ndim_state == layout.size else np.zeros(0)
        if found.shape != wanted.shape or not np.allclose(found, wanted, atol=1e-6):
            raise TrajbenchError(
                f"the tracker's {type(own).__name__} does not measure what the experiment's sensor does, for positions at {layout.positions}: "
                "check its kind, its mapping and its offsets, or leave it out, since each detection carries the right model")
