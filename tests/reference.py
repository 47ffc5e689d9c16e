"""The model written plainly, with dense matrices and SciPy. It shares no code with the engine."""

import numpy as np
from scipy.integrate import cumulative_trapezoid, solve_ivp
from scipy.special import exprel, logsumexp

from socialfield.scenario.timeline import segments


def positions(scenario):
    return np.linspace(0.05, 1, scenario.points)


def utility(scenario):
    x = positions(scenario)
    return np.array(
        [-0.5 * ((x - g.preferred) / (g.indifference / 20)) ** 2 for g in scenario.groups]
    )


def log_start(scenario):
    x = positions(scenario)
    rows = []
    for start in (group.start for group in scenario.groups):
        if start.shape == "gaussian":
            rows.append(-0.5 * ((x - start.center) / start.width) ** 2)
        elif start.shape == "drawn":
            knots = np.linspace(0.05, 1, len(start.values))
            with np.errstate(divide="ignore"):
                rows.append(np.log(np.interp(x, knots, start.values)))
        else:
            rows.append(np.zeros_like(x))
    return rows - logsumexp(rows, axis=1, keepdims=True)


class Model:
    """The equations for one set of parameters. Matrices are [group, to, from]."""

    def __init__(self, scenario):
        x, U = positions(scenario), utility(scenario)
        self.shape = U.shape
        self.dx = x[1] - x[0]
        self.jump = x[:, None] - x
        self.readiness = np.exp(
            U[:, :, None] - U[:, None, :] - abs(self.jump) / (scenario.range / 20)
        ) * (self.jump != 0)
        sympathy = np.array(scenario.sympathy)
        size, imitation, avoidance, spontaneous = np.array(
            [(g.size, g.imitation, g.avoidance, g.spontaneous) for g in scenario.groups]
        ).T
        self.spontaneous = spontaneous[:, None] * self.dx
        self.imitation = imitation[:, None] * sympathy * size
        self.avoidance = avoidance[:, None] * (1 - sympathy) * size

    def rates_by_process(self, p, met=1.0):
        """`met` is 1 for each group whose encounters count."""
        return {
            "spontaneous": self.readiness * self.spontaneous[:, :, None],
            "imitation": self.readiness * (self.imitation * met @ p)[:, :, None],
            "avoidance": self.readiness * (self.avoidance * met @ p)[:, None, :],
        }

    def rates(self, p):
        return sum(self.rates_by_process(p).values())

    def force(self, rates):
        return (self.jump * rates).sum(axis=1)

    def diffusion(self, rates):
        return (self.jump**2 * rates).sum(axis=1)

    def field(self, rates):
        V = -cumulative_trapezoid(self.force(rates), dx=self.dx, initial=0)
        return V - V.min(axis=1, keepdims=True)

    def gain(self, values):
        return (self.readiness @ values[:, :, None])[:, :, 0]

    def loss_rate(self, p):
        attraction = self.spontaneous + self.imitation @ p
        leaving = (attraction[:, None, :] @ self.readiness)[:, 0]
        return leaving + self.avoidance @ p * self.readiness.sum(axis=1)

    def boltzmann(self, p):
        """dp/dt."""
        w = self.rates(p)
        return (w @ p[:, :, None])[:, :, 0] - w.sum(axis=1) * p

    def boltzmann_of_log(self, y):
        """d(log p)/dt, which also follows tails too small for floating point."""
        p = np.exp(np.minimum(y, 1))
        pull = self.gain(p)
        source = self.spontaneous * pull + self.gain(self.avoidance @ p * p)
        others = np.exp(np.minimum(y[None, :, :] - y[:, None, :], 300))
        imitated = (self.imitation[:, :, None] * others).sum(axis=1)
        return pull * imitated + source * np.exp(np.minimum(-y, 600)) - self.loss_rate(p)

    def fokker_planck(self, p):
        """dp/dt, with Scharfetter-Gummel fluxes on Q p."""
        w = self.rates(np.maximum(p, 0))
        K, Q = self.force(w), self.diffusion(w)
        drift = np.divide(K, Q, out=np.zeros_like(K), where=Q > 0)
        peclet = self.dx * (drift[:, :-1] + drift[:, 1:])
        flux = (Q * p)[:, :-1] / exprel(-peclet) - (Q * p)[:, 1:] / exprel(peclet)
        return -np.diff(flux, prepend=0, append=0) / (2 * self.dx**2)


def frames(scenario, times, in_logs=False, tolerance=1e-9, method="LSODA"):
    """P at the given times. `in_logs` needs a start without zeros."""
    state = log_start(scenario) if in_logs else np.exp(log_start(scenario))
    found = [state for t in times if t == 0]
    timeline = [segment for segment in segments(scenario) if segment.start < times[-1]]
    ends = [segment.start for segment in timeline[1:]] + [times[-1]]
    for (start, current), end in zip(timeline, ends, strict=True):
        model = Model(current)
        if scenario.equation == "fokker-planck":
            slope, floor = model.fokker_planck, 1e-3 * tolerance
        elif in_logs:
            slope, floor = model.boltzmann_of_log, tolerance
        else:
            slope, floor = model.boltzmann, 1e-100
        wanted = times[(times > start) & (times <= end)] - start
        solution = solve_ivp(
            lambda _, v, slope=slope, shape=model.shape: slope(v.reshape(shape)).ravel(),
            (0, end - start),
            state.ravel(),
            method,
            t_eval=np.union1d(wanted, [end - start]),
            rtol=tolerance,
            atol=floor,
        )
        assert solution.success, solution.message
        states = solution.y.T.reshape(-1, *model.shape)
        found.extend(states[: len(wanted)])
        state = states[-1]
    return np.exp(found) if in_logs else np.array(found)


def distance(first, second):
    """The largest L1 distance over all frames and groups."""
    return abs(first - second).sum(axis=-1).max()
