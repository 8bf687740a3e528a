"""Names what a tracker is told, and Stone Soup's models cannot hold."""

from __future__ import annotations

import math

from ._models import Models
from ._sensors import Sensor


def ignored(models: Models, has_own_model: bool) -> list[str]:
    """Return the warnings for a tracker that is built on some models."""
    parts = ["the motion's modes"] if models.start["model"]["motion"].get("modes") else []
    for sensor in models.sensors.values():
        if keys := ignored_keys(sensor, models, has_own_model):
            parts.append(f"{', '.join(keys)} of the sensor {sensor.name!r}")
    advice = "the tracker does without, unless it reads models.start"
    return [f"the Stone Soup adapter ignores {part}: {advice}" for part in parts]


def ignored_keys(sensor: Sensor, models: Models, has_own_model: bool) -> list[str]:
    told, clutter = sensor.told, sensor.told["clutter"]
    is_ignored = {
        "std_by_range": told.get("std_by_range") and (has_own_model or not sensor.scales_noise()),
        "starts_tracks": not told.get("starts_tracks", True),
        "limited": told.get("sensor", told)["limited"],  # Protocol 1 has it in a table.
        "the beam (scan_period)": told.get("scan_period"),
        "pd_by_range": told.get("pd_by_range"),
        "the separate pd": sensor.pd != models.pd,
        "the separate clutter density": not math.isclose(sensor.clutter_density, models.clutter_density),
        "the schedule of clutter.rate": len({change["rate"] for change in clutter["rates"]}) > 1,
        "clutter.hotspots": clutter["hotspots"],
        "clutter.count": clutter["count"] not in ("", "poisson"),
        "clutter.uniform_in": clutter.get("uniform_in") == "space" and not told["H"],
    }
    return [key for key, found in is_ignored.items() if found]
