"""Compiles the Go program into the wheel, for GOOS and GOARCH or else for this machine. An sdist gets its source."""

from __future__ import annotations

import filecmp
import os
import shutil
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The program is static, so one Linux wheel serves glibc and musl.
TAGS = {
    "linux/amd64": "manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


def named_by_parent() -> list[Path]:
    """Return the folders that the installer may have been given. pip before 21.3 builds a copy of ours, without its neighbours."""
    parent = Path("/proc", str(os.getppid()))
    here, words = Path(os.environ.get("PWD", ".")), []
    with suppress(OSError, subprocess.CalledProcessError):
        if parent.exists():
            here, words = (parent / "cwd").resolve(), (parent / "cmdline").read_text().split("\0")
        else:
            words = subprocess.check_output(["ps", "-o", "args=", "-p", parent.name], text=True).split()
    return [here / word.removeprefix("file://").partition("[")[0] for word in [*words, ".", "python"] if len(word) < 255]


def go_source(root: Path) -> Path:
    """Return the folder of the Go module: inside an sdist, or else around the original of this folder."""
    originals = [f for f in named_by_parent() if os.path.isfile(f / "hatch_build.py") and filecmp.cmp(f / "pyproject.toml", root / "pyproject.toml")]
    for folder in [root / "go", root.parent, *(f.resolve().parent for f in originals)]:
        if (folder / "go.mod").is_file() and (folder / "engine").is_dir():
            return folder
    raise SystemExit("The Go source of trajbench is not beside this folder: upgrade pip, or give it --use-feature=in-tree-build.")


def module_files(source: Path) -> list[Path]:
    """Return the files that the program is built from, on any platform."""
    folders = subprocess.check_output(["go", "list", "-deps", "-f", "{{with .Module}}{{if .Main}}{{$.Dir}}{{end}}{{end}}", "./engine"], cwd=source, text=True)
    files = [file for folder in folders.splitlines() for file in Path(folder).iterdir() if file.is_file() and not file.name.endswith("_test.go")]
    embedded = subprocess.check_output(["go", "list", "-f", "{{range .EmbedFiles}}{{$.Dir}}/{{.}}\n{{end}}", "./..."], cwd=source, text=True)
    return [source / "go.mod", source / "go.sum", *files, *(Path(line) for line in embedded.splitlines() if line)]


class Hook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not shutil.which("go"):
            raise SystemExit("Building trajbench from source needs Go on the PATH: install it, or use a built wheel.")
        source = go_source(Path(self.root)).resolve()
        self.scratch = tempfile.TemporaryDirectory()
        if self.target_name == "sdist":
            build_data["force_include"].update({str(file): "go/" + file.resolve().relative_to(source).as_posix() for file in module_files(source)})
            return
        platform = "/".join(subprocess.check_output(["go", "env", "GOOS", "GOARCH"], text=True).split())
        name = "trajbench.exe" if platform.startswith("windows") else "trajbench"
        program = Path(self.root, "trajbench", "bin", name) if version == "editable" else Path(self.scratch.name, name)
        subprocess.run(
            ["go", "build", "-trimpath", "-ldflags=-s -w", "-o", str(program), "./engine"],
            cwd=source, env={**os.environ, "CGO_ENABLED": "0"}, check=True,
        )
        if version != "editable":
            build_data["force_include"][str(program)] = "trajbench/bin/" + name
        build_data["pure_python"] = False
        if platform in TAGS:
            build_data["tag"] = "py3-none-" + TAGS[platform]
        else:
            build_data["infer_tag"] = True

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
