"""The experiment's sensors as measurement models."""

from __future__ import annotations

import math
from typing import Any, NamedTuple, Sequence

import numpy as np
from stonesoup.base import Property
from stonesoup.models.base import ReversibleModel
from stonesoup.models.measurement import nonlinear
from stonesoup.models.measurement.linear import LinearGaussian
from stonesoup.types.angle import Bearing, Elevation
from stonesoup.types.array import CovarianceMatrix, StateVector, StateVectors

from .._command import TrajbenchError


class Layout(NamedTuple):
    """Where a state has its positions and its velocities."""

    size: int
    positions: tuple[int, ...]
    velocities: tuple[int, ...]


# Stone Soup puts the angles first.
ORDER = ["x", "y", "z", "vx", "vy", "vz", "elevation", "bearing", "range", "range_rate"]
TYPES = {"bearing": Bearing, "elevation": Elevation}

# These are its own models, by the number of axes and what is measured.
MODELS = {
    (2, "bearing range"): "CartesianToBearingRange",
    (3, "elevation bearing range"): "CartesianToElevationBearingRange",
    (3, "elevation bearing"): "CartesianToElevationBearing",
    (3, "elevation bearing range range_rate"): "CartesianToElevationBearingRangeRate",
}


class Matrix(LinearGaussian):  # type: ignore[misc]
    """A linear sensor with any matrix."""

    h = Property(np.ndarray)

    def matrix(self, **_: Any) -> Any:
        return self.h


class Measured(nonlinear.NonLinearGaussianMeasurement):  # type: ignore[misc]
    """Any set of quantities, from a pose."""

    quantities = Property(list)
    layout = Property(tuple)
    pose = Property(dict)

    @property
    def ndim_meas(self) -> int:
        return len(self.quantities)

    def function(self, state: Any, noise: Any = False, **keywords: Any) -> Any:
        x = np.array(state.state_vector, float)
        p, v = x[list(self.layout.positions)], x[list(self.layout.velocities)]
        d = p - np.reshape(self.pose["position"], (-1, 1))
        values = {**dict(zip("xyz", p)), **dict(zip(["vx", "vy", "vz"], v)), "range": np.linalg.norm(d, axis=0)}
        if len(d) > 1:
            values.update(bearing=np.arctan2(d[1], d[0]) - self.pose["heading"], elevation=np.arctan2(d[-1], np.hypot(d[0], d[1])))
        if "range_rate" in self.quantities:
            values["range_rate"] = (d * (v - np.reshape(self.pose["velocity"], (-1, 1)))).sum(axis=0) / values["range"]
        if noise is True:
            noise = self.rvs(num_samples=x.shape[1], **keywords)
        z = np.array([values[name] for name in self.quantities]) + (0 if noise is False or noise is None else np.array(noise, float))
        return StateVectors([StateVector(typed(self.quantities, column)) for column in z.T])


class Locating(Measured, ReversibleModel):  # type: ignore[misc]
    """A Measured that has a range and a bearing in the plane, so that an initiator can use it."""

    def inverse_function(self, detection: Any, **_: Any) -> Any:
        z = dict(zip(self.quantities, np.array(detection.state_vector, float).ravel()))
        x, angle = np.zeros(self.ndim_state), z["bearing"] + self.pose["heading"]
        x[list(self.mapping)] = np.array(self.pose["position"]) + z["range"] * np.array([np.cos(angle), np.sin(angle)])
        return StateVector(x)


def typed(quantities: Sequence[str], values: Any) -> list[Any]:
    return [TYPES.get(name, float)(v) for name, v in zip(quantities, values)]


class Sensor:
    """What a tracker is told of one sensor."""

    def __init__(self, told: dict[str, Any]) -> None:
        self.told = told
        self.name: str = told["name"]
        self.pd: float = told["pd"]
        self.clutter_density: float = told["clutter_rate"] / float(np.prod(np.diff(told["region"])))
        measures: list[str] = told["measures"]
        self.order = sorted(range(len(told["R"])), key=lambda i: i if told["H"] else ORDER.index(measures[i]))
        self.quantities = [measures[i] if measures else "" for i in self.order]
        self.pose = {"position": told["position"], "velocity": [0.0] * len(told["position"]), "heading": 0.0}

    def vector(self, z: Sequence[float]) -> Any:
        return StateVector(typed(self.quantities, [z[i] for i in self.order]))

    def range_of(self, z: Sequence[float], pose: dict[str, Any]) -> float | None:
        """Return the range at which a measurement lies, if it tells."""
        values = dict(zip(self.told["measures"], z))
        axes = "xyz"[:len(pose["position"])]
        if "range" in values:
            return float(values["range"])
        return math.dist([values[axis] for axis in axes], pose["position"]) if values.keys() >= set(axes) else None

    def scales_noise(self) -> bool:
        """Report whether the sensor has std_by_range, and its measurements tell the range for that."""
        return bool(self.told.get("std_by_range")) and self.range_of([0] * len(self.order), self.pose) is not None

    def std_factor(self, z: Sequence[float], pose: dict[str, Any]) -> float:
        distance = self.range_of(z, pose) if self.told.get("std_by_range") else None
        if distance is None:
            return 1
        ranges, factors = zip(*self.told["std_by_range"])
        return float(np.interp(distance, ranges, factors))

    def model(self, ours: Layout, layout: Layout, pose: dict[str, Any], std_factor: float = 1) -> Any:
        """Return the measurement model for states of some layout. Ours is that of the experiment's own."""
        noise = CovarianceMatrix(np.array(self.told["R"], float)[np.ix_(self.order, self.order)] * std_factor ** 2)
        if self.told["H"]:
            h = self.matrix(ours, layout)
            return Matrix(ndim_state=layout.size, mapping=tuple(abs(h).argmax(axis=1).tolist()), noise_covar=noise, h=h)
        if not layout.velocities and any(name in ("vx", "vy", "vz", "range_rate") for name in self.quantities):
            raise TrajbenchError(f"the sensor {self.name} measures a speed, but the tracker's state has no velocity: give it a motion that has one")
        common = {"ndim_state": layout.size, "mapping": layout.positions, "noise_covar": noise}
        if name := MODELS.get((len(layout.positions), " ".join(self.quantities))):
            if "range_rate" in self.quantities:
                common.update(velocity_mapping=layout.velocities, velocity=StateVector(pose["velocity"]))
            return getattr(nonlinear, name)(translation_offset=StateVector(pose["position"]), rotation_offset=StateVector([0, 0, pose["heading"]]), **common)
        locates = len(layout.positions) == 2 and {"range", "bearing"} <= set(self.quantities)
        return (Locating if locates else Measured)(quantities=self.quantities, layout=layout, pose=pose, **common)

    def matrix(self, ours: Layout, layout: Layout) -> Any:
        given = np.array(self.told["H"], float)
        if layout == ours:
            return given
        h = np.zeros((len(given), layout.size))
        for column, own in [*zip(ours.positions, layout.positions), *zip(ours.velocities, layout.velocities)]:
            h[:, own] = given[:, column]
        if np.count_nonzero(h) != np.count_nonzero(given):
            raise TrajbenchError(f"the sensor {self.name} measures a part of the state that the tracker's state lacks: build it on models.transition")
        return h
