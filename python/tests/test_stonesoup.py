"""These need Stone Soup, and are skipped without it."""

import json
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest

import trajbench

pytest.importorskip("stonesoup", reason="Stone Soup is not installed")

from stonesoup.types.state import State  # noqa: E402

from trajbench.stonesoup import Models  # noqa: E402
from trajbench.stonesoup._adapter import Adapter  # noqa: E402
from trajbench.stonesoup._ignored import ignored  # noqa: E402

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "stonesoup" / "tracker.py"
BLIND = {"name": "blind", "kind": "tpmb", "assumed_births": [{"weight": 0, "broad": True, "speed_std": 1}]}
SHORT = {"scenario.steps": 45, "clutter.rate": 1, "metric.measures": ["gospa", "nees"]}

OWN = """
import numpy as np
from stonesoup.dataassociator.neighbour import GNNWith2DAssignment
from stonesoup.deleter.time import UpdateTimeStepsDeleter
from stonesoup.hypothesiser.distance import DistanceHypothesiser
from stonesoup.initiator.simple import MultiMeasurementInitiator
from stonesoup.measures import Mahalanobis
from stonesoup.models.measurement.linear import LinearGaussian
from stonesoup.models.transition.linear import CombinedLinearGaussianTransitionModel, ConstantVelocity
from stonesoup.predictor.kalman import KalmanPredictor
from stonesoup.tracker.simple import MultiTargetTracker
from stonesoup.types.state import GaussianState
from stonesoup.updater.kalman import KalmanUpdater
from trajbench.stonesoup import serve

class Batch(MultiTargetTracker):
    def __next__(self):
        return [next(self.detector_iter) for _ in range(3)]

def build(models):
    fault = models.options.get("fault")
    sensor = models.measurement if fault == "mixed" else LinearGaussian(4, (0, 1) if fault == "mapping" else (0, 2), np.eye(2))
    predictor, updater = KalmanPredictor(CombinedLinearGaussianTransitionModel([ConstantVelocity(0.01)] * 2)), KalmanUpdater(sensor)
    nearest = GNNWith2DAssignment(DistanceHypothesiser(predictor, updater, Mahalanobis(), missed_distance=4))
    prior = GaussianState([100, 0, 100, 0], np.diag([150 ** 2, 1, 150 ** 2, 1]))
    initiator = MultiMeasurementInitiator(prior, UpdateTimeStepsDeleter(2), nearest, updater, sensor, min_points=3)
    return (Batch if fault == "batch" else MultiTargetTracker)(initiator, UpdateTimeStepsDeleter(3), None, nearest, updater)
serve(build)
"""


def told(folder, experiment, changes):
    """Return the start message of an experiment, and the messages of its steps."""
    script = "import json, sys\nfor line in sys.stdin:\n open('told', 'a').write(line); m = json.loads(line)\n" \
        " if 'step' in m: print(json.dumps({'step': m['step'], 'tracks': []}))"
    entry = {"name": "a", "kind": "external", "protocol": 2, "command": [sys.executable, "-c", script], "dir": folder}
    trajbench.run(experiment, runs=1, set={"filter": [entry], **changes})
    return [json.loads(line) for line in (folder / "told").read_text().splitlines()]


@pytest.mark.parametrize("world, kinds", [("meeting", "gnn jpda unscented particle phd"), ("swerving", "gnn jpda unscented")])
def test_each_tracker_follows_the_targets(world, kinds):
    entries = [trajbench.external(kind, EXAMPLE, kind=kind) for kind in kinds.split()]
    summary = trajbench.run(world, runs=2, set={"filter": [BLIND, *entries], **SHORT}).summary
    assert all(summary.gospa[1:] < 0.8 * summary.gospa[0]) and all(summary.nees[1:] > 0)


@pytest.mark.parametrize("world", ["two-radars", "uneven", "air"])
def test_real_sensors_reach_it(world):
    entries = [trajbench.external("gnn", EXAMPLE, protocol=2), {"name": "blind", "kind": "oracle"}]
    summary = trajbench.run(world, runs=1, set={"filter": entries, "metric.measures": ["completeness", "nees"]}).summary
    assert summary.completeness[0] > 0.6 and 0.3 < summary.nees[0] < 30


def test_its_own_state_order_gives_the_same_tracks(tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    entries = [trajbench.external("own", tmp_path / "own.py"), trajbench.external("ours", EXAMPLE)]
    summary = trajbench.run("meeting", runs=2, set={"filter": entries, **SHORT}).summary
    assert summary.tm[0] == pytest.approx(summary.tm[1], rel=1e-4) and summary.nees[0] == pytest.approx(summary.nees[1], rel=1e-4)


@pytest.mark.parametrize("fault, reason", [("mixed", "use your own for both"), ("mapping", "does not measure"), ("batch", "offline tracker")])
def test_what_would_be_misread_is_refused(tmp_path, fault, reason):
    (tmp_path / "own.py").write_text(OWN)
    with pytest.raises(trajbench.TrajbenchError, match=reason):
        trajbench.run("meeting", runs=1, set={"filter": [trajbench.external("own", tmp_path / "own.py", fault=fault)]})


def test_a_particle_tracker_repeats():
    changes = {"filter": [trajbench.external("p", EXAMPLE, kind="particle")], **SHORT}
    assert len({trajbench.run("meeting", runs=2, workers=workers, set=changes).summary.tm[0] for workers in (1, 2)}) == 1


def test_births_follow_their_schedule(tmp_path):
    models = Models(told(tmp_path, "meeting", {})[0])
    assert float(models.births[0].weight) == pytest.approx(3)
    models.weigh(2, 1)
    assert float(models.birth.weight) == pytest.approx(0.005)


@pytest.mark.parametrize("motion", ["cv", "cv-continuous", "ca", "ct"])
def test_the_transition_is_the_programs_over_any_interval(tmp_path, motion):
    start, *steps = told(tmp_path, {"birth": [{"weight": 1, "broad": True, "speed_std": 1} | ({"turn_std": 0.1} if motion == "ct" else {})], "target": []}, {
        "scenario.times": [0, 0.25, 5.25], "motion": {"model": motion, "accel_variance": 2} | ({"turn_variance": 0.1} if motion == "ct" else {})})
    models = Models(start)
    models.motion.even = False
    x = State(np.arange(models.layout.size) / 7)
    for step in steps:
        interval = timedelta(seconds=step["interval"])
        assert np.allclose(models.transition.covar(time_interval=interval), step["Q"])
        assert motion == "ct" or np.allclose(models.transition.matrix(time_interval=interval), step["F"])
    assert np.allclose(models.transition.function(x, time_interval=timedelta(0)), x.state_vector)


@pytest.mark.parametrize("measures", [
    "range bearing", "range bearing range_rate", "bearing", "range bearing elevation", "bearing elevation", "range_rate range bearing elevation", "x y z"])
def test_a_model_gives_what_a_moving_sensor_measured(tmp_path, measures):
    axes = 3 if "elevation" in measures or "z" in measures else 2
    state = [300, 400, 50][:axes] + [5, -3, 1][:axes]
    limits = {"range": [0, 2000], "bearing": [-3.14, 3.14], "elevation": [-1, 1]}
    sensor = {"measures": measures.split(), "std": [1e-7] * len(measures.split()), "coverage": [limits.get(name, [-900, 900]) for name in measures.split()]}
    if "x" not in measures:
        sensor.update(position=[10, -20, 5][:axes], velocity=[2, 7, 0.5][:axes], heading=0.4)
    world = {"sensor": [sensor], "target": [{"state": state}], "scenario": {"steps": 1, "dimensions": axes, "region": [[-900, 900]] * axes}}
    start, step = told(tmp_path, world, {"clutter.rate": 0, "detection.pd": 1})
    models, scan = Models(start), step["scans"][0]
    own = models.sensors[scan["sensor"]]
    expected = own.model(models.layout, models.layout, scan).function(State(np.array(state, float)))
    assert np.allclose(np.array(expected, float), np.array(own.vector(scan["measurements"][0]), float), atol=1e-5)


def radar(**keys):
    sensor = {"name": "a", "measures": ["range", "bearing"], "std": [2, 0.01], "coverage": [[0, 2000], [-3, 3]]}
    birth = {"weight": 0.1, "mean": [300, 400, 0, 0], "std": [9, 9, 3, 3]}
    target = {"state": [300, 400, 1, 0]}
    return {"sensor": [sensor | keys], "target": [target], "birth": [birth], "scenario": {"steps": 3}}


def test_a_detection_has_the_noise_of_its_range(tmp_path):
    start = told(tmp_path, radar(std_by_range=[[100, 1], [900, 5]]), {})[0]
    adapter = Adapter(lambda models: type("Idle", (list,), {})(), start)
    (detection,) = adapter.detections({**adapter.models.sensors["a"].pose, "sensor": "a", "measurements": [[500, 1]]})
    assert np.allclose(np.diag(detection.measurement_model.covar()), [0.03 ** 2, 6 ** 2])
    assert ignored(adapter.models, has_own_model=False) == []
    assert "std_by_range" in ignored(adapter.models, has_own_model=True)[0]


def test_what_the_adapter_ignores_is_a_warning():
    world = radar(limited=True, scan_period=4)
    world["sensor"] += radar(name="b", starts_tracks=False, detection={"pd": 0.5})["sensor"]
    with pytest.warns(trajbench.TrajbenchWarning) as caught:
        trajbench.run(world, runs=2, add=[trajbench.external("gnn", EXAMPLE, protocol=2)])
    first, second = (str(warning.message) for warning in caught if "adapter" in str(warning.message))
    assert "limited, the beam" in first and "starts_tracks, the separate pd" in second


def test_a_scripts_own_part_is_sent(tmp_path):
    own = OWN.replace("import serve", "import external").replace("serve(build)", """
import trajbench
from stonesoup.base import Property
Plain = UpdateTimeStepsDeleter
class UpdateTimeStepsDeleter(Plain):
    spare = Property(int, default=1)
    def check_for_deletion(self, track, **keywords):
        return self.spare == 1 and super().check_for_deletion(track, **keywords)
trajbench.run("meeting", runs=1, set={"filter": [external("own", build)], "scenario.steps": 45}, out="out")
""")
    (tmp_path / "own.py").write_text(own)
    first, again = (subprocess.run([sys.executable, "own.py"], cwd=tmp_path, capture_output=True) for _ in range(2))
    assert first.returncode == 0 and b"already stored" in again.stderr, (first.stderr, again.stderr)
