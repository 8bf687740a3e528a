"""Speaks the tracker protocol for a Python class."""

from __future__ import annotations

import json
import os
import random
import sys
from typing import IO, Any, Callable, Iterable, Mapping, Protocol

from ._command import TrajbenchError

unsent_warnings: list[str] = []  # for the next reply


class Tracker(Protocol):
    """One run's tracker. It is made from the start message."""

    def step(self, step: int, measurements: list[list[float]]) -> Mapping[Any, Any] | Iterable[Mapping[str, Any]]:
        """Take one scan. Return the present state of each label, or else the tracks of a reply."""


class Fuser(Protocol):
    """A Tracker for protocol 2, which has any sensors at any times."""

    def fuse(self, message: dict[str, Any]) -> Mapping[Any, Any] | Iterable[Mapping[str, Any]]:
        """Take one step's message, with its time, its interval and its scans. Return what Tracker.step does."""


def plain(value: Any) -> object:
    if hasattr(value, "tolist"):  # from NumPy
        return value.tolist()
    raise TypeError(f"a track holds a {type(value).__name__}, but a state must be a list or an array of numbers")


def channel() -> tuple[IO[bytes], IO[str]]:
    """Return the requests and the replies. The named pipes are not used behind a wrapper, which may want to see the messages."""
    if os.environ.get("TRAJBENCH_REQUESTS") and os.environ.get("TRAJBENCH_TRACKER") == str(os.getppid()):
        return open(os.environ["TRAJBENCH_REQUESTS"], "rb"), open(os.environ["TRAJBENCH_REPLIES"], "w")
    requests: Any = getattr(sys.stdin, "buffer", None)
    if "IPython" in sys.modules and not os.environ.get("TRAJBENCH_TRACKER") or requests is None or sys.stdin.isatty() or not requests.peek(1):
        raise TrajbenchError('serve waits for trajbench, which has not started this process: enter the tracker with trajbench.external("mine", ITS_CLASS)')
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # which covers compiled libraries too
    sys.stdout = sys.stderr
    return requests, replies


def follow(tracker: Any, start: dict[str, Any], message: dict[str, Any]) -> Any:
    if "scans" not in message and hasattr(tracker, "step"):
        return tracker.step(message["step"], message["measurements"])
    if "scans" in message and hasattr(tracker, "fuse"):
        return tracker.fuse(message)
    if "scans" in message and "sensor" in start["model"]:  # Protocol 1 could describe this world.
        return tracker.step(message["step"], message["scans"][0]["measurements"])
    if "scans" in message:
        raise TrajbenchError(f"{type(tracker).__name__} has no method fuse(self, message), which these sensors or times need: add one")
    raise TrajbenchError(f"{type(tracker).__name__} has no method step(self, step, measurements): add one, or give its entry protocol = 2")


def serve(make: Callable[[dict[str, Any]], Tracker | Fuser]) -> None:
    """Run a tracker as a filter of trajbench, until the experiment ends.

    The tracker is free to print. Python's and NumPy's global random numbers are seeded for each run.
    """
    requests, replies = channel()
    with requests, replies:
        for line in requests:
            message = json.loads(line) if line.strip() else {"type": None}
            if message["type"] == "start":
                random.seed(message["seed"])
                if "numpy" in sys.modules:
                    sys.modules["numpy"].random.seed(message["seed"])
                tracker, start = make(message), message
            elif message["type"] == "scan":
                tracks = follow(tracker, start, message)
                if isinstance(tracks, Mapping):
                    tracks = [{"id": str(label), "state": state} for label, state in tracks.items()]
                reply = {"step": message["step"], "tracks": list(tracks)}
                if unsent_warnings:
                    reply["warnings"] = unsent_warnings.copy()
                    unsent_warnings.clear()
                print(json.dumps(reply, default=plain), file=replies, flush=True)
