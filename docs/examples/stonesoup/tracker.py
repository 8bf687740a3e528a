"""Five of Stone Soup's trackers, as filters of trajbench. The option kind chooses one."""

from typing import Any

from stonesoup.dataassociator.neighbour import GNNWith2DAssignment
from stonesoup.dataassociator.probability import JPDA
from stonesoup.deleter.time import UpdateTimeStepsDeleter
from stonesoup.hypothesiser.distance import DistanceHypothesiser
from stonesoup.hypothesiser.gaussianmixture import GaussianMixtureHypothesiser
from stonesoup.hypothesiser.probability import PDAHypothesiser
from stonesoup.initiator.simple import GaussianParticleInitiator, MultiMeasurementInitiator
from stonesoup.measures import Mahalanobis
from stonesoup.mixturereducer.gaussianmixture import GaussianMixtureReducer
from stonesoup.predictor.kalman import ExtendedKalmanPredictor, UnscentedKalmanPredictor
from stonesoup.predictor.particle import ParticlePredictor
from stonesoup.resampler.particle import SystematicResampler
from stonesoup.tracker.pointprocess import PointProcessMultiTargetTracker
from stonesoup.tracker.simple import MultiTargetMixtureTracker, MultiTargetTracker
from stonesoup.updater.kalman import ExtendedKalmanUpdater, UnscentedKalmanUpdater
from stonesoup.updater.particle import ParticleUpdater
from stonesoup.updater.pointprocess import PHDUpdater

from trajbench.stonesoup import Models, serve


def build(models: Models) -> Any:
    options = models.options
    kind = options.get("kind", "jpda" if options.get("jpda") else "gnn")
    predictor, updater = ExtendedKalmanPredictor(models.transition), ExtendedKalmanUpdater(models.measurement)
    if kind == "unscented":
        predictor, updater = UnscentedKalmanPredictor(models.transition), UnscentedKalmanUpdater(models.measurement)
    if kind == "phd":
        return phd(models, predictor, updater)

    def nearest(predictor: Any, updater: Any) -> Any:
        return GNNWith2DAssignment(DistanceHypothesiser(predictor, updater, Mahalanobis(), missed_distance=options.get("gate", 4)))

    initiator = MultiMeasurementInitiator(
        prior_state=models.prior, measurement_model=models.measurement, deleter=UpdateTimeStepsDeleter(2),
        data_associator=nearest(predictor, updater), updater=updater, min_points=options.get("confirm", 3), skip_non_reversible=True)
    deleter = UpdateTimeStepsDeleter(options.get("misses", 3))
    if kind == "jpda":
        chances = PDAHypothesiser(predictor, updater, clutter_spatial_density=models.clutter_density, prob_detect=models.pd, prob_gate=0.9999)
        return MultiTargetMixtureTracker(initiator, deleter, None, JPDA(chances), updater)
    if kind == "particle":
        predictor, updater = ParticlePredictor(models.transition), ParticleUpdater(models.measurement, SystematicResampler())
        initiator = GaussianParticleInitiator(initiator, number_particles=options.get("particles", 500))
    return MultiTargetTracker(initiator, deleter, None, nearest(predictor, updater), updater)


def phd(models: Models, predictor: Any, updater: Any) -> Any:
    settings = models.start["settings"]
    gate = DistanceHypothesiser(predictor, updater, Mahalanobis(), missed_distance=models.options.get("gate", 5))
    return PointProcessMultiTargetTracker(
        detector=None, birth_component=models.birth, extraction_threshold=0.5,
        hypothesiser=GaussianMixtureHypothesiser(gate, order_by_detection=True),
        updater=PHDUpdater(updater, clutter_spatial_density=models.clutter_density, prob_detection=models.pd, prob_survival=settings["survival"]),
        reducer=GaussianMixtureReducer(prune_threshold=settings["prune"], merge_threshold=settings["absorb"]))


if __name__ == "__main__":
    serve(build)
