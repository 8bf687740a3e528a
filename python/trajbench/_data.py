"""Scores and tracks a user's own data."""

from __future__ import annotations

import io
import json
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Mapping, Union

from ._command import TrajbenchError, call, flags
from ._experiment import Experiment, PathLike, arguments

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from pandas import DataFrame

Rows = Union[PathLike, "DataFrame", "ArrayLike"]


@dataclass(frozen=True)
class Score:
    """The trajectory metric. The four parts sum to distance ** p. The rest need gospa=True."""

    distance: float
    localization: float
    missed: float
    false: float
    switch: float
    ospa2: float | None = None
    steps: DataFrame | None = None


def file(rows: Rows, path: Path, *layouts: str) -> str:
    """Return the file of some rows. An array has the columns of the layout that fits it."""
    if isinstance(rows, (str, os.PathLike)):
        return os.path.abspath(rows)
    import numpy
    import pandas

    table: Any = rows
    if not isinstance(table, pandas.DataFrame) or all(isinstance(name, int) for name in table.columns):
        names = {len(layout.split()): layout.split() for layout in layouts}
        array = numpy.array(table, dtype=object)
        if array.size == 0 and array.shape[-1] not in names:
            array = array.reshape(0, next(iter(names)))
        if array.ndim != 2 or array.shape[1] not in names:
            raise TrajbenchError(f"{path.stem} has the shape {array.shape}, but needs rows of {layouts[0].replace(' ', ', ')}")
        table = pandas.DataFrame(array, columns=names[array.shape[1]])
    table.to_csv(path, index=any(name is not None and name not in table.columns for name in table.index.names))
    return str(path)


def score(truth: Rows, estimate: Rows, c: float = 10, p: float = 2, gamma: float = 1, *, quiet: bool = False, **more: object) -> Score:
    """Compare two sets of trajectories: files, DataFrames, or arrays with rows of step, track, x, y.

    Further keywords are flags of `trajbench score`, such as gospa=True or step_length=10.
    """
    import pandas

    layouts = "step track x y", "step track x", "step track x y z"
    with tempfile.TemporaryDirectory() as folder:
        files = {name: file(rows, Path(folder, name + ".csv"), *layouts) for name, rows in (("truth", truth), ("estimate", estimate))}
        found = json.loads(call(["score", *flags({**more, **files, "c": c, "p": p, "gamma": gamma, "format": "json"})], quiet=quiet))
    if "steps" in found:
        found["steps"] = pandas.DataFrame(found["steps"])
    return Score(**found)


def track(
    scans: Rows, experiment: Experiment, filter: str | None = None, *,
    polar: bool = False, set: Mapping[str, Any] | None = None, quiet: bool = False, **more: object,
) -> DataFrame:
    """Run one of an experiment's filters over some scans, and return its trajectories.

    An array has rows of step, x, y; or with polar, of step, range, bearing.
    Further keywords are flags of `trajbench track`, such as plot="tracks.png".
    """
    import pandas

    layouts = ["step range bearing"] if polar else ["step x y", "step x", "step x y z"]
    words, given = arguments(experiment, set)
    with tempfile.TemporaryDirectory() as folder:
        words += flags({**more, "scans": file(scans, Path(folder, "scans.csv"), *layouts), "filter": filter, "format": "csv"})
        return pandas.read_csv(io.StringIO(call(["track", *words], given, quiet)), float_precision="round_trip")
