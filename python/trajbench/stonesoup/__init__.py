"""Runs a tracker of Dstl's Stone Soup as it is, on its own models or on those that are built from the experiment's."""

from __future__ import annotations

from typing import Any, Callable

from .. import _serve
from .._run import entry_for
from .._send import command_for
from ._adapter import Adapter
from ._models import Models

__all__ = ["Models", "external", "serve"]


def serve(build: Callable[[Models], Any]) -> None:
    """Serve the Stone Soup tracker that build makes for each run. Its detector is replaced by the experiment's scans."""
    _serve.serve(lambda start: Adapter(build, start))


def external(name: str, build: Callable[[Models], Any], **options: object) -> dict[str, Any]:
    """Return the filter entry that serves build, from a script or a notebook."""
    return {**entry_for(name, options, fuses=True), **command_for(build, __name__)}
