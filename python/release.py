"""Builds a binary and a wheel for each platform. It needs Go and hatchling, and publishes nothing."""

from __future__ import annotations

import argparse
import hashlib
import os
import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

from hatch_build import TAGS


def main() -> None:
    here = Path(__file__).resolve().parent
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-out", type=Path, default=here.parent / "dist", help="the folder (default dist)")
    parser.add_argument("-only", choices=TAGS, help="build for one platform")
    options = parser.parse_args()
    out, built = options.out.resolve(), []
    out.mkdir(parents=True, exist_ok=True)
    for platform in [options.only] if options.only else TAGS:
        system, processor = os.environ["GOOS"], os.environ["GOARCH"] = platform.split("/")
        builder = WheelBuilder(str(here))
        wheel = Path(next(builder.build(directory=str(out), versions=["standard"])))
        ending = ".exe" if system == "windows" else ""
        program = out / f"trajbench-{builder.metadata.version}-{system}-{processor}{ending}"
        with zipfile.ZipFile(wheel) as archive:
            program.write_bytes(archive.read("trajbench/bin/trajbench" + ending))
        program.chmod(0o755)
        built += [program, wheel]
        print(program, wheel, sep="\n", flush=True)
    (out / "SHA256SUMS").write_text("".join(f"{hashlib.sha256(f.read_bytes()).hexdigest()}  {f.name}\n" for f in built))


if __name__ == "__main__":
    main()
