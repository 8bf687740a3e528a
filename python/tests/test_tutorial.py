import re
import shlex
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]


def test_tutorial(tmp_path):
    script = "".join(re.findall(r"```sh\n(.*?)```", (CHECKOUT / "docs" / "tutorial.md").read_text(), re.S))
    # With no index to hand, the system's packages serve.
    script = script.replace("python3 -m venv", shlex.quote(sys.executable) + " -m venv --system-site-packages")
    script = script.replace("pip install", "pip install --no-index --no-build-isolation").replace("~/", shlex.quote(str(tmp_path)) + "/")
    printed = subprocess.run(["sh", "-ec", script], cwd=CHECKOUT, check=True, stdout=subprocess.PIPE, text=True).stdout
    assert "TPMBM is best" in printed and "mine (unsmoothed)" in printed and "Overfull" not in printed
    assert all((tmp_path / "bench" / name).exists() for name in ("worst.html", "paper.pdf", "for-the-reviewer.zip"))
