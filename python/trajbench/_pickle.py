"""Pickles live classes and functions, so that equal ones give equal bytes in every process.

Stored runs are found by those bytes. So they hold no address, no order of a set and no place in a file.
"""

from __future__ import annotations

import dataclasses
import dis
import functools
import hashlib
import importlib
import io
import pickle
import sys
import sysconfig
from pathlib import Path
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any, Iterator, Mapping

FUNCTION_PARTS = (
    "__name__", "__qualname__", "__module__", "__doc__", "__defaults__", "__kwdefaults__", "__dict__",
)
# Python writes these into a class for its own use.
BOOKKEEPING = ("__slotnames__", "__firstlineno__", "__annotate_func__", "__annotations_cache__")
CACHED_FUNCTION: Any = type(functools.lru_cache(len))


@functools.lru_cache(maxsize=None)
def origin_of(file: str) -> str:
    path = Path(file).resolve()
    if any(part.endswith("-packages") for part in path.parts):
        return "installed"
    return "python" if path.is_relative_to(Path(sysconfig.get_path("stdlib")).resolve()) else "user"


def origin(module: str | None) -> str:
    """Return whose a module is: "python", "installed" or "user"; or "" if another process cannot import it."""
    if module is None or module == "__main__" or module not in sys.modules:
        return ""
    if module.partition(".")[0] == "trajbench":
        return "python"
    names = getattr(sys.modules[module], "__dict__", {})
    file = names.get("__file__") or next(iter(names.get("__path__", ())), None)
    return origin_of(file) if file else "python"


def lookup(module: str, name: str = "") -> Any:
    return functools.reduce(getattr, filter(None, name.split(".")), importlib.import_module(module))


def has_name(value: Any) -> bool:
    """Report whether importing a class or a function by its name gives that very one."""
    try:
        return bool(origin(value.__module__)) and lookup(value.__module__, value.__qualname__) is value
    except AttributeError:
        return False


def instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from instructions(inner)


def lookups_by_name(code: CodeType, imported: bool) -> set[str]:
    """Return the ways in which code may reach values that are not sent. An imported module is compared whole."""
    names = {step.argval for step in instructions(code) if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    attributes = {step.argval for step in instructions(code) if step.opname in ("LOAD_ATTR", "LOAD_METHOD")}
    found = (names | attributes) & {"__import__", "import_module"}
    if "sys" in names and "modules" in attributes:
        found.add("sys.modules")
    return found if imported else found | names & {"globals", "eval", "exec"}


def unplaced(code: CodeType, first: int) -> CodeType:
    """Return code whose lines are counted from the line first."""
    constants = tuple(unplaced(c, first) if isinstance(c, CodeType) else c for c in code.co_consts)
    line = max(code.co_firstlineno - first, 0) + 1
    return code.replace(co_filename="<tracker>", co_firstlineno=line, co_consts=constants)


def make_function(code: CodeType, home: str | dict[str, Any], cells: tuple[CellType, ...] | None) -> FunctionType:
    names = vars(lookup(home)) if isinstance(home, str) else home
    names.setdefault("__builtins__", __builtins__)
    return FunctionType(code, names, closure=cells)


def fill_function(function: FunctionType, state: tuple[dict[str, Any], dict[str, Any]]) -> None:
    parts, names = state
    function.__globals__.update(names)
    for name, value in parts.items():
        setattr(function, name, value)


def make_cell() -> CellType:
    return CellType()


def fill_cell(cell: CellType, state: tuple[Any]) -> None:
    cell.cell_contents = state[0]


def make_cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


class Pickler(pickle._Pickler):
    """Sends by value what cannot be imported, and notes what must be. Only the Python pickler lets us order a set."""

    def __init__(self, known: Mapping[int, tuple[str, str]] | None = None) -> None:
        import cloudpickle

        self.data = io.BytesIO()
        super().__init__(self.data, 4)
        self.cloud = cloudpickle.CloudPickler(io.BytesIO(), 4)
        self.dispatch_table = self.cloud.dispatch_table
        # the module and the name of each object that the other process has already, by its id
        self.known = {id(v): ("dataclasses", k) for k, v in vars(dataclasses).items() if is_marker(v)}
        self.known.update(known or {})
        self.homes: dict[int, dict[str, Any]] = {}
        self.modules: set[str] = set()
        self.classes: set[tuple[str, str]] = set()
        self.imports: set[str] = set()  # in the bodies of functions
        self.attributes: set[str] = set()
        self.hidden: set[str] = set()  # ways in which some code finds a value by a name that we cannot read

    def dumps(self, value: Any) -> bytes:
        self.dump(value)
        return self.data.getvalue()

    def memoize(self, value: Any) -> None:
        if not is_constant(value):  # Whether two equal constants are one object is an accident.
            super().memoize(value)  # type: ignore[misc]

    def reducer_override(self, value: Any) -> Any:
        if id(value) in self.known:
            self.modules.add(self.known[id(value)][0])
            return lookup, self.known[id(value)]
        if type(value) in (set, frozenset):
            return type(value), (sorted(value, key=repr),)
        if isinstance(value, FunctionType):
            return self.function(value)
        if isinstance(value, type):
            return self.kind(value)
        if isinstance(value, CellType):
            return self.cell(value)
        if isinstance(value, CACHED_FUNCTION) and origin(value.__module__) in ("", "user"):
            return make_cached, (value.__wrapped__, value.cache_parameters())
        if type(value) is functools.cached_property:  # It holds a lock before Python 3.12.
            return type(value), (value.func,), {"attrname": value.attrname}
        if isinstance(value, ModuleType) and origin(value.__name__):
            self.modules.add(value.__name__)
        if value is sys.modules["__main__"]:
            raise pickle.PicklingError("it uses the module __main__ as a whole")
        return NotImplemented

    def cell(self, cell: CellType) -> Any:
        try:
            return make_cell, (), (cell.cell_contents,), None, None, fill_cell
        except ValueError:  # It is empty.
            return make_cell, ()

    def kind(self, kind: type) -> Any:
        if has_name(kind):
            self.modules.update(base.__module__ for base in kind.__mro__ if has_name(base))
            self.classes.update((base.__module__, base.__qualname__) for base in kind.__mro__ if has_name(base))
            return NotImplemented
        reduced = self.cloud.reducer_override(kind)
        if reduced is NotImplemented or len(reduced) == 2:  # a type of the interpreter's
            return reduced
        make, arguments, (attributes, slots), *rest = reduced
        arguments = (*arguments[:-2], None, arguments[-1])  # without cloudpickle's random id
        attributes = {name: value for name, value in attributes.items() if name not in BOOKKEEPING}
        attributes["__qualname__"] = kind.__qualname__
        return (make, arguments, (attributes, slots), *rest)

    def function(self, function: FunctionType) -> Any:
        module = function.__globals__.get("__name__", "")
        in_module = getattr(sys.modules.get(module), "__dict__", None) is function.__globals__
        imported = in_module and bool(origin(module))
        if imported:
            self.modules.add(module)
        if imported and "user" not in (origin(module), origin(function.__module__)) and has_name(function):
            return NotImplemented
        names = {}
        if not imported or origin(module) == "user":
            self.hidden.update(lookups_by_name(function.__code__, imported))
        for step in instructions(function.__code__):
            if step.opname == "IMPORT_NAME":
                self.imports.update(filter(None, [step.argval, function.__globals__.get("__package__")]))
                self.attributes.update(step.argval.split("."))  # which finds a relative import in that package
            elif step.opname in ("LOAD_ATTR", "LOAD_METHOD", "IMPORT_FROM"):
                self.attributes.add(step.argval)
            elif step.opname in ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS") and not imported:
                if step.argval in function.__globals__:
                    names[step.argval] = function.__globals__[step.argval]
        home = module if in_module else self.homes.setdefault(id(function.__globals__), {})
        code = unplaced(function.__code__, function.__code__.co_firstlineno)
        parts = {name: getattr(function, name) for name in FUNCTION_PARTS}
        return make_function, (code, home, function.__closure__), (parts, names), None, None, fill_function


def is_constant(value: Any) -> bool:
    return value is None or type(value) in (bool, int, float, complex, str, bytes, tuple, frozenset, CodeType)


def is_marker(value: Any) -> bool:
    """Report whether a value is one of those that dataclasses compares by identity, such as MISSING."""
    return type(value).__module__ == "dataclasses"


class Digester(Pickler):
    """Tells values apart. A part that cannot be pickled, such as a lock, counts by its type."""

    def save(self, value: Any, save_persistent_id: bool = True) -> None:
        try:
            super().save(value, save_persistent_id)  # type: ignore[misc]
        except Exception:
            super().save(type(value).__qualname__)  # type: ignore[misc]

    def digest(self, value: Any) -> str:
        self.data.seek(0)
        self.data.truncate()
        self.clear_memo()
        return hashlib.sha256(self.dumps(value)).hexdigest()
