"""Makes a paper's figures and tables from stored results."""

from __future__ import annotations

import os
import tempfile
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Mapping, Sequence

from ._command import call, flags
from ._experiment import PathLike, toml
from ._run import Report

if TYPE_CHECKING:
    from pandas import DataFrame


def plot(
    results: PathLike, out: PathLike, figure: str | None = None, *,
    filters: Sequence[str] = (), labels: Mapping[str, str] | None = None, set: Mapping[str, Any] | None = None, **more: object,
) -> Path:
    """Redraw a figure of some results, or of their folder, as a .pdf, .svg, .png or .tex file.

    Further keywords are flags of `trajbench plot`, such as width="3.5in", font_size=8, y=(0, 8) or bands=False.
    """
    words = [f"-filter={name}" for name in ([filters] if isinstance(filters, str) else filters)]
    words += [f"-label={name}={text}" for name, text in (labels or {}).items()]
    words += [f"-set={key}={toml(value, key)}" for key, value in (set or {}).items()]
    call(["plot", *words, *flags({**more, "figure": figure, "out": os.fspath(out)}), "--", os.fspath(results)], quiet=True)
    return Path(out).absolute()


class Comparison(Report):
    """One table across several experiments."""

    @cached_property
    def summary(self) -> DataFrame:
        """The rows of compare.csv."""
        return self.table("compare")

    def __repr__(self) -> str:
        return self._text.rstrip()


def compare(*results: PathLike | Sequence[PathLike], out: PathLike | None = None, rank_by: str | None = None) -> Comparison:
    """Compare several results, or their folders. Without out, the comparison lasts only as long as the object."""
    folders = [os.fspath(one) for item in results for one in ([item] if isinstance(item, (str, os.PathLike)) else item)]
    scratch = None
    if out is None:
        scratch = tempfile.TemporaryDirectory(prefix="trajbench-")
        out = scratch.name
    return Comparison(out, call(["compare", *flags({"out": os.fspath(out), "rank_by": rank_by}), "--", *folders], quiet=True), scratch)


def bundle(results: PathLike, out: PathLike) -> Path:
    """Write the .zip file from which a reviewer can repeat some results."""
    call(["bundle", *flags({"out": os.fspath(out)}), "--", os.fspath(results)], quiet=True)
    return Path(out).absolute()
