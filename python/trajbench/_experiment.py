"""Turns an experiment and its changes into the program's arguments."""

from __future__ import annotations

import datetime
import json
import os
import warnings
from typing import Any, Mapping, Union

from ._command import TrajbenchError, TrajbenchWarning

PathLike = Union[str, "os.PathLike[str]"]
Experiment = Union[PathLike, Mapping[str, Any]]


def toml(value: object, key: str) -> str:
    """Write a value on one line. The standard library can only read TOML."""
    if hasattr(value, "tolist"):  # from NumPy or pandas
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, (str, bool)):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, (int, float)):
        return repr(value)
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, Mapping):
        return "{" + ", ".join(pairs(value, key + ".")) + "}"
    if isinstance(value, (list, tuple, range)):
        return "[" + ", ".join(toml(item, key) for item in value) + "]"
    raise TrajbenchError(f"{key}: is {value!r}, but must be text, a number, a list or a dict")


def pairs(table: Mapping[Any, Any], prefix: str = "") -> list[str]:
    return [f"{toml(str(key), prefix)} = {toml(value, prefix + str(key))}" for key, value in table.items()]


def warn_of_overrides(changes: Mapping[str, Any] | None, **keywords: object) -> None:
    """Warn of a key in set that a keyword of the same name overrides."""
    for key, value in keywords.items():
        if changes and value is not None and changes.get(key, value) != value:
            message = f"set has {key} = {changes[key]}, but the keyword {key}={value} overrides it: give only that"
            warnings.warn(message, TrajbenchWarning, stacklevel=3)


def arguments(experiment: Experiment, changes: Mapping[str, Any] | None) -> tuple[list[str], str]:
    """Return the flags, and the text for standard input."""
    sets = [f"-set={key}={toml(value, key)}" for key, value in (changes or {}).items()]
    if isinstance(experiment, Mapping):
        return ["-exp=-", *sets], "\n".join(pairs(experiment))
    return ["-exp=" + os.fspath(experiment), *sets], ""
