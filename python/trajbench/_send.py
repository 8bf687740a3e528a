"""Writes the command that serves a live class, without running the caller's script or notebook again.

What the main module defines is pickled by value. Other modules are imported by the tracker's process.
They may have changed since the caller imported them, so we compare them with a fresh import and send what differs.
"""

from __future__ import annotations

import base64
import importlib.util
import json
import os
import pickle
import subprocess
import sys
import tempfile
import warnings
import zlib
from pathlib import Path
from types import FunctionType
from typing import Any, Iterable, Iterator, Tuple

from ._command import TrajbenchError, TrajbenchWarning
from ._pickle import BOOKKEEPING, Digester, Pickler, has_name, is_constant, lookup, origin, origin_of

LONGEST = 30_000 if os.name == "nt" else 120_000  # of a command's argument
VERSION = "{}.{}".format(*sys.version_info)
CHILD = "TRAJBENCH_TRACKER"

Owner = Tuple[str, str]  # a module, and one of its classes or ""
Place = Tuple[str, str, str]  # an owner, and one of its attributes


def command_for(tracker: Any, library: str) -> dict[str, Any]:
    """Return the keys command and dir of an entry that gives a tracker to a library's serve."""
    folder = Path(getattr(sys.modules["__main__"], "__file__", None) or "notebook").absolute().parent
    owners, live, seen = reach(tracker)
    if seen.hidden:
        warnings.warn(
            f"the tracker finds values through {', '.join(sorted(seen.hidden))}, and those are not sent as they are now: "
            "use each by its own name, or give it as an option", TrajbenchWarning, stacklevel=3)
    lines = search_path(seen.modules | seen.imports, folder)
    # A module that calls external as it is imported must not start fresh processes without end.
    fresh = fresh_digests(owners, lines, folder) if owners and not os.environ.get(CHILD) else live
    changed = {place: value_at(place) for place in sorted(live) if live[place] != fresh.get(place)}
    removed = sorted(place for place in fresh if place not in live and place[1])
    pickler = Pickler(shared(place for place in sorted(live) if place not in changed))
    try:
        data = pickler.dumps((tracker, changed, removed))
    except Exception as problem:
        raise TrajbenchError(
            f"the tracker uses something that cannot be sent to another process ({problem}): "
            f"make it in the tracker's __init__, or give a script that calls serve{mention(changed)}") from None
    lines += [f"import {name}" for name in submodules(pickler.modules, pickler.attributes)]
    # The program finds the files that a tracker depends on by reading its imports.
    lines += [f"if False: import {name}" for name in sorted(pickler.modules | pickler.imports)]
    packed = base64.b64encode(zlib.compress(data)).decode()
    lines += [f"import trajbench._send, {library}", f"{library}.serve(trajbench._send.load({VERSION!r}, {packed!r}))"]
    text = "\n".join(lines)
    if len(text.encode()) > LONGEST:
        raise TrajbenchError(
            f"the tracker uses {len(text) // 1000} kB of code and data from your script: "
            f"load large data from a file in its __init__{mention(changed)}")
    return {"command": [sys.executable, "-c", text], "dir": str(folder)}


def load(version: str, packed: str) -> Any:
    """Return the tracker that command_for packed."""
    if version != VERSION:
        raise TrajbenchError(f"the tracker's class comes from Python {version}, but this is {VERSION}: use {version}")
    tracker, changed, removed = pickle.loads(zlib.decompress(base64.b64decode(packed)))
    for (module, kind, name), value in changed.items():
        setattr(lookup(module, kind), name, value)
    for module, kind, name in removed:
        delattr(lookup(module, kind), name)
    return tracker


def mention(changed: Iterable[Place]) -> str:
    names = ", ".join(".".join(filter(None, place)) for place in changed)
    return f". These differ from a fresh import, and are sent too: {names}" if names else ""


def value_at(place: Place) -> Any:
    owner = lookup(*place[:2])
    return owner.__bases__ if place[2] == "__bases__" else vars(owner)[place[2]]


def places(owner: Owner) -> Iterator[Place]:
    """Yield the attributes that are compared. A library's private ones are its caches."""
    module, kind = owner
    is_library = origin(module) == "installed"
    for name, value in list(vars(lookup(module, kind)).items()):
        is_special = name.startswith("__") and name.endswith("__")
        if name in (*BOOKKEEPING, "_abc_impl") or isinstance(value, type(sys)) and (is_library or is_part(value, name)):
            continue
        if is_special and not (kind and isinstance(value, (FunctionType, classmethod, staticmethod))):
            continue
        if is_library and name.startswith("_") and not (kind and isinstance(value, FunctionType)):
            continue
        if is_library and not kind and not (is_constant(value) or isinstance(value, (FunctionType, list, dict))):
            continue
        yield module, kind, name
    if kind and not is_library:
        yield module, kind, "__bases__"


def is_part(module: Any, name: str) -> bool:
    """Report whether a package has a module only because something has imported that part of it."""
    return bool(module.__name__.endswith("." + name))


def reach(tracker: Any) -> tuple[list[Owner], dict[Place, str], Digester]:
    """Return the modules and classes that a tracker needs, the digests of their attributes, and all that was seen."""
    seen = Digester()
    seen.digest(tracker)
    owners: set[Owner] = set()
    live: dict[Place, str] = {}
    while True:
        modules = seen.modules | seen.imports
        modules.update(submodules(modules, seen.attributes))
        found = {(name, "") for name in modules} | seen.classes
        waiting = {owner for owner in found - owners if origin(owner[0]) in ("user", "installed")}
        if not waiting:
            return sorted(owners), live, seen
        owners |= waiting
        for owner in waiting:
            digester = seen if origin(owner[0]) == "user" else Digester()  # We do not follow a library's own needs.
            live.update((place, digester.digest(value_at(place))) for place in places(owner))


def submodules(modules: Iterable[str], attributes: set[str]) -> list[str]:
    """Return the parts of some packages that are used, since a package need not import them by itself."""
    parts = [f"{module}.{name}" for module in modules for name in attributes if f"{module}.{name}" in sys.modules]
    return sorted({*parts, *submodules(parts, attributes)}) if parts else []


def shared(unchanged: Iterable[Place]) -> dict[int, tuple[str, str]]:
    """Return the objects of the user's modules that are sent by name, and so keep their identity."""
    values = {(place[0], place[2]): value_at(place) for place in unchanged if not place[1]}
    return {
        id(value): name for name, value in values.items()
        if origin(name[0]) == "user" and not is_constant(value) and not is_importable(value)
    }


def is_importable(value: Any) -> bool:
    return isinstance(value, type(sys)) or has_name(value) and origin(value.__module__) != "user"


def search_path(modules: Iterable[str], folder: Path) -> list[str]:
    """Return the statements that put the folders of the user's modules on the search path."""
    roots = set()
    for top in {name.partition(".")[0] for name in modules} - {"trajbench", "__main__"}:
        if top in sys.modules and origin(top) != "user":
            continue
        spec = getattr(sys.modules[top], "__spec__", None) if top in sys.modules else importlib.util.find_spec(top)
        for file in (spec.submodule_search_locations or [spec.origin]) if spec else []:
            if file and os.path.exists(file) and origin_of(file) == "user":
                roots.add(Path(file).absolute().parent)
    relative = sorted(os.path.relpath(root, folder) for root in roots - {folder})
    return [f"import sys; sys.path.insert(0, {root!r})" for root in relative]


def fresh_digests(owners: list[Owner], lines: list[str], folder: Path) -> dict[Place, str]:
    """Return the digests that some owners have in a new process."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "owners.json")
        path.write_text(json.dumps(owners))
        program = "\n".join([*lines, "import trajbench._send", f"trajbench._send.survey({str(path)!r})"])
        done = subprocess.run(
            [sys.executable, "-c", program], cwd=folder, env={**os.environ, CHILD: str(os.getpid())},
            stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
        if done.returncode:
            reason = done.stderr.strip().rpartition("\n")[2]
            raise TrajbenchError(f"a new process cannot import what the tracker uses ({reason})")
        return {(module, kind, name): digest for (module, kind, name), digest in json.loads(path.read_text())}


def survey(file: str) -> None:
    """Replace a file's list of owners with the digests of their attributes."""
    owners = json.loads(Path(file).read_text())
    for owner in owners:
        lookup(*owner)
    digester = Digester()
    digests = [(place, digester.digest(value_at(place))) for owner in owners for place in places(owner)]
    Path(file).write_text(json.dumps(digests))
