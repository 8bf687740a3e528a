"""Benchmark multi-target trackers. This is a thin layer over the trajbench program, which does all the arithmetic."""

from ._command import TrajbenchError, TrajbenchWarning
from ._data import Score, Simulation, score, simulate, track
from ._paper import Comparison, bundle, compare, plot
from ._run import Results, external, read, run
from ._serve import Fuser, Tracker, serve

__all__ = [
    "Comparison", "Fuser", "Results", "Score", "Simulation", "Tracker", "TrajbenchError", "TrajbenchWarning",
    "bundle", "compare", "external", "plot", "read", "run", "score", "serve", "simulate", "track",
]
