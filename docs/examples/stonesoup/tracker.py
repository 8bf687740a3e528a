"""Stone Soup's GNN and JPDA trackers, as filters of trajbench."""

from typing import Any

from stonesoup.dataassociator.neighbour import GNNWith2DAssignment
from stonesoup.dataassociator.probability import JPDA
from stonesoup.deleter.time import UpdateTimeStepsDeleter
from stonesoup.hypothesiser.distance import DistanceHypothesiser
from stonesoup.hypothesiser.probability import PDAHypothesiser
from stonesoup.initiator.simple import MultiMeasurementInitiator
from stonesoup.measures import Mahalanobis
from stonesoup.predictor.kalman import ExtendedKalmanPredictor
from stonesoup.tracker.simple import MultiTargetMixtureTracker, MultiTargetTracker
from stonesoup.updater.kalman import ExtendedKalmanUpdater

from trajbench.stonesoup import Models, serve


def build(models: Models) -> Any:
    predictor, updater = ExtendedKalmanPredictor(models.transition), ExtendedKalmanUpdater(models.measurement)
    nearest = GNNWith2DAssignment(DistanceHypothesiser(predictor, updater, Mahalanobis(), missed_distance=models.options.get("gate", 4)))
    parts = {
        "detector": None, "updater": updater, "deleter": UpdateTimeStepsDeleter(models.options.get("misses", 3)),
        "initiator": MultiMeasurementInitiator(
            prior_state=models.prior, measurement_model=models.measurement, deleter=UpdateTimeStepsDeleter(2),
            data_associator=nearest, updater=updater, min_points=models.options.get("confirm", 3)),
    }
    if models.options.get("jpda"):
        chances = PDAHypothesiser(predictor, updater, clutter_spatial_density=models.clutter_density, prob_detect=models.pd, prob_gate=0.9999)
        return MultiTargetMixtureTracker(data_associator=JPDA(chances), **parts)
    return MultiTargetTracker(data_associator=nearest, **parts)


if __name__ == "__main__":
    serve(build)
