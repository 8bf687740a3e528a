"""A small tracker for trajbench: Kalman filters with nearest-neighbour association.

Replace the Tracker class with your own. main() speaks the protocol, so that this
file needs no package; trajbench.serve(Tracker) does the same. Print only replies
on standard output, and the rest on standard error.
"""

from __future__ import annotations

import cmath
import itertools
import json
import math
import sys
from dataclasses import dataclass, field
from typing import Any, Callable

Vector = list[float]
Matrix = list[Vector]


def dot(a: Vector, b: Vector) -> float:
    return sum(x * y for x, y in zip(a, b))


def times_transpose(a: Matrix, b: Matrix) -> Matrix:
    return [[dot(row, other) for other in b] for row in a]


def add(a: Matrix, b: Matrix, scale: float = 1.0) -> Matrix:
    return [[x + scale * y for x, y in zip(r, s)] for r, s in zip(a, b)]


def inverse(a: Matrix) -> Matrix:
    """Invert a positive definite matrix by Gauss-Jordan elimination."""
    n = len(a)
    rows = [row + [float(i == j) for j in range(n)] for i, row in enumerate(a)]
    for i in range(n):
        pivot = [v / rows[i][i] for v in rows[i]]
        rows = [[v - row[i] * p for v, p in zip(row, pivot)] for row in rows]
        rows[i] = pivot
    return [row[n:] for row in rows]


def linearise(function: Callable[[Vector], Vector], x: Vector) -> tuple[Vector, Matrix]:
    """Return a function's value, and its derivatives by differences."""
    value, h = function(x), 1e-5
    moved = [function(x[:i] + [v + h] + x[i + 1:]) for i, v in enumerate(x)]
    return value, [[math.remainder(m[j] - v, math.tau) / h for m in moved] for j, v in enumerate(value)]


def measure(state: Vector, quantities: list[str], look: dict[str, Any]) -> Vector:
    """Return what a sensor would measure of a state, from the pose that it has in a look."""
    axes = len(look["position"])
    d = [a - b for a, b in zip(state, look["position"])] + [0.0, 0.0]
    v = [a - b for a, b in zip(state[axes:], look.get("velocity", []))]
    r = math.hypot(*d)
    values = dict(zip(["x", "y", "z"][:axes] + ["vx", "vy", "vz"][:axes], state))
    values.update(range=r, bearing=math.atan2(d[1], d[0]) - look.get("heading", 0))
    values.update(elevation=math.atan2(d[2], math.hypot(d[0], d[1])), range_rate=dot(d, v) / r)
    return [values[name] for name in quantities]


@dataclass
class Track:
    label: int
    mean: Vector
    covariance: Matrix
    unsent: list[Vector] = field(default_factory=list)  # its states before it is confirmed
    hits: int = 0
    misses: int = 0  # in a row


class Tracker:
    """One run's tracker, made from the start message."""

    def __init__(self, start: dict[str, Any]) -> None:
        self.model: dict[str, Any] = start["model"]
        self.gate: float = start["options"].get("gate", 16.0)
        self.confirm: int = start["options"].get("confirm", 3)
        self.patience: int = start["options"].get("patience", 3)
        self.tracks: list[Track] = []
        self.labels = itertools.count(1)
        # Protocol 1 describes its one sensor in the model itself.
        only = {**self.model, "name": "sensor", "measures": ["range", "bearing"]}
        self.sensors = {sensor["name"]: sensor for sensor in self.model.get("sensors", [only])}

    def turn(self, state: Vector, dt: float) -> Vector:
        """Move a state of the motion "ct", along the chord of its arc."""
        axes, half = len(state) // 2, state[-1] * dt / 2
        velocity, moved = complex(*state[axes:axes + 2]), list(state)
        chord = velocity * cmath.rect(dt * (math.sin(half) / half if half else 1), half)
        velocity *= cmath.rect(1, 2 * half)
        moved[:2], moved[axes:axes + 2] = [state[0] + chord.real, state[1] + chord.imag], [velocity.real, velocity.imag]
        if axes == 3:
            moved[2] += dt * state[5]
        return moved

    def predict(self, track: Track, message: dict[str, Any]) -> None:
        f, dt = message.get("F", self.model["F"]), message.get("interval", self.model["dt"])
        if f:
            track.mean = [dot(row, track.mean) for row in f]
        else:
            track.mean, f = linearise(lambda x: self.turn(x, dt), track.mean)
        spread = times_transpose(f, times_transpose(f, track.covariance))
        track.covariance = add(spread, message.get("Q", self.model["Q"]))

    def update(self, track: Track, look: dict[str, Any], free: list[Vector]) -> bool:
        """Give the track the nearest free measurement in its gate, if there is one."""
        sensor = self.sensors[look["sensor"]]
        if h := sensor["H"]:
            expected = [dot(row, track.mean) for row in h]
        else:
            expected, h = linearise(lambda x: measure(x, sensor["measures"], look), track.mean)
        cross = times_transpose(track.covariance, h)
        innovation = times_transpose(h, times_transpose(h, track.covariance))
        precision = inverse(add(innovation, sensor["R"]))
        residuals = [[a - b for a, b in zip(z, expected)] for z in free]
        if not sensor["H"] and "bearing" in sensor["measures"]:
            at = sensor["measures"].index("bearing")
            for residual in residuals:
                residual[at] = math.remainder(residual[at], math.tau)
        distances = [dot(r, [dot(row, r) for row in precision]) for r in residuals]
        if not free or min(distances) > self.gate:
            return False
        nearest = distances.index(min(distances))
        del free[nearest]
        gain = times_transpose(cross, precision)
        track.mean = [m + dot(row, residuals[nearest]) for m, row in zip(track.mean, gain)]
        track.covariance = add(track.covariance, times_transpose(gain, cross), -1.0)
        return True

    def step(self, step: int, measurements: list[Vector]) -> list[dict[str, Any]]:
        """Take a step of protocol 1, which has one scan."""
        look = {**self.model["sensor"], "sensor": "sensor", "measurements": measurements}
        return self.fuse({"step": step, "scans": [look]})

    def fuse(self, message: dict[str, Any]) -> list[dict[str, Any]]:
        """Take a step of protocol 2, and return each confirmed track's label and present state."""
        for track in self.tracks:
            self.predict(track, message)
        self.tracks += [Track(next(self.labels), b["mean"], b["covariance"]) for b in self.model["births"]]
        detected = set()
        for look in message["scans"]:
            free = list(look["measurements"])
            for track in self.tracks:  # The oldest choose first.
                if self.update(track, look, free):
                    detected.add(track.label)
        for track in self.tracks:
            if track.label in detected:
                track.hits, track.misses = track.hits + 1, 0
            elif message["scans"]:
                track.misses += 1
            track.unsent.append(track.mean)
        # An unconfirmed track ends at its first miss.
        self.tracks = [
            t for t in self.tracks if t.misses <= (self.patience if t.hits >= self.confirm else 0)
        ]
        reply = []
        for track in self.tracks:
            if track.hits >= self.confirm:
                past = track.unsent[:-1]
                reply.append({"id": track.label, "state": track.mean, "past": past, "covariance": track.covariance})
                track.unsent = []
        return reply


def main() -> None:
    for line in sys.stdin:
        message = json.loads(line)
        if message["type"] == "start":
            tracker = Tracker(message)
            continue
        tracks = tracker.fuse(message) if "scans" in message else tracker.step(message["step"], message["measurements"])
        print(json.dumps({"step": message["step"], "tracks": tracks}), flush=True)


if __name__ == "__main__":
    main()
