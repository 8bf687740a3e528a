"""Gives a Stone Soup tracker its scans, and reads its tracks."""

from __future__ import annotations

import itertools
from collections import deque
from datetime import datetime, timedelta
from typing import Any, Callable, Iterator

import numpy as np
from stonesoup.types.detection import Detection
from stonesoup.types.track import Track

from .._command import TrajbenchError
from .._serve import unsent_warnings
from ._ignored import ignored
from ._inspect import check_alike, layout_of
from ._models import LEAST_WEIGHT, Models


def order_sets() -> None:
    """Make sets of tracks and detections repeat their order, which otherwise follows their places in memory.

    That order decides which track gets which random numbers, and who wins a tie.
    """
    numbers = itertools.count()

    def number(thing: Any) -> int:
        if "_number" not in vars(thing):
            thing._number = next(numbers)
        return int(thing._number)

    Track.__hash__ = Detection.__hash__ = number


class Adapter:
    """One run of a tracker. Each sensor's scan is one of its steps."""

    def __init__(self, build: Callable[[Models], Any], start: dict[str, Any]) -> None:
        order_sets()
        self.models = models = Models(start)
        self.tracker = tracker = build(models)
        self.layout, own = layout_of(tracker, models)
        # A tracker's own model of the only sensor is kept, with the noise that it assumes.
        self.own = own[0] if own and len(models.sensors) == 1 else None
        unsent_warnings.extend(ignored(models, has_own_model=self.own is not None))
        self.checked: object = None
        self.times: dict[datetime, int] = {}  # the step of each
        self.now = datetime(2000, 1, 1)
        self.waiting: deque[tuple[datetime, set[Any]]] = deque()
        self.labels: dict[Any, int] = {}
        self.births = self.copied_births()
        tracker.detector = iter(self.next_scan, None)
        self.estimates: Iterator[Any] = iter(tracker)

    def copied_births(self) -> list[tuple[Any, Any]]:
        """Pair a point-process tracker's birth component with ours, if it has that one's weight, so that it follows the schedule too."""
        theirs: Any = getattr(self.tracker, "birth_component", None)
        ours = [b for b in [self.models.birth, *self.models.births] if b is not None and theirs is not None]
        return [(theirs, b) for b in ours if b is theirs or np.isclose(float(b.weight), float(theirs.weight), rtol=1e-12, atol=0)][:1]

    def next_scan(self) -> tuple[datetime, set[Any]]:
        if not self.waiting:
            raise TrajbenchError(
                f"{type(self.tracker).__name__} asks for later scans before it gives this step's tracks, so it is an offline tracker: "
                'run it on the scans of trajbench.simulate, and enter its output with kind = "recorded"')
        return self.waiting.popleft()

    def step(self, step: int, measurements: list[list[float]]) -> list[dict[str, Any]]:
        scan = {**self.models.sensors["sensor"].pose, "sensor": "sensor", "measurements": measurements}
        return self.fuse({"step": step, "interval": self.models.motion.dt, "scans": [scan]})

    def fuse(self, message: dict[str, Any]) -> list[dict[str, Any]]:
        step, motion = message["step"], self.models.motion
        motion.even = "Q" not in message
        self.now += max(timedelta(seconds=message["interval"]), timedelta.resolution)
        self.times[self.now] = step
        for i, scan in enumerate(message["scans"] or [None]):
            self.models.weigh(step, message["interval"] / motion.dt if i == 0 else 0)
            for theirs, ours in self.births:
                theirs.weight = max(float(ours.weight), LEAST_WEIGHT)
            self.waiting.append((self.now, self.detections(scan) if scan else set()))
            _, tracks = next(self.estimates)
        return [self.reply(track, step) for track in sorted(filter(self.is_reported, tracks), key=lambda t: self.vector(t.state))]

    def detections(self, scan: dict[str, Any]) -> set[Any]:
        sensor = self.models.sensors[scan["sensor"]]
        pose = {key: scan[key] for key in sensor.pose}
        model = sensor.model(self.models.layout, self.layout, pose)
        if self.own is not None:
            if pose != self.checked:
                check_alike(self.own, model, self.layout)
            model, self.checked = self.own, pose
        detections = set()
        for z in scan["measurements"]:
            if self.own is None and sensor.scales_noise():
                model = sensor.model(self.models.layout, self.layout, pose, sensor.std_factor(z, pose))
            detections.add(Detection(sensor.vector(z), timestamp=self.now, measurement_model=model))
        return detections

    def is_reported(self, track: Any) -> bool:
        """A point-process tracker keeps a track until its component is pruned, but its estimate is only the heavy ones."""
        least = getattr(self.tracker, "extraction_threshold", None)
        return least is None or float(getattr(track.state, "weight", 1)) > float(least)

    def parts(self) -> list[int]:
        """Return the indices of a reply's state: the whole of ours if the tracker has it, and otherwise the position."""
        ours, theirs = self.models.layout, self.layout
        known = [*theirs.positions, *theirs.velocities]
        if theirs == ours:
            return list(range(ours.size))
        if theirs.velocities and ours.velocities and len(known) == ours.size:
            return known
        return list(theirs.positions)

    def vector(self, state: Any) -> list[float]:
        values = np.ravel(getattr(state, "mean", state.state_vector))
        if len(values) != self.layout.size:
            raise TrajbenchError(f"a track's state has {len(values)} values, but the tracker's models have {self.layout.size}: check its prior")
        return [float(values[i]) for i in self.parts()]

    def reply(self, track: Any, step: int) -> dict[str, Any]:
        past: dict[int, list[float]] = {}
        if track not in self.labels:  # It is scored from its first detection, as ours are.
            self.labels[track] = len(self.labels)
            past = {self.times[s.timestamp]: self.vector(s) for s in track.states if s.timestamp in self.times}
        reply = {"id": self.labels[track], "state": self.vector(track.state), "past": [past.get(k) for k in range(min(past, default=step), step)]}
        if hasattr(track.state, "covar"):
            reply["covariance"] = np.array(track.state.covar, float)[np.ix_(self.parts(), self.parts())]
        return reply
