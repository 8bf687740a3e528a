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
    assert re.search(r"TPMBM +mine +-.* TPMBM\n", printed) and "mine (unsmoothed)" in printed
    assert (tmp_path / "bench" / "worst.html").exists()
