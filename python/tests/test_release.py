"""Holds the package to the interface of releases 3a6444b and 2c510f5."""

import inspect
import re
import subprocess
import sys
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
    "simulate": ("experiment runs=1", "seed=None set=None out=None quiet=True"),
    "plot": ("results out figure=None", "filters=() labels=None set=None"),
    "compare": ("results", "out=None rank_by=None"),
    "bundle": ("results out", ""),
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
    assert {*SIGNATURES, "Comparison", "Fuser", "Simulation", "Tracker", "TrajbenchWarning"} <= set(trajbench.__all__)


def test_released_tables_keep_their_values():
    results = trajbench.run(RELEASE / "population.toml", quiet=True)
    for name in "summary", "curves", "runs":
        expected = pd.read_csv(RELEASE / "expected" / "population" / f"{name}.csv")
        pd.testing.assert_frame_equal(getattr(results, name)[expected.columns], expected, check_dtype=False, atol=1e-6)
    assert "difference" in results.paired and "filter_ms" in results.runtime
    assert results.report == results.folder / "report.html" and len(results.table("summary")) == 3


def test_released_classes_keep_their_scores(tmp_path):
    release = RELEASE.with_name("release-3")
    subprocess.run([sys.executable, release / "study.py", tmp_path], check=True)
    for name in "summary", "curves", "runs":
        expected = pd.read_csv(release / "expected" / "classes" / f"{name}.csv")
        pd.testing.assert_frame_equal(trajbench.read(tmp_path).table(name)[expected.columns], expected, check_dtype=False, atol=1e-6)


def test_the_package_has_the_programs_version():
    version = re.search(r'^version = "(.*)"', (Path(__file__).parents[1] / "pyproject.toml").read_text(), re.M)[1]
    assert call(["-version"]).startswith("trajbench " + version)
