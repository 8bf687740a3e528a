"""A small tracker for trajbench: Kalman filters with nearest-neighbour association.

Replace the Tracker class with your own, and keep main(), which speaks the
protocol. Print only replies on standard output; use standard error for the rest.
"""

from __future__ import annotations

import json
import sys
from dataclasses import dataclass, field
from typing import Any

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


@dataclass
class Track:
    start: int
    mean: Vector
    covariance: Matrix
    states: list[Vector] = field(default_factory=list)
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

    def predict(self, track: Track) -> None:
        f = self.model["F"]
        track.mean = [dot(row, track.mean) for row in f]
        spread = times_transpose(f, times_transpose(f, track.covariance))
        track.covariance = add(spread, self.model["Q"])

    def update(self, track: Track, free: list[Vector]) -> bool:
        """Give the track the nearest free measurement in its gate, if there is one."""
        h = self.model["H"]
        cross = times_transpose(track.covariance, h)
        innovation = times_transpose(h, times_transpose(h, track.covariance))
        precision = inverse(add(innovation, self.model["R"]))
        expected = [dot(row, track.mean) for row in h]
        residuals = [[a - b for a, b in zip(z, expected)] for z in free]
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
        """Take one scan, and return the trajectories that are alive."""
        for track in self.tracks:
            self.predict(track)
        self.tracks += [Track(step, b["mean"], b["covariance"]) for b in self.model["births"]]
        free = list(measurements)
        for track in self.tracks:  # the oldest choose first
            if self.update(track, free):
                track.hits, track.misses = track.hits + 1, 0
            else:
                track.misses += 1
            track.states.append(track.mean)
        # An unconfirmed track ends at its first miss.
        self.tracks = [
            t for t in self.tracks if t.misses <= (self.patience if t.hits >= self.confirm else 0)
        ]
        return [{"start": t.start, "states": t.states} for t in self.tracks if t.hits >= self.confirm]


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
