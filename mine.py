import numpy as np, trajbench
class Mine:
    def __init__(self, start):               # start["model"] has F, Q, H, R, the births and more
        self.tracks = {}                     # label: (position, velocity, score)
    def step(self, step, measurements):
        free, old, self.tracks = [np.array(z) for z in measurements], self.tracks, {}
        for label, (x, v, score) in old.items():
            gaps = [np.linalg.norm(z - x - v) for z in free]
            if gaps and min(gaps) < (60 if score == 1 else 15):
                error = free.pop(np.argmin(gaps)) - x - v
                self.tracks[label] = x + v + (1 if score == 1 else 0.7) * error, v + error / score, min(score + 1, 5)
            elif score > 2:
                self.tracks[label] = x + v, v, score - 1
        self.tracks.update({(step, i): (z, 0 * z, 1) for i, z in enumerate(free)})
        return {label: x for label, (x, v, score) in self.tracks.items() if score > 2}
trajbench.serve(Mine)
