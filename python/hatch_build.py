"""Compiles the Go program into the wheel, for GOOS and GOARCH or else for this machine."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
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


class Hook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not shutil.which("go"):
            raise SystemExit("Building trajbench from source needs Go on the PATH: install it, or use a built wheel.")
        platform = "/".join(subprocess.check_output(["go", "env", "GOOS", "GOARCH"], text=True).split())
        name = "trajbench.exe" if platform.startswith("windows") else "trajbench"
        self.scratch = tempfile.TemporaryDirectory()
        program = Path(self.root, "trajbench", "bin", name) if version == "editable" else Path(self.scratch.name, name)
        subprocess.run(
            ["go", "build", "-trimpath", "-ldflags=-s -w", "-o", str(program), "./engine"],
            cwd=Path(self.root).parent, env={**os.environ, "CGO_ENABLED": "0"}, check=True,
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
