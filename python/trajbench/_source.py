"""Writes a program that serves a class of the caller's, so that the caller's own script or notebook is never run again.

The program holds the source of the class, and of all that it uses in the main module.
It stays the same text until one of those changes, so stored runs remain valid.
"""

from __future__ import annotations

import __future__
import ast
import base64
import dis
import inspect
import io
import linecache
import os
import pickle
import sys
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, Iterator

from ._command import TrajbenchError

LONGEST = 30_000 if os.name == "nt" else 120_000  # of a command's argument


def command_for(tracker: Any, library: str) -> dict[str, Any]:
    """Return the keys command and dir of an entry that gives a tracker to a library's serve."""
    main = sys.modules["__main__"]
    folder = Path(getattr(main, "__file__", None) or "notebook").absolute().parent
    program = Program(getattr(tracker, "__globals__", vars(main)) if is_own(tracker) else vars(main), folder)
    program.bind("_tracker", tracker)
    text = program.text() + f"\nimport {library}\n{library}.serve(_tracker)"
    if len(text.encode()) > LONGEST:
        raise TrajbenchError(f"the tracker uses {len(text) // 1000} kB of code and data from your script: load large data from a file in its __init__")
    return {"command": [sys.executable, "-c", text], "dir": str(folder)}


def is_own(value: Any) -> bool:
    value = getattr(value, "__wrapped__", value) if callable(value) else value
    return isinstance(value, (type, FunctionType)) and value.__module__ == "__main__"


def definition(value: Any) -> ast.AST | None:
    """Return the statement that made a class or a function, if it can be run by itself."""
    members = vars(value).values() if isinstance(value, type) else [inspect.unwrap(value)]
    functions = [inspect.unwrap(f) for f in (getattr(m, "__func__", m) for m in members) if isinstance(f, FunctionType)]
    if any(set(f.__code__.co_freevars) - {"__class__", "__classdict__"} and linecache.getlines(f.__code__.co_filename) for f in functions):
        return None
    places = [(f.__code__.co_filename, f.__code__.co_firstlineno) for f in functions]
    if isinstance(value, type):  # One with no methods is taken from the latest text that defines it.
        places += [(name, 0) for name in [getattr(sys.modules["__main__"], "__file__", ""), *reversed(linecache.cache)] if not is_module(name)]
    for name, line in places:
        try:
            statements = list(ast.walk(ast.parse("".join(linecache.getlines(name)))))
        except SyntaxError:
            continue
        for node in reversed(statements):
            if isinstance(node, (ast.ClassDef, ast.FunctionDef)) and node.name == value.__name__:
                first = min(part.lineno for part in (node, *node.decorator_list))
                if line == 0 or first <= line <= (node.end_lineno or line):
                    return node
    return None


def is_module(file: str) -> bool:
    return any(name != "__main__" and vars(module).get("__file__") == file for name, module in list(sys.modules.items()) if isinstance(module, ModuleType))


def codes(code: CodeType, later: bool = False) -> Iterator[tuple[CodeType, bool]]:
    """Yield some code and all that it holds, each with whether it runs only when a function is called."""
    yield code, later
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from codes(inner, later or bool(inner.co_flags & inspect.CO_OPTIMIZED) and not inner.co_name.startswith(("<", "__annotate")))


class Program:
    """Statements that rebuild some of the main module's names."""

    def __init__(self, names: dict[str, Any], folder: Path) -> None:
        self.names, self.folder = names, folder
        self.lines: list[str] = []
        self.bound: set[str] = set()
        self.wanted: list[str] = []  # by the bodies of functions
        self.attributes: set[str] = set()
        self.modules: set[str] = set()
        self.postponed = names.get("annotations") is __future__.annotations

    def text(self) -> str:
        while self.wanted:
            self.need(self.wanted.pop())
        for module in sorted(self.modules):  # A package need not import its parts by itself.
            self.lines += [f"import {module}.{name} as _" for name in sorted(self.attributes) if f"{module}.{name}" in sys.modules]
        return "\n".join(["from __future__ import annotations"] * self.postponed + self.lines)

    def need(self, name: str) -> None:
        if name in self.names and not name.startswith("__"):
            self.bind(name, self.names[name])

    def bind(self, name: str, value: Any) -> None:
        if name in self.bound:
            return
        self.bound.add(name)
        home = sys.modules.get(getattr(value, "__module__", None) or "")
        own_name = getattr(value, "__name__", None)
        if isinstance(value, ModuleType):
            self.reach(value)
            self.modules.add(value.__name__)
            self.lines.append(f"import {value.__name__} as {name}")
        elif is_own(value) and (node := definition(value)):
            if name == own_name or own_name not in self.bound:
                self.bound.add(value.__name__)
                self.define(node)
            self.lines += [f"{name} = {own_name}"] * (name != own_name)
        elif home and home.__name__ != "__main__" and isinstance(own_name, str) and getattr(home, own_name, None) is value:
            self.reach(home)
            self.lines.append(f"from {home.__name__} import {own_name} as {name}")
        else:
            self.lines.append(f"{name} = {self.expression(name, value)}")

    def reach(self, module: ModuleType) -> None:
        """Put a module's folder on the search path, if the caller has done so."""
        top = sys.modules[module.__name__.partition(".")[0]]
        file = Path(getattr(top, "__file__", None) or sys.prefix).absolute()
        root = file.parents[1] if file.stem == "__init__" else file.parent
        installed = any(file.is_relative_to(prefix) for prefix in (sys.prefix, sys.base_prefix)) or root.name.endswith("-packages")
        if not installed and root != self.folder and top.__name__ != "trajbench":
            self.lines.append(f"import sys as _; _.path.insert(0, {os.path.relpath(root, self.folder)!r})  # sys.path")

    def define(self, node: ast.AST) -> None:
        source = ast.unparse(node)
        flags = __future__.annotations.compiler_flag * self.postponed
        for code, later in codes(compile(source, "<tracker>", "exec", flags, dont_inherit=True)):
            self.attributes.update(code.co_names)
            for step in dis.get_instructions(code):
                if step.opname in ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS"):
                    (self.wanted.append if later else self.need)(step.argval)
        self.lines.append(source)

    def expression(self, name: str, value: Any) -> str:
        if type(value) in (bool, int, str, type(None)):
            return repr(value)
        if type(value) is float:
            return f"float({str(value)!r})"
        program, data = self, io.BytesIO()

        class Pickler(pickle.Pickler):
            def reducer_override(self, part: Any) -> Any:
                if is_own(part):
                    if program.names.get(part.__qualname__) is not part or not definition(part):
                        raise pickle.PicklingError(part)
                    program.need(part.__qualname__)
                elif isinstance(part, (type, FunctionType)) and part.__module__ in sys.modules:
                    program.reach(sys.modules[part.__module__])
                return NotImplemented

        try:
            Pickler(data, 4).dump(value)
        except (pickle.PicklingError, AttributeError, TypeError):
            data = io.BytesIO(by_value(name, value))
        return f"__import__('pickle').loads(__import__('base64').b64decode({base64.b64encode(data.getvalue())!r}))"


def by_value(name: str, value: Any) -> bytes:
    """Pickle what has no source of its own, such as a closure. These bytes may differ from one session to the next."""
    try:
        import cloudpickle

        return bytes(cloudpickle.dumps(value))
    except Exception as problem:
        what = getattr(value, "__name__", name)
        raise TrajbenchError(f"the tracker uses {what}, which cannot be sent to another process ({problem}): put the tracker in a file of its own") from None
