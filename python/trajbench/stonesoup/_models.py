"""What a tracker is told, as Stone Soup's objects."""

from __future__ import annotations

from datetime import datetime
from typing import Any

import numpy as np
from stonesoup.types.detection import Detection
from stonesoup.types.state import GaussianState, TaggedWeightedGaussianState

from ._motion import Motion, transition
from ._sensors import Layout, Sensor

LEAST_WEIGHT = 1e-300  # Stone Soup takes a weight's logarithm.


class Models:
    """The models have a state in our order: positions, then velocities.

    measurement, pd and clutter_density are those of the first sensor, and sensors has each
    by name. The weights of births and birth are changed at every step, as their schedule says.
    """

    def __init__(self, start: dict[str, Any]) -> None:
        model = start["model"]
        self.start = start
        self.options: dict[str, Any] = start["options"]
        self.sensors = {told["name"]: Sensor(told) for told in model.get("sensors") or [only_sensor(model)]}
        self.motion = Motion(model)
        self.layout = own_layout(self.motion, model)
        first = next(iter(self.sensors.values()))
        self.pd, self.clutter_density = first.pd, first.clutter_density
        self.transition = transition(self.motion)
        self.measurement = first.model(self.layout, self.layout, first.pose)
        self.births = [birth(np.array(b["mean"], float), np.array(b["covariance"], float)) for b in model["births"]]
        self.birth = birth(self.prior.state_vector, self.prior.covar) if self.births else None
        self.weigh(1, 1)

    @property
    def prior(self) -> Any:
        """One Gaussian with the moments of all births, for an initiator."""
        weights = [max(w["weight"] for w in b["weights"]) + LEAST_WEIGHT for b in self.start["model"]["births"]]
        means = [np.array(b.mean, float) for b in self.births]
        mean = np.average(means, axis=0, weights=weights)
        return GaussianState(mean, np.average([b.covar + (m - mean) @ (m - mean).T for b, m in zip(self.births, means)], axis=0, weights=weights))

    def weigh(self, step: int, length: float) -> None:
        """Give the births their weights for a step that is so many usual steps long."""
        for component, told in zip(self.births, self.start["model"]["births"]):
            weights = [0, *(w["weight"] for w in told["weights"] if w["from"] <= step)]
            component.weight = max(weights[-1] * length, LEAST_WEIGHT)
        if self.birth:
            self.birth.weight = sum(float(b.weight) for b in self.births)

    def detection(self, z: list[float], time: datetime) -> Any:
        """Return a measurement of the first sensor."""
        first, model = next(iter(self.sensors.values())), self.measurement
        if first.scales_noise():
            model = first.model(self.layout, self.layout, first.pose, first.std_factor(z, first.pose))
        return Detection(first.vector(z), timestamp=time, measurement_model=model)


def birth(mean: Any, covariance: Any) -> Any:
    return TaggedWeightedGaussianState(mean, covariance, weight=1, tag=TaggedWeightedGaussianState.BIRTH)


def only_sensor(model: dict[str, Any]) -> dict[str, Any]:
    """Describe the sensor of protocol 1 as protocol 2 does."""
    return {**model, "name": "sensor", "measures": [] if model["H"] else ["range", "bearing"], "position": model["sensor"].get("position", [0, 0])}


def own_layout(motion: Motion, model: dict[str, Any]) -> Layout:
    size, axes = len(motion.q), motion.axes
    if motion.kind == "linear":
        h = model.get("H") or model["sensors"][0]["H"]
        return Layout(size, tuple(abs(np.array(h)).argmax(axis=1).tolist()) if h else tuple(range(axes)), ())
    return Layout(size, tuple(range(axes)), tuple(range(axes, 2 * axes)))
