"""Benchmark multi-target trackers. This is a thin layer over the trajbench program, which does all the arithmetic."""

from ._command import TrajbenchError, TrajbenchWarning
from ._data import Score, score, track
from ._run import Results, external, read, run
from ._serve import Tracker, serve

__all__ = [
    "Results", "Score", "Tracker", "TrajbenchError", "TrajbenchWarning",
    "external", "read", "run", "score", "serve", "track",
]
