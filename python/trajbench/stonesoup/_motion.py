"""The experiment's motion as a transition model, for any interval of time."""

from __future__ import annotations

from datetime import timedelta
from typing import Any

import numpy as np
from stonesoup.base import Property
from stonesoup.models.base import GaussianModel
from stonesoup.models.transition.base import TransitionModel
from stonesoup.models.transition.linear import LinearGaussianTransitionModel
from stonesoup.types.array import CovarianceMatrix, StateVectors

from .._command import TrajbenchError


class Motion:
    """F and Q over an interval."""

    def __init__(self, model: dict[str, Any]) -> None:
        self.dt: float = model["dt"]
        self.kind: str = model["motion"]["model"]
        self.q = np.array(model["Q"], float)
        self.f = np.array(model["F"], float) if model["F"] else None
        self.axes: int = model.get("dimensions") or len(model["region"])
        self.even = True

    def over(self, interval: timedelta | None) -> tuple[Any, Any]:
        """On an even clock a long interval is several steps. Otherwise each entry of a preset grows as a power of the interval."""
        ratio = 1 if interval is None else interval.total_seconds() / self.dt
        steps, size = round(ratio), len(self.q)
        if abs(ratio - steps) * self.dt <= 1e-6 and (steps in (0, 1) or steps > 1 and self.even and self.f is not None):
            f, q = np.eye(size), np.zeros((size, size))
            for _ in range(steps):
                f, q = (f, self.q) if self.f is None else (self.f @ f, self.f @ q @ self.f.T + self.q)
            return f, CovarianceMatrix(q)
        if self.kind == "linear":
            raise TrajbenchError(f"the motion is given as F and Q for one step, so it cannot predict over {ratio:g} steps: use a preset")
        order = np.minimum(np.arange(size) // self.axes, 1 if self.kind == "ct" else 2)
        scaled = None if self.f is None else self.f * ratio ** np.maximum(order[None, :] - order[:, None], 0)
        return scaled, CovarianceMatrix(self.q * abs(ratio) ** ((3 if self.kind == "cv-continuous" else 4) - order[None, :] - order[:, None]))


class Linear(LinearGaussianTransitionModel):  # type: ignore[misc]
    motion = Property(Motion)  # On Python 3.14, Stone Soup 1.8 cannot read a postponed annotation.

    @property
    def ndim_state(self) -> int:
        return len(self.motion.q)

    def matrix(self, time_interval: timedelta | None = None, **_: Any) -> Any:
        return self.motion.over(time_interval)[0]

    def covar(self, time_interval: timedelta | None = None, **_: Any) -> Any:
        return self.motion.over(time_interval)[1]


class Turn(TransitionModel, GaussianModel):  # type: ignore[misc]
    """A level turn. A state is the positions, the velocities and the turn rate."""

    motion = Property(Motion)

    @property
    def ndim_state(self) -> int:
        return len(self.motion.q)

    def function(self, state: Any, noise: Any = False, time_interval: timedelta | None = None, **keywords: Any) -> Any:
        dt = self.motion.dt if time_interval is None else time_interval.total_seconds()
        x, n = np.array(state.state_vector, float), self.motion.axes
        velocity, half = x[n] + 1j * x[n + 1], x[-1] * dt / 2
        chord, turned = velocity * dt * np.sinc(half / np.pi) * np.exp(1j * half), velocity * np.exp(2j * half)
        x[:2] += chord.real, chord.imag
        x[2:n] += dt * x[n + 2:2 * n]
        x[n:n + 2] = turned.real, turned.imag
        if noise is True:
            noise = self.rvs(num_samples=x.shape[1], time_interval=time_interval, **keywords)
        return StateVectors(x) if noise is False or noise is None else StateVectors(x) + noise

    def covar(self, time_interval: timedelta | None = None, **_: Any) -> Any:
        return self.motion.over(time_interval)[1]


def transition(motion: Motion) -> Any:
    return Turn(motion=motion) if motion.f is None else Linear(motion=motion)
