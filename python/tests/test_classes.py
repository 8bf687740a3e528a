"""A tracker's class is served from a script or a notebook, which is never run again."""

import subprocess
import sys
import textwrap

import pytest

HEAD = """
import dataclasses, functools, os.path
import numpy as np
import trajbench
from helper import same
open("starts", "a").write("x")
ONE = {"target": [{"state": [0, 900, 5, 0]}], "scenario": {"steps": 9}, "clutter": {"rate": 0}, "detection": {"pd": 1}, "runs": 2}
"""

TRACKER = """
@dataclasses.dataclass
class Settings:
    shift: float = 0
SETTINGS, ZERO = Settings(), np.zeros(2)
@functools.lru_cache
def label():
    return os.path.basename("a/b")
class Base:
    def __init__(self, start):
        super().__init__()
        self.own = isinstance(self, Mine)
class Mine(Base):
    def step(self, step, measurements):
        print("chatter")
        return {label(): same(measurements[0]) + ZERO + SETTINGS.shift}
"""

RUN = """
results = trajbench.run(ONE, add=[trajbench.external("mine", Mine)], out="out")
assert results.summary.tm[0] < 3
"""

# This runs each cell as a notebook's kernel does: its text is in linecache, and the main module has no file.
NOTEBOOK = """
import linecache
for _i, _cell in enumerate({cells!r}):
    linecache.cache[f"<cell-{{_i}}>"] = (len(_cell), None, _cell.splitlines(True), f"<cell-{{_i}}>")
    exec(compile(_cell, f"<cell-{{_i}}>", "exec"))
"""


def python(folder, *arguments):
    (folder / "helper.py").exists() or (folder / "helper.py").write_text("def same(x):\n    return x\n")
    return subprocess.run([sys.executable, *arguments], cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize("form", ["script", "guard", "notebook"])
def test_a_class_runs_and_its_runs_are_kept(tmp_path, form):
    body = TRACKER + RUN if form == "script" else 'if __name__ == "__main__":' + textwrap.indent(TRACKER + RUN, "    ")
    (tmp_path / "study.py").write_text(HEAD + body)
    arguments = ["-c", NOTEBOOK.format(cells=[HEAD, TRACKER, RUN])] if form == "notebook" else ["study.py"]
    first = python(tmp_path, *arguments)
    assert first.returncode == 0, first.stderr
    (tmp_path / "plot.py").write_text("import helper")
    (tmp_path / "study.py").write_text("# a remark\n" + HEAD + body + "\nprint(results)")
    assert "already stored" in python(tmp_path, *arguments).stderr and (tmp_path / "starts").read_text() == "xx"
    (tmp_path / "helper.py").write_text("def same(y):\n    return y\n")
    assert "helper.py has changed" in python(tmp_path, *arguments).stderr


def test_a_class_with_no_source_is_pickled(tmp_path):
    pytest.importorskip("cloudpickle")
    done = python(tmp_path, "-c", f"exec({HEAD + TRACKER.replace('@functools.lru_cache', '') + RUN!r})")
    assert done.returncode == 0, done.stderr


def test_a_tracker_never_starts_the_experiment_again(tmp_path):
    (tmp_path / "study.py").write_text(HEAD + 'trajbench.run(ONE, add=[trajbench.external("m", __file__)], workers=1)')
    assert "give its class" in python(tmp_path, "study.py").stderr and (tmp_path / "starts").read_text() == "xx"


def test_serve_by_itself_is_an_error_and_leaves_printing_alone(tmp_path):
    done = python(tmp_path, "-c", HEAD + TRACKER + "try: trajbench.serve(Mine)\nexcept trajbench.TrajbenchError as e: print(e)")
    assert "trajbench.external" in done.stdout


def test_fuse_gets_protocol_two(tmp_path):
    done = python(tmp_path, "-c", HEAD + """
open("mean.py", "w").write('''
print("a banner")
class Mean:
    def __init__(self, start): pass
    def fuse(self, message):
        assert [scan["sensor"] for scan in message["scans"]] == ["a", "b"]
        return {1: [sum(scan["measurements"][0][i] for scan in message["scans"]) / 2 for i in (0, 1)]}
''')
from mean import Mean
sensors = [{"name": name, "measures": ["x", "y"], "std": [1, 1], "coverage": [[-99, 999]] * 2} for name in "ab"]
assert trajbench.run({**ONE, "sensor": sensors}, add=[trajbench.external("m", Mean)]).summary.tm[0] < 1.5
""")
    assert done.returncode == 0, done.stderr


def test_a_wrapper_still_sees_the_messages(tmp_path):
    (tmp_path / "mine.py").write_text(HEAD + TRACKER + "trajbench.serve(Mine)")
    entry = {"name": "m", "kind": "external", "command": ["sh", "-c", f"'{sys.executable}' mine.py | tee replies"]}
    done = python(tmp_path, "-c", HEAD + f"trajbench.run(ONE, add=[{entry!r}], workers=1)")
    assert done.returncode == 0 and (tmp_path / "replies").read_text().count("tracks") == 18, done.stderr


LIVE = """
import abc, dataclasses, enum, functools, threading
SHIFT, TABLE, LOCK, UNSET = 0, {"shift": 0}, threading.Lock(), object()
class Side(enum.Enum):
    LEFT = 0
@dataclasses.dataclass
class Settings:
    shift: float = 0
def offset(by=SHIFT):
    return by
def closing(by):
    def get():
        return by
    return get
class Base(abc.ABC):
    shift = 0
    def more(self):
        return 0
class Mine(Base):
    names, closed, unset = {"a", "b", "c", "d"}, staticmethod(closing(0)), UNSET
    def __init__(self, start):
        super().__init__()
        assert self.unset is UNSET
    @functools.cached_property
    def own(self):
        return sum(dataclasses.astuple(Settings(1))) + Side.LEFT.value
    def step(self, step, measurements):
        return self.shift + self.more() + SHIFT + TABLE["shift"] + offset() + self.closed() + self.own
"""

# This prints what the live class gives, what the class that is sent gives, and the command's digest.
ASK = """
import hashlib, subprocess, trajbench
entry = trajbench.external("m", Mine)
*command, program = entry["command"]
asking = "import trajbench; trajbench.serve = lambda make: print(make({}).step(1, []))\\n"
sent = subprocess.check_output([*command, asking + program], cwd=entry["dir"], text=True)
print(Mine({}).step(1, []), sent, hashlib.sha256(program.encode()).hexdigest())
"""


def ask(folder, home, change):
    (folder / "lib").mkdir(exist_ok=True)
    (folder / "lib" / "mine.py").write_text(LIVE)
    imported = "import sys; sys.path.append('lib')\nimport mine as home\nfrom mine import Base, Mine, closing, offset"
    head = imported if home == "module" else LIVE + "import __main__ as home"
    done = python(folder, "-c", f"{head}\n{change}\n{ASK}")
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.parametrize("home", ["main", "module"])
@pytest.mark.parametrize("change, expected", [
    ("Mine.shift = 5", 6),
    ("Base.shift = 5", 6),
    ("Mine.more = lambda self: 5", 6),
    ("old = Mine.step; Mine.step = lambda *a: old(*a) + 5", 6),
    ("home.SHIFT = 5", 6),
    ("home.TABLE['shift'] = 5", 6),
    ("offset.__defaults__ = (5,)", 6),
    ("Mine.closed = staticmethod(closing(5))", 6),
    ("Mine.closed.__closure__[0].cell_contents = 5", 6),
    ("class Base:\n    shift = 5", 1),
    ("class Mine(Mine):\n    def more(self): return super().more() + 5", 6),
])
def test_the_live_class_is_sent(tmp_path, home, change, expected):
    live, sent, _ = ask(tmp_path, home, change)
    assert live == sent == str(expected)


@pytest.mark.parametrize("home", ["main", "module"])
def test_only_a_change_gives_another_command(tmp_path, home):
    changes = "", "Mine({}).step(1, []); unused = 1", "Mine.shift = 5", "\n\nMine.shift = 5"
    plain, used, changed, again = (ask(tmp_path, home, change)[2] for change in changes)
    assert plain == used != changed == again


def test_a_module_is_sent_as_it_was_imported(tmp_path):
    edit = "open('lib/mine.py', 'a').write('Mine.shift = 5; SHIFT = 7')"
    assert ask(tmp_path, "module", edit)[:2] == ["1", "1"]


def test_a_changed_class_of_a_library_is_sent(tmp_path):
    (tmp_path / "site-packages").mkdir()
    (tmp_path / "site-packages" / "theirs.py").write_text(LIVE)
    head = "import os, sys; os.environ['PYTHONPATH'] = os.pathsep.join(['site-packages', *sys.path])\n"
    head += "sys.path.append('site-packages'); import theirs; Mine = theirs.Mine; Mine.shift = theirs.SHIFT = 5"
    done = python(tmp_path, "-c", head + ASK)
    assert done.stdout.split()[:2] == ["11", "11"], done.stderr


def test_what_cannot_be_sent_is_refused(tmp_path):
    assert "cannot be sent to another process" in python(tmp_path, "-c", LIVE + "Mine.lock = LOCK" + ASK).stderr


@pytest.mark.parametrize("expression, way", [
    ('globals().get("H", 0)', "globals"), ('sys.modules["__main__"].H', "sys.modules"),
    ('importlib.import_module("math").pi', "import_module"), ("H", None),
])
def test_a_value_that_is_found_by_name_gives_a_warning(tmp_path, expression, way):
    code = f"import importlib, sys, trajbench\nH = 6\nclass T:\n  def step(self): return {expression}\ntrajbench.external('a', T)"
    said = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True, check=True).stderr
    assert f"finds values through {way}," in said if way else said == ""
