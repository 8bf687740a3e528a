"""Scores and tracks a user's own data."""

from __future__ import annotations

import io
import json
import os
import re
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Mapping, NamedTuple, Union

from ._command import TrajbenchError, call, flags
from ._experiment import Experiment, PathLike, arguments, warn_of_overrides

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from pandas import DataFrame

Rows = Union[PathLike, "DataFrame", "ArrayLike"]


@dataclass(frozen=True)
class Score:
    """The trajectory metric. The four parts sum to distance ** p. ospa2 and steps need gospa=True.

    measures has those that were asked for by name. One that cannot be had is None.
    """

    distance: float
    localization: float
    missed: float
    false: float
    switch: float
    ospa2: float | None = None
    steps: DataFrame | None = None
    measures: dict[str, float | None] = field(default_factory=dict, hash=False)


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


def width(rows: Rows) -> int:
    """Return how many of step, track, x, y and z some rows have, or 0 for a file or for no rows."""
    import numpy

    table: Any = rows
    if isinstance(rows, (str, os.PathLike)) or len(table) == 0:
        return 0
    names = {str(name).lower() for name in getattr(table, "columns", ())}
    return 2 + len(names & set("xyz")) if "x" in names else int(numpy.array(table, dtype=object).shape[-1])


def score(truth: Rows, estimate: Rows, c: float = 10, p: float = 2, gamma: float = 1, *, quiet: bool = False, **more: object) -> Score:
    """Compare two sets of trajectories: files, DataFrames, or arrays with rows of step, track, x, y.

    Further keywords are flags of `trajbench score`, such as measures=["gospa", "hota"] or step_length=10.
    """
    import pandas

    if more.get("format") not in (None, "json"):
        raise TrajbenchError(f"format: is {more['format']!r}, but score returns a Score: leave it out")
    layouts = ["step track x y", "step track x", "step track x y z"]
    layouts.sort(key=lambda layout: len(layout.split()) != (width(truth) or width(estimate)))  # An empty set takes the first.
    with tempfile.TemporaryDirectory() as folder:
        files = {name: file(rows, Path(folder, name + ".csv"), *layouts) for name, rows in (("truth", truth), ("estimate", estimate))}
        if isinstance(truth, (str, os.PathLike)) and not isinstance(estimate, (str, os.PathLike)) and not width(estimate):
            Path(files["estimate"]).write_text("")  # which fits a truth of any size
        found = json.loads(call(["score", *flags({**more, **files, "c": c, "p": p, "gamma": gamma, "format": "json"})], quiet=quiet))
    if "steps" in found:
        found["steps"] = pandas.DataFrame(found["steps"])
    own = {name: found.pop(name) for name in ("distance", "localization", "missed", "false", "switch", "steps") if name in found}
    return Score(**own, ospa2=found.get("ospa2"), measures=found)


def track(
    scans: Rows, experiment: Experiment, filter: str | None = None, *,
    polar: bool = False, set: Mapping[str, Any] | None = None, quiet: bool = False, **more: object,
) -> DataFrame:
    """Run one of an experiment's filters over some scans, and return its trajectories.

    An array has rows of step, x, y; or with polar, of step, range, bearing.
    Further keywords are flags of `trajbench track`, such as plot="tracks.png".
    With format="jsonl", the result has a row for each step, with that step's whole estimate.
    """
    import pandas

    layouts = ["step range bearing"] if polar else ["step x y", "step x", "step x y z"]
    words, given = arguments(experiment, set)
    warn_of_overrides(set, seed=more.get("seed"))
    with tempfile.TemporaryDirectory() as folder:
        path = file(scans, Path(folder, "scans.csv"), *layouts)
        if polar and more.get("columns") is None:
            check_polar(path)
        text = call(["track", *words, *flags({**more, "scans": path, "filter": filter})], given, quiet)
    if more.get("format") == "jsonl":
        return pandas.DataFrame(json.loads(line) for line in text.splitlines())
    return pandas.read_csv(io.StringIO(text), float_precision="round_trip")


def check_polar(path: str) -> None:
    """Refuse scans that would be read as positions in spite of polar, which only names the columns of an array."""
    if not os.path.isfile(path):
        return  # The program says so.
    with open(path, errors="replace") as lines:
        names = re.findall(r"\b[a-z]\w*", lines.readline().lower())
    if not names or "x" in names and "range" not in names:
        raise TrajbenchError("polar: the scans have no columns range and bearing: name them so, or leave polar out")


class Simulation(NamedTuple):
    """The rows of truth.csv and scans.csv, each with a column run."""

    truth: DataFrame
    scans: DataFrame


def simulate(
    experiment: Experiment, runs: int = 1, *,
    seed: int | None = None, set: Mapping[str, Any] | None = None, out: PathLike | None = None, quiet: bool = True,
) -> Simulation:
    """Return the truth and the scans of an experiment's first runs. With out, the two files are kept there.

    To train a network, give another seed than that of the experiment in which it is scored.
    """
    import pandas

    words, given = arguments(experiment, set)
    warn_of_overrides(set, runs=runs, seed=seed)
    with tempfile.TemporaryDirectory() as scratch:
        folder = os.fspath(scratch if out is None else out)
        call(["simulate", *words, *flags({"runs": runs, "seed": seed, "out": folder})], given, quiet)
        return Simulation(*(
            pandas.read_csv(Path(folder, name), dtype={"sensor": str}, keep_default_na=False, na_values="", float_precision="round_trip")
            for name in ("truth.csv", "scans.csv")
        ))
