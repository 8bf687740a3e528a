"""Runs the program."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Mapping, Sequence


class TrajbenchError(Exception):
    """The program's message. Its status is 2 for wrong input, and 1 for any other failure."""

    def __init__(self, message: str, status: int = 2) -> None:
        super().__init__(message)
        self.status = status


class TrajbenchWarning(UserWarning):
    """A warning from the program."""


def program() -> str:
    path = Path(__file__).with_name("bin") / ("trajbench.exe" if os.name == "nt" else "trajbench")
    if not path.exists():
        raise TrajbenchError(f"{path} is missing: install the package with pip, which builds or unpacks it", 1)
    return str(path)


def main() -> None:
    """Become the program."""
    command = [program(), *sys.argv[1:]]
    if os.name != "nt":
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # the program gets Ctrl-C too, and ends in its own time
    sys.exit(subprocess.call(command))


def flags(values: Mapping[str, object]) -> list[str]:
    """Write keywords as flags: step_length=10 is -step-length=10."""
    def text(value: object) -> str:
        if hasattr(value, "tolist"):  # from NumPy or pandas
            value = value.tolist()
        if isinstance(value, Mapping):
            return ",".join(f"{key}={item}" for key, item in value.items())
        return ",".join(map(str, value)) if isinstance(value, (list, tuple)) else str(value)

    return [f"-{name.replace('_', '-')}={text(value)}" for name, value in values.items() if value is not None]


def call(arguments: Sequence[str], given: str = "", quiet: bool = False) -> str:
    """Return the standard output of a command that is given some input. Its progress goes to sys.stderr."""
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as out:
        source.write(given.encode())
        source.seek(0)
        failure = ""
        with subprocess.Popen(
            [program(), *arguments], stdin=source, stdout=out, stderr=subprocess.PIPE, encoding="utf-8", errors="replace"
        ) as process:
            try:
                for line in process.stderr or ():
                    if failure or line.startswith(("trajbench: ", "panic: ")):
                        failure += line
                    elif line.startswith("warning: "):
                        warnings.warn(line.removeprefix("warning: ").rstrip(), TrajbenchWarning, stacklevel=3)
                    elif not quiet:
                        print(line, end="", file=sys.stderr, flush=True)
                process.wait()
            finally:
                stop(process)
        if process.returncode:
            message = failure.removeprefix("trajbench: ").rstrip()
            raise TrajbenchError(message or f"trajbench ended with status {process.returncode}", process.returncode)
        out.seek(0)
        return out.read().decode()


def stop(process: subprocess.Popen[str]) -> None:
    """End the program, which saves its runs and ends its trackers. Ctrl-C may have reached it already."""
    try:
        for seconds in 1, 10:
            with suppress(subprocess.TimeoutExpired):
                process.wait(seconds)
            process.terminate()  # which does nothing once it has ended
    finally:
        process.kill()
        process.wait()
