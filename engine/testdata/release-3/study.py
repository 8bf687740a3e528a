"""Enters a class of each protocol, as a script for the third release did."""

import sys

import trajbench


class Nearest:
    def __init__(self, start):
        self.at, self.gain = [0.0, 900.0], start["options"]["gain"]

    def step(self, step, measurements):
        for z in sorted(measurements, key=lambda z: abs(z[0] - self.at[0]) + abs(z[1] - self.at[1]))[:1]:
            self.at = [a + self.gain * (b - a) for a, b in zip(self.at, z)]
        return {"one": self.at}


class Fusing:
    def __init__(self, start):
        self.inner = Nearest(start)

    def fuse(self, message):
        return self.inner.step(message["step"], [z for scan in message["scans"] for z in scan["measurements"]])


WORLD = {
    "target": [{"state": [0, 900, 2, 0]}], "scenario": {"steps": 9}, "clutter": {"rate": 2}, "detection": {"pd": 1},
    "metric": {"measures": ["gospa", "position_rmse"]},
}
trackers = [trajbench.external("nearest", Nearest, gain=0.9), trajbench.external("fusing", Fusing, gain=0.6)]
trajbench.run(WORLD, runs=5, add=trackers, out=sys.argv[1], quiet=True)
