"""Runs an experiment, and reads its results."""

from __future__ import annotations

import html
import os
import sys
import tempfile
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Mapping, Sequence

from ._command import TrajbenchError, call, flags
from ._experiment import Experiment, PathLike, arguments

if TYPE_CHECKING:
    from pandas import DataFrame


class Results:
    """A result folder. In a notebook it shows its report."""

    def __init__(self, folder: PathLike, text: str = "", scratch: object = None) -> None:
        self.folder = Path(folder).absolute()
        self.report = self.folder / "report.html"
        self._text, self._scratch = text, scratch
        if not self.report.exists():
            raise TrajbenchError(f"{self.folder} has no report: give the folder of a finished experiment")

    def table(self, name: str) -> DataFrame:
        """Return the rows of NAME.csv."""
        import pandas

        text = dict.fromkeys(["filter", "filter_a", "filter_b", "better"], str)
        rows = pandas.read_csv(self.folder / f"{name}.csv", dtype=text, keep_default_na=False, na_values="", float_precision="round_trip")
        for column in text.keys() & set(rows):  # undo the guard against a spreadsheet's formulas
            rows[column] = rows[column].fillna("").str.replace(r"^'(?=\s*[=+@-])", "", regex=True)
        return rows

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

    def __repr__(self) -> str:
        return self._text.rstrip() or str(self.summary)

    def _repr_html_(self) -> str:
        page = self.report.read_text(encoding="utf-8").replace("<nav>", "<nav hidden>")  # a frame's links leave it
        return f'<iframe sandbox srcdoc="{html.escape(page)}" style="width: 100%; height: 45rem; border: 0"></iframe>'


def read(folder: PathLike) -> Results:
    """Open the results in a folder."""
    return Results(folder)


def external(name: str, script: PathLike, **options: object) -> dict[str, Any]:
    """Return the filter entry that runs a Python script, with this interpreter."""
    path = Path(script).absolute()
    return {"name": name, "kind": "external", "command": [sys.executable, path.name], "dir": str(path.parent), "options": options}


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
    words, given = arguments(experiment, {**({"add_filter": add} if add else {}), **(set or {})})
    words += flags({"runs": runs, "seed": seed, "workers": workers, "replace": replace, "out": os.fspath(out)})
    return Results(out, call(words, given, quiet), scratch)
