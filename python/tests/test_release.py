"""Holds the package to the interface of release 3a6444b."""

import inspect
import re
from pathlib import Path

import pandas as pd
import pytest

import trajbench
from trajbench._command import call

RELEASE = Path(__file__).parents[2] / "engine" / "testdata" / "release-2"

# Parameters after * may only be named, so their order is free.
SIGNATURES = {
    "run": ("experiment", "runs=None out=None seed=None add=() set=None workers=None replace=False quiet=False"),
    "read": ("folder", ""),
    "external": ("name script", ""),
    "score": ("truth estimate c=10 p=2 gamma=1", "quiet=False"),
    "track": ("scans experiment filter=None", "polar=False set=None quiet=False"),
    "serve": ("make", ""),
    "Results": ("folder", ""),
    "Score": ("distance localization missed false switch ospa2=None steps=None", ""),
    "TrajbenchError": ("message status=2", ""),
}


@pytest.mark.parametrize("name", SIGNATURES)
def test_released_calls_still_bind(name):
    positional, named = (text.split() for text in SIGNATURES[name])
    parameters = inspect.signature(getattr(trajbench, name)).parameters.values()
    now = [p.name if p.default is p.empty else f"{p.name}={p.default}" for p in parameters if p.kind != p.VAR_KEYWORD]
    assert now[:len(positional)] == positional and set(named) <= set(now)
    assert all("=" in added for added in now[len(positional):])


def test_released_names_remain():
    assert {*SIGNATURES, "Tracker", "TrajbenchWarning"} <= set(trajbench.__all__)


def test_released_tables_keep_their_values():
    results = trajbench.run(RELEASE / "population.toml", quiet=True)
    for name in "summary", "curves", "runs":
        expected = pd.read_csv(RELEASE / "expected" / "population" / f"{name}.csv")
        pd.testing.assert_frame_equal(getattr(results, name)[expected.columns], expected, check_dtype=False, atol=1e-6)
    assert "difference" in results.paired and "filter_ms" in results.runtime
    assert results.report == results.folder / "report.html" and len(results.table("summary")) == 3


def test_the_package_has_the_programs_version():
    version = re.search(r'^version = "(.*)"', (Path(__file__).parents[1] / "pyproject.toml").read_text(), re.M)[1]
    assert call(["-version"]).startswith("trajbench " + version)
