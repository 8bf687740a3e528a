"""These test the installed package."""

import os
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import trajbench

ONE = {"target": [{"state": np.array([0, 900, 5, 0])}], "scenario": {"steps": 9}, "clutter": {"rate": 0}, "detection": {"pd": 1}, "runs": 3}
ONE["birth"] = [{"weight": 0.1, "broad": True, "speed_std": 5}]


def test_run_gives_the_rows_of_the_files(tmp_path, capsys):
    results = trajbench.run("lowpd", runs=3, out=tmp_path, set={"detection.pd": 0.9})
    assert "Computed" in capsys.readouterr().err and "BG-U-TPHD" in repr(results)
    assert np.allclose(results.summary.tm, pd.read_csv(tmp_path / "summary.csv").tm) and len(results.summary) == 6
    assert len(trajbench.read(tmp_path).runs) == 18 and len(results.curves) == 600


def test_a_dict_keeps_its_text_and_its_relative_paths(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.csv").write_text("step,track,x,y\n1,1,0,9\n2,1,0,9\n")
    names = ["NA", "007", '=<b>"é\\']
    results = trajbench.run({
        "runs": 2, "scenario": {"truth_file": Path("t.csv"), "steps": 2}, "birth": [{"weight": 1, "broad": True, "speed_std": 1}],
        "filter": [{"name": name, "kind": "tpmb"} for name in names], "sweep": {"tracking.L": range(1, 2)},
    })
    assert list(results.summary["filter"]) == names and "<b>" not in results._repr_html_()


def test_errors_and_warnings_are_the_programs():
    with pytest.raises(trajbench.TrajbenchError, match='did you mean "clutter.rate"') as caught:
        trajbench.run({"extends": "lowpd", "clutter": {"rat": 1}})
    assert caught.value.status == 2
    with pytest.raises(trajbench.TrajbenchError, match="clutter.rate: is None"):
        trajbench.run({"clutter": {"rate": None}})
    with pytest.raises(trajbench.TrajbenchError, match="shape"):
        trajbench.score([[1, 2]], [])
    with pytest.warns(trajbench.TrajbenchWarning, match="no effect"):
        trajbench.run("scenario1", runs=1, set={"filter[1].beta_prior": [1, 1]})


def test_score_takes_each_form(tmp_path):
    truth = np.array([[1, 1, 0, 0], [2, 1, 0, 0.0]])
    estimate = pd.DataFrame({"step": [1, 2, 3], "track": "a", "x": 3, "y": 4})
    estimate.to_csv(tmp_path / "e.csv", index=False)
    for form in estimate, estimate.values.tolist(), tmp_path / "e.csv", estimate.set_index(["step", "track"]):
        assert trajbench.score(truth, form, c=20).distance == pytest.approx((25 + 25 + 200) ** 0.5)
    assert trajbench.score(truth, []).missed == 100
    assert list(trajbench.score(truth, estimate, gospa=True).steps.gospa[:2]) == [5, 5]


def test_track_follows_a_line_in_either_sensor():
    steps = np.arange(1, 21)
    truth = np.column_stack([steps, 0 * steps, 250 + 3 * steps, 750 + 0 * steps])
    polar = np.column_stack([steps, np.hypot(truth[:, 2], truth[:, 3]), np.arctan2(truth[:, 3], truth[:, 2])])
    for scans, name in (truth[:, [0, 2, 3]], "leaderboard"), (polar, "swerving"):
        changes = {"scenario.steps": 20, "sweep.detection.pd": [0.9]}
        tracks = trajbench.track(scans, name, "TPMB", polar=name == "swerving", set=changes)
        assert trajbench.score(truth, tracks).distance < 5


def test_serve_takes_labels_arrays_and_chatter(tmp_path):
    (tmp_path / "echo.py").write_text("""
import numpy, trajbench
class Echo:
    def __init__(self, start):
        self.shift = start["options"]["shift"]
    def step(self, step, measurements):
        print("chatter")
        return {("a", 1): numpy.array(measurements[0]).reshape(2, 1) + self.shift}
trajbench.serve(Echo)
""")
    results = trajbench.run(ONE, add=[trajbench.external(str(shift), tmp_path / "echo.py", shift=shift) for shift in (0, 50)])
    assert results.summary.tm[0] < 3 and results.summary.tm[1] == pytest.approx(10) and all(results.summary.unsmoothed)


@pytest.mark.skipif(os.name == "nt", reason="needs signals")
@pytest.mark.parametrize("send", ["kill", "killpg"])
def test_ctrl_c_leaves_no_process(tmp_path, send):
    (tmp_path / "slow.py").write_text("""
import os, time
open("new", "w").write(f"{os.getpid()} {os.getppid()}")
os.rename("new", "pids")
time.sleep(100)
""")
    script = "import trajbench as t; t.run('scenario1', workers=1, set={'filter': [t.external('a', 'slow.py')]})"
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=tmp_path, start_new_session=True, stderr=subprocess.PIPE, text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as python:
        while not (tmp_path / "pids").exists() and python.poll() is None:
            time.sleep(0.05)
        getattr(os, send)(python.pid, signal.SIGINT)
        assert "KeyboardInterrupt" in python.communicate(timeout=30)[1]
    for pid in (tmp_path / "pids").read_text().split():
        with pytest.raises(ProcessLookupError):
            os.kill(int(pid), 0)


def test_score_takes_measures_and_an_empty_set(tmp_path):
    truth = [[1, 1, 0, 0, 0], [2, 1, 0, 0, 0]]
    pd.DataFrame(truth, columns="step track x y z".split()).to_csv(tmp_path / "t.csv", index=False)
    with pytest.warns(trajbench.TrajbenchWarning):
        found = trajbench.score(truth, [[1, 7, 0, 3, 4]], measures=["completeness", "position_rmse", "nees"])
        assert trajbench.score(truth, []).missed == trajbench.score(tmp_path / "t.csv", []).missed == trajbench.score([], truth).false == 100
    assert found.measures == {"completeness": 0.5, "position_rmse": 5, "nees": None}


def test_from_scans_to_a_paper(tmp_path):
    truth, scans = trajbench.simulate(ONE | {"filter": [{"name": "o", "kind": "tpmb"}]}, runs=3)
    assert len(scans) == len(truth) == 27
    scans.assign(track=1).to_csv(tmp_path / "tracks.csv", index=False)
    entries = [{"name": "raw", "kind": "recorded", "file": tmp_path / "tracks.csv"}, {"name": "o", "kind": "oracle"}]
    results = trajbench.run(ONE, add=entries)
    squares = ((scans.x - truth.x) ** 2 + (scans.y - truth.y) ** 2).groupby(scans.run).cumsum() / scans.step
    assert results.summary.tm[0] == pytest.approx(np.sqrt(squares.groupby(scans.step).mean()).mean()) and list(results.summary.offline) == [1, 0]
    assert ">Mine<" in trajbench.plot(results, tmp_path / "f.svg", labels={"raw": "Mine"}, y=(0, 5), bands=False, width="8cm").read_text()
    assert len(trajbench.compare(results, trajbench.run(ONE, add=entries[1:])).summary) == 3
    assert "files/tracks.csv" in zipfile.ZipFile(trajbench.bundle(results, tmp_path / "b.zip")).namelist()


def test_a_failure_with_no_folder_promises_nothing():
    with pytest.raises(trajbench.TrajbenchError, match="No runs are kept"):
        trajbench.run(ONE, add=[{"name": "a", "kind": "external", "command": [sys.executable, "-c", "raise SystemExit(3)"]}])


def test_keywords_of_track_have_their_effect():
    world, scans = ONE | {"filter": [{"name": "a", "kind": "tpmb"}]}, [[k, 5 * k, 900] for k in range(3, 10)]
    assert list(trajbench.track(scans, world, "a", format="jsonl").step) == list(range(1, 10))
    assert 1 in set(trajbench.track(scans, world, "a", all_steps=True).step)
    assert 1 not in set(trajbench.track(scans, world, "a").step)
    with pytest.raises(trajbench.TrajbenchError, match="format"):
        trajbench.track(scans, world, "a", format="xml")
    with pytest.raises(trajbench.TrajbenchError, match="polar"):
        trajbench.track(pd.DataFrame(scans, columns=["step", "x", "y"]), world, "a", polar=True)


def test_keywords_of_score_have_their_effect():
    truth, estimate = [[1, 1, 0, 0], [2, 1, 0, 0]], [[1, 1, 3, 0], [2, 1, 4, 0]]
    for steps in (1, 20), np.array([1, 20]):
        found = trajbench.score(truth, estimate, measures=["gospa"], steps=steps, average="rms")
        assert found.measures["gospa"] == pytest.approx((25 / 20) ** 0.5)
    with pytest.raises(trajbench.TrajbenchError, match="format"):
        trajbench.score(truth, estimate, format="table")


def test_no_keyword_hides_another():
    a, b, c = ({"name": name, "kind": "gnn"} for name in "abc")
    results = trajbench.run(ONE | {"add_filter": [a]}, add=[b], set={"add_filter": c})
    assert list(results.summary["filter"]) == ["a", "b", "c"]
    with pytest.warns(trajbench.TrajbenchWarning, match="runs=1 overrides"):
        trajbench.simulate("lowpd", set={"runs": 2})
    with pytest.warns(trajbench.TrajbenchWarning, match="timeout only goes to"):
        trajbench.external("a", "a.py", timeout=60)
