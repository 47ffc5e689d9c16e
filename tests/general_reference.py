"""The general model on the line, from a scenario's plain data. It shares no code with ours."""

import re
from functools import lru_cache, reduce
from itertools import pairwise

import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import exprel

_NAMES = {name: getattr(np, name) for name in ("exp", "log", "sqrt", "abs", "sin", "cos", "tanh")}
_NAMES |= {
    "pi": np.pi,
    "min": lambda *v: reduce(np.minimum, v),
    "max": lambda *v: reduce(np.maximum, v),
}
_KERNELS = {
    "exponential": lambda z: np.exp(-z),
    "gaussian": lambda z: np.exp(-(z**2) / 2),
    "bounded": lambda z: 1.0 * (z <= 1 + 1e-9),
}
_KEYS = {"x": "preferred", "L": "indifference", "R": "range"}
_DEFAULTS = {"imitation": 1, "avoidance": 0, "spontaneous": 0, "size": 1}


def as_python(formula, **values):
    """Only for the tests' own formulas."""
    return eval(formula.replace("^", "**"), _NAMES | values)


class General:
    def __init__(self, data):
        self.data, self.groups = data, data["groups"]
        self.x = np.linspace(0.05, 1, data.get("points", 96))
        self.dx, self.jump = self.x[1] - self.x[0], self.x[:, None] - self.x
        self.changes = sorted(data.get("changes", []), key=lambda change: change["at"])
        self.varies = self.changes or re.search(r"\bt\b", str(self.groups))
        self.terms = lru_cache(4)(self._terms)

    def value(self, symbol, t, changes=None):
        """The last change of a symbol before t sets out from the value that it found."""
        changes = self.changes if changes is None else changes
        for k, change in reversed(list(enumerate(changes))):
            if symbol in change["set"] and change["at"] <= t:
                found, goal = self.value(symbol, change["at"], changes[:k]), change["set"][symbol]
                part = min((t - change["at"]) / change["over"], 1) if change.get("over") else 1
                return found + part * (goal - found)
        if symbol == "R" or symbol in self.data.get("parameters", {}):
            return self.data["range"] if symbol == "R" else self.data["parameters"][symbol]
        word, digits = re.fullmatch(r"(\D+)(\d+)", symbol).groups()
        a, *b = (int(digit) - 1 for digit in digits)
        if b:
            matrix = self.data.get("sympathy" if word == "s" else word)
            return matrix[a][b[0]] if matrix else 1
        given = self.groups[a].get(_KEYS.get(word, word), _DEFAULTS.get(word))
        return self.value("R", t, changes) if given is None else given

    def utility(self, a, t, key="utility"):
        own = self.groups[a].get(key, self.groups[a].get("utility"))
        if own is None:
            place, width = (self.value(f"{letter}{a + 1}", t) for letter in "xL")
            return -0.5 * ((self.x - place) / (width / 20)) ** 2
        if isinstance(own, list):
            return np.interp(self.x, np.linspace(0.05, 1, len(own)), own)
        numbers = {name: self.value(name, t) for name in self.data.get("parameters", {})}
        return as_python(own, x=self.x, t=t, **numbers) + 0 * self.x

    def with_broadcasts(self, p, t):
        p = p.copy()
        for a, group in enumerate(self.groups):
            if group.get("broadcaster"):
                p[a] = np.exp(2 * self.utility(a, t)) / np.exp(2 * self.utility(a, t)).sum()
        return p

    def _terms(self, t):
        """For each group that moves: its spontaneous rates, its readiness, and its meetings."""
        found, everyone = {}, range(1, len(self.groups) + 1)
        for a, group in enumerate(self.groups):
            own = {key: self.value(f"{key}{a + 1}", t) for key in (*_DEFAULTS, "R")}
            kernel = _KERNELS[self.data.get("kernel", "exponential")]
            k = kernel(abs(self.jump) / (own["R"] / 20)) * (self.jump != 0)
            alone, meeting = (
                np.exp(np.subtract.outer(U, U)) * k
                for U in (self.utility(a, t), self.utility(a, t, "interaction_utility"))
            )
            s, contacts, size = (
                np.array([self.value(f"{symbol}{b}", t) for b in everyone])
                for symbol in (f"s{a + 1}", f"contacts{a + 1}", "size")
            )
            liked, disliked = own["imitation"] * s, own["avoidance"] * (1 - s)
            if not group.get("broadcaster"):
                alone *= own["spontaneous"] * self.dx
                found[a] = alone, meeting, contacts * size * liked, contacts * size * disliked
        return found

    def rates(self, p, t):
        """w as [group, to, from]."""
        w, p = np.zeros((len(p), *self.jump.shape)), self.with_broadcasts(p, t)
        for a, (alone, meeting, liked, disliked) in self.terms(t if self.varies else 0).items():
            w[a] = alone + meeting * ((liked @ p)[:, None] + disliked @ p)
        return w

    def moments(self, p, t):
        w = self.rates(p, t)
        return (self.jump * w).sum(axis=1), (self.jump**2 * w).sum(axis=1)

    def change(self, p, t):
        if self.data.get("equation") not in ("fokker-planck", "langevin"):
            w = self.rates(p, t)
            return np.matvec(w, p) - w.sum(axis=1) * p
        K, Q = self.moments(p, t)
        drift = np.divide(K, Q, out=np.zeros_like(K), where=Q > 0)
        peclet = self.dx * (drift[:, :-1] + drift[:, 1:])
        flux = (Q * p)[:, :-1] / exprel(-peclet) - (Q * p)[:, 1:] / exprel(peclet)
        return -np.diff(flux, prepend=0, append=0) / (2 * self.dx**2)

    def frames(self, start, times, stops=()):
        """P from a given start. The integration begins anew at each change, and at `stops`."""
        memory, shape = self.data.get("memory", 0), start.shape
        edges = [it["at"] + k * it.get("over", 0) for it in self.changes for k in (0, 1)]
        edges = np.unique(np.clip([0, *edges, *stops, times[-1]], 0, times[-1]))
        state = np.array([start, 0 * start] if memory else [start]).ravel()
        found = [start]
        for begin, end in pairwise(edges):

            def slope(t, flat, last=end - 1e-9 * (end - begin)):
                p, *speed = flat.reshape(-1, *shape)
                f = self.change(p, min(t, last))
                return np.ravel([*speed, (f - speed[0]) / memory] if memory else f)

            wanted = times[(times > begin) & (times <= end)]
            floor = 1e-11 if memory or self.data.get("equation") == "fokker-planck" else 1e-40
            options = {"t_eval": np.union1d(wanted, [end]), "rtol": 1e-7, "atol": floor}
            run = solve_ivp(slope, (begin, end), state, "LSODA", **options)
            assert run.success, run.message
            found += list(run.y.T[: len(wanted), : start.size].reshape(-1, *shape))
            state = run.y[:, -1]
        return np.array([self.with_broadcasts(p, t) for p, t in zip(found, times, strict=True)])
