"""Runs a tracker of Dstl's Stone Soup as it is, on models that are built from the experiment's."""

from __future__ import annotations

from collections import deque
from datetime import datetime, timedelta
from typing import Any, Callable, Iterator

import numpy as np
from stonesoup.base import Property
from stonesoup.models.measurement.linear import LinearGaussian
from stonesoup.models.measurement.nonlinear import CartesianToBearingRange
from stonesoup.models.transition.linear import LinearGaussianTimeInvariantTransitionModel
from stonesoup.models.transition.nonlinear import ConstantTurn
from stonesoup.types.angle import Bearing
from stonesoup.types.array import CovarianceMatrix, StateVector
from stonesoup.types.detection import Detection
from stonesoup.types.mixture import GaussianMixture
from stonesoup.types.state import GaussianState, State, WeightedGaussianState

from . import _serve

__all__ = ["Models", "serve"]


class _Turn(ConstantTurn):  # type: ignore[misc]
    """Stone Soup's turn, with our noise and our order: x, y, vx, vy, turn rate."""

    noise = Property(CovarianceMatrix)  # on Python 3.14, Stone Soup 1.8 cannot read a postponed annotation

    def function(self, state: Any, noise: Any = False, **keywords: Any) -> Any:
        swap = [0, 2, 1, 3, 4]
        moved = super().function(State(state.state_vector[swap, :]), **keywords)[swap, :]
        if noise is True:
            noise = self.rvs(num_samples=moved.shape[1], **keywords)
        return moved if noise is False or noise is None else moved + noise

    def covar(self, **_: Any) -> Any:
        return self.noise


class _Linear(LinearGaussian):  # type: ignore[misc]
    """A linear sensor with any matrix."""

    h = Property(np.ndarray)

    def matrix(self, **_: Any) -> Any:
        return self.h


class Models:
    """What a tracker is told, as Stone Soup's objects. A state is in our order: positions, then velocities."""

    def __init__(self, start: dict[str, Any]) -> None:
        model = start["model"]
        self.start = start
        self.options: dict[str, Any] = start["options"]
        self.pd: float = model["pd"]
        self.clutter_density: float = model["clutter_rate"] / float(np.prod(np.diff(model["region"])))
        q, r = CovarianceMatrix(model["Q"]), CovarianceMatrix(model["R"])
        if model["F"]:
            self.transition = LinearGaussianTimeInvariantTransitionModel(transition_matrix=np.array(model["F"], float), covariance_matrix=q)
        else:
            self.transition = _Turn(linear_noise_coeffs=np.zeros(2), turn_noise_coeff=0, noise=q)
        if model["H"]:
            h = np.array(model["H"], float)
            self.measurement = _Linear(ndim_state=len(q), mapping=tuple(abs(h).argmax(axis=1).tolist()), noise_covar=r, h=h)
        else:  # Stone Soup puts the bearing first
            self.measurement = CartesianToBearingRange(
                ndim_state=len(q), mapping=(0, 1), noise_covar=r[::-1, ::-1], translation_offset=StateVector(model["sensor"]["position"]))
        self.births = [
            WeightedGaussianState(np.array(b["mean"], float), np.array(b["covariance"], float), weight=max(w["weight"] for w in b["weights"]))
            for b in model["births"]
        ]

    @property
    def prior(self) -> Any:
        """One Gaussian with the moments of all births, for an initiator."""
        mixture = GaussianMixture(self.births)
        return GaussianState(mixture.mean, mixture.covar)

    def detection(self, z: list[float], time: datetime) -> Any:
        values = z if self.start["model"]["H"] else [Bearing(z[1]), z[0]]
        return Detection(StateVector(values), timestamp=time, measurement_model=self.measurement)


class _Adapter:
    def __init__(self, build: Callable[[Models], Any], start: dict[str, Any]) -> None:
        self.models, self.dt = Models(start), timedelta(seconds=start["model"]["dt"])
        self.waiting: deque[tuple[datetime, set[Any]]] = deque()
        self.labels: dict[Any, int] = {}
        tracker = build(self.models)
        tracker.detector = iter(self.waiting.popleft, None)
        self.estimates: Iterator[Any] = iter(tracker)

    def step(self, step: int, measurements: list[list[float]]) -> list[dict[str, Any]]:
        time = datetime(2000, 1, 1) + step * self.dt
        self.waiting.append((time, {self.models.detection(z, time) for z in measurements}))
        _, tracks = next(self.estimates)
        reply = []
        for track in sorted(tracks, key=lambda t: vector(t.state)):  # a set has no order that repeats
            past: dict[int, list[float]] = {}
            if track not in self.labels:  # so it is scored from its first detection, as ours are
                self.labels[track] = len(self.labels)
                past = {round((time - s.timestamp) / self.dt): vector(s) for s in track.states if s.timestamp}
            ages = range(min(max(past, default=0), step - 1), 0, -1)
            reply.append({"id": self.labels[track], "state": vector(track.state), "past": [past.get(age) for age in ages]})
        return reply


def vector(state: Any) -> list[float]:
    return [float(v) for v in np.ravel(getattr(state, "mean", state.state_vector))]


def serve(build: Callable[[Models], Any]) -> None:
    """Serve the Stone Soup tracker that build makes for each run. Its detector is replaced by the experiment's scans."""
    _serve.serve(lambda start: _Adapter(build, start))
