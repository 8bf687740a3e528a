"""Runs an experiment, and reads its results."""

from __future__ import annotations

import html
import os
import re
import sys
import tempfile
import warnings
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Callable, Mapping, Sequence

from ._command import TrajbenchError, TrajbenchWarning, call, flags
from ._experiment import Experiment, PathLike, arguments, warn_of_overrides
from ._send import command_for

if TYPE_CHECKING:
    from pandas import DataFrame


class Report:
    """A folder with tables and a report. In a notebook it shows the report."""

    def __init__(self, folder: PathLike, text: str = "", scratch: object = None) -> None:
        self.folder = Path(folder).absolute()
        self.report = self.folder / "report.html"
        self._text, self._scratch = text, scratch
        if not self.report.exists():
            raise TrajbenchError(f"{self.folder} has no report: give the folder of a finished experiment")

    def table(self, name: str) -> DataFrame:
        """Return the rows of NAME.csv."""
        import pandas

        text = dict.fromkeys(["filter", "filter_a", "filter_b", "better", "experiment", "sensor"], str)
        rows = pandas.read_csv(self.folder / f"{name}.csv", dtype=text, keep_default_na=False, na_values="", float_precision="round_trip")
        for column in text.keys() & set(rows):  # undo the guard against a spreadsheet's formulas
            rows[column] = rows[column].fillna("").str.replace(r"^'(?=\s*[=+@-])", "", regex=True)
        return rows

    def __fspath__(self) -> str:
        return str(self.folder)

    def _repr_html_(self) -> str:
        page = self.report.read_text(encoding="utf-8").replace("<nav>", "<nav hidden>")  # A frame's links leave it.
        return f'<iframe sandbox srcdoc="{html.escape(page)}" style="width: 100%; height: 45rem; border: 0"></iframe>'


class Results(Report):
    """An experiment's result folder."""

    @cached_property
    def summary(self) -> DataFrame:
        return self.table("summary")

    @cached_property
    def curves(self) -> DataFrame:
        return self.table("curves")

    @cached_property
    def paired(self) -> DataFrame:
        return self.table("paired")

    @cached_property
    def runtime(self) -> DataFrame:
        return self.table("runtime")

    @cached_property
    def runs(self) -> DataFrame:
        return self.table("runs")

    @cached_property
    def effects(self) -> DataFrame:
        return self.table("effects")

    def __repr__(self) -> str:
        return self._text.rstrip() or str(self.summary)


def read(folder: PathLike) -> Results:
    """Open the results in a folder."""
    return Results(folder)


def entry_for(name: str, options: dict[str, object], fuses: bool) -> dict[str, Any]:
    """Return an entry without its command. Every keyword is an option, even one that is named as an entry's key is."""
    for key in sorted(options.keys() & {"timeout", "watch", "dir"}):
        message = f"{name}: {key} only goes to the tracker's options: for the entry's key, use dict(entry, {key}=...)"
        warnings.warn(message, TrajbenchWarning, stacklevel=3)
    entry: dict[str, Any] = {"name": name, "kind": "external", "options": options}
    protocol = options.get("protocol", 2 if fuses else 1)
    if protocol not in (1, 2):
        message = f"{name}: protocol={protocol!r} only goes to the tracker's options: the protocols are 1 and 2"
        warnings.warn(message, TrajbenchWarning, stacklevel=3)
    if protocol == 2 or fuses and protocol != 1:
        entry["protocol"] = 2
    return entry


def external(name: str, script: PathLike | Callable[..., Any], **options: object) -> dict[str, Any]:
    """Return the filter entry that runs a tracker with this interpreter.

    The tracker is a script that calls serve, or else the class itself. A class with
    the method fuse speaks protocol 2, and so does a script that is given protocol=2.
    """
    entry = entry_for(name, options, hasattr(script, "fuse"))
    if isinstance(script, (str, os.PathLike)):
        path = Path(script).absolute()
        return {**entry, "command": [sys.executable, path.name], "dir": str(path.parent)}
    if not callable(script):
        raise TrajbenchError(f"{name}: the tracker is a {type(script).__name__}: give its class, or the path of its script")
    return {**entry, **command_for(script, "trajbench")}


def entries(given: Any) -> list[Any]:
    return [given] if isinstance(given, Mapping) else list(given)


def run(
    experiment: Experiment, *, runs: int | None = None, out: PathLike | None = None, seed: int | None = None,
    add: Sequence[Mapping[str, Any]] = (), set: Mapping[str, Any] | None = None,
    workers: int | None = None, replace: bool = False, quiet: bool = False,
) -> Results:
    """Run a shipped experiment, a TOML file, or a dict with the same keys.

    add enters further filters, and set changes dotted keys. Without out, the
    results last only as long as the object that is returned.
    """
    scratch = None
    if out is None:
        scratch = tempfile.TemporaryDirectory(prefix="trajbench-")
        out = scratch.name
    warn_of_overrides(set, runs=runs, seed=seed)
    changes = dict(set or {})
    if add:
        added = [*entries(add), *entries(changes.pop("add_filter", ()))]
        changes = {"add_filter": added, **changes}
    words, given = arguments(experiment, changes)
    words += flags({"runs": runs, "seed": seed, "workers": workers, "replace": replace, "out": os.fspath(out)})
    try:
        return Results(out, call(words, given, quiet), scratch)
    except BaseException as problem:
        if scratch:
            scratch.cleanup()
        if scratch and isinstance(problem, TrajbenchError):
            problem.args = (re.sub(r"\d+ of \d+ runs are saved in .*", "No runs are kept: give out=FOLDER to be able to resume", str(problem)),)
        raise
