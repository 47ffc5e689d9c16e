"""The user's memory kernel: checked, and integrated into weights for the flows of the past."""

import math

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import ScenarioError
from socialfield.scenario.wording import quoted
from socialfield.theory.memory import MemoryKernel

_MOST_CALLS = 200_000
_FEWEST_STEPS = 400  # the kernel is sampled several times in each, so a late bump is not missed


class IntegratedKernel:
    """A kernel k on lags from 0 to `duration`. G is its integral from 0."""

    def __init__(self, kernel: MemoryKernel, duration: float) -> None:
        from scipy.integrate import solve_ivp  # slow to load, and rarely needed

        if not callable(kernel):
            raise ScenarioError(
                f"memory_kernel must be a function of the lag, not {quoted(kernel)}."
            )
        self._kernel, self._duration, self._calls = kernel, duration, 0
        # Adaptive steps cope with a jump, and with a kernel far shorter than a step of the run.
        solution = solve_ivp(
            lambda part, y: np.array([duration * self._at(part * duration), y[0], y[1]]),
            (0.0, 1.0),
            np.zeros(3),
            dense_output=True,
            first_step=1e-14,
            max_step=1 / _FEWEST_STEPS,
            rtol=1e-10,
            atol=np.array([1e-11, 1e-13, 1e-14]),
        )
        if not solution.success or solution.sol is None:
            raise self._too_rough()
        self._integrals = solution.sol

    def weights(self, steps: int) -> tuple[Floats, Floats]:
        """The integral of G(t - s) f(s), for an f that is straight within each of the steps.

        The first array weights f at a lag of 0, 1, 2... steps. The second takes its place for f(0).
        """
        _, once, twice = self._integrals(np.linspace(0, 1, steps + 1))
        means = np.diff(twice) * steps
        by_lag, of_start = np.diff(means, prepend=0.0), np.append(0.0, once[1:] - means)
        return self._duration * by_lag, self._duration * of_start

    def _at(self, lag: float) -> float:
        self._calls += 1
        if self._calls > _MOST_CALLS:
            raise self._too_rough()
        value = self._kernel(lag)
        try:
            weight = float(value)
        except (TypeError, ValueError):
            weight = math.nan
        if not math.isfinite(weight):
            raise ScenarioError(
                f"memory_kernel must give one finite number, but at the lag {lag:g} "
                f"gives {quoted(value)}."
            )
        return weight

    def _too_rough(self) -> ScenarioError:
        return ScenarioError(
            f"memory_kernel could not be integrated over the lags from 0 to {self._duration:g} in "
            f"{_MOST_CALLS:,} calls. It must be bounded, and smooth but for a few jumps."
        )
