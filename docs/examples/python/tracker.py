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

    def turn(self, state: Vector) -> Vector:
        """Move a state of the motion "ct", along the chord of its arc."""
        x, y, vx, vy, rate = state
        dt, velocity = self.model["dt"], complex(vx, vy)
        half = rate * dt / 2
        chord = velocity * cmath.rect(dt * (math.sin(half) / half if half else 1), half)
        velocity *= cmath.rect(1, 2 * half)
        return [x + chord.real, y + chord.imag, velocity.real, velocity.imag, rate]

    def radar(self, state: Vector) -> Vector:
        """Return a state's range and bearing."""
        return list(cmath.polar(complex(*state[:2]) - complex(*self.model["sensor"]["position"])))

    def predict(self, track: Track) -> None:
        f = self.model["F"]
        track.mean, f = ([dot(row, track.mean) for row in f], f) if f else linearise(self.turn, track.mean)
        spread = times_transpose(f, times_transpose(f, track.covariance))
        track.covariance = add(spread, self.model["Q"])

    def update(self, track: Track, free: list[Vector]) -> bool:
        """Give the track the nearest free measurement in its gate, if there is one."""
        h = self.model["H"]
        expected, h = ([dot(row, track.mean) for row in h], h) if h else linearise(self.radar, track.mean)
        cross = times_transpose(track.covariance, h)
        innovation = times_transpose(h, times_transpose(h, track.covariance))
        precision = inverse(add(innovation, self.model["R"]))
        residuals = [[a - b for a, b in zip(z, expected)] for z in free]
        if not self.model["H"]:  # bearings wrap around
            residuals = [[r, math.remainder(b, math.tau)] for r, b in residuals]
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
        """Take one scan, and return each confirmed track's label and present state."""
        for track in self.tracks:
            self.predict(track)
        self.tracks += [Track(next(self.labels), b["mean"], b["covariance"]) for b in self.model["births"]]
        free = list(measurements)
        for track in self.tracks:  # the oldest choose first
            if self.update(track, free):
                track.hits, track.misses = track.hits + 1, 0
            else:
                track.misses += 1
            track.unsent.append(track.mean)
        # An unconfirmed track ends at its first miss.
        self.tracks = [
            t for t in self.tracks if t.misses <= (self.patience if t.hits >= self.confirm else 0)
        ]
        reply = []
        for track in self.tracks:
            if track.hits >= self.confirm:
                reply.append({"id": track.label, "state": track.mean, "past": track.unsent[:-1]})
                track.unsent = []
        return reply


def main() -> None:
    for line in sys.stdin:
        message = json.loads(line)
        if message["type"] == "start":
            tracker = Tracker(message)
        else:
            tracks = tracker.step(message["step"], message["measurements"])
            print(json.dumps({"step": message["step"], "tracks": tracks}), flush=True)


if __name__ == "__main__":
    main()
