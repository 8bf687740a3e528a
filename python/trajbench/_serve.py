"""Speaks the tracker protocol for a Python class."""

from __future__ import annotations

import json
import os
import random
import sys
from typing import Any, Callable, Iterable, Mapping, Protocol


class Tracker(Protocol):
    """One run's tracker. It is made from the start message."""

    def step(self, step: int, measurements: list[list[float]]) -> Mapping[Any, Any] | Iterable[Mapping[str, Any]]:
        """Take one scan. Return the present state of each label, or else the tracks of a reply."""


def plain(value: Any) -> object:
    if hasattr(value, "tolist"):  # from NumPy
        return value.tolist()
    raise TypeError(f"a track holds a {type(value).__name__}, but a state must be a list or an array of numbers")


def serve(make: Callable[[dict[str, Any]], Tracker]) -> None:
    """Run a tracker as a filter of trajbench, until the input ends.

    From here on, whatever is printed goes to standard error. Python's and
    NumPy's global random numbers are seeded for each run.
    """
    if sys.stdin.isatty():
        sys.exit('This tracker waits for trajbench. Enter it in an experiment, as with trajbench.external("mine", FILE).')
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # which covers compiled libraries too
    sys.stdout = sys.stderr
    for line in sys.stdin.buffer:
        message = json.loads(line)
        if message["type"] == "start":
            random.seed(message["seed"])
            if "numpy" in sys.modules:
                sys.modules["numpy"].random.seed(message["seed"])
            tracker = make(message)
        elif message["type"] == "scan":
            tracks = tracker.step(message["step"], message["measurements"])
            if isinstance(tracks, Mapping):
                tracks = [{"id": str(label), "state": state} for label, state in tracks.items()]
            print(json.dumps({"step": message["step"], "tracks": list(tracks)}, default=plain), file=replies, flush=True)
