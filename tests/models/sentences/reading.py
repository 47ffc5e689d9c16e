"""Read a run's sentence as a user would, and keep track of which of its numbers were checked."""

import re
from contextlib import suppress

import numpy as np

from socialfield import SimulationError, simulate
from socialfield.models.registry import model_of

NUMBER = r"(\d+(?:\.\d+)?(?:e[-+]\d+)?)"
ROUNDING = 0.005 + 1e-9  # of a whole percentage, and of a position


class Sentence:
    """The name of an outcome, and the details that have not been read yet."""

    def __init__(self, result):
        shown = model_of(result.scenario).display(result)
        self.name, self.notices = shown.summary[0], [notice.text for notice in shown.notices]
        self.unread = self.details = shown.summary[1].replace("\u00a0", " ")

    def __repr__(self):
        return f"{self.name}: {self.details}"

    def take(self, pattern):
        """The groups of each match, which then counts as read. `#` stands for a number."""
        pattern = pattern.replace("#", NUMBER)
        found = [tuple(map(_value, match.groups())) for match in re.finditer(pattern, self.unread)]
        self.unread = re.sub(pattern, "", self.unread)
        return found

    def check_time(self, result):
        for (time,) in self.take("t = #"):
            assert time == float(f"{result.t[-1]:.4g}")

    def assert_all_is_read(self):
        assert not re.search(r"\d", self.unread), self


def _value(text):
    with suppress(ValueError, TypeError):
        return float(text)
    return text


def numbers(text):
    return [float(each) for each in re.findall(NUMBER, str(text))]


def assert_prints(printed, value):
    assert abs(printed - value) <= ROUNDING, (printed, value)


def run_on(result, times=1000):
    """The frames of a run so many times as long, from this one's end on."""
    end, scenario = result.t[-1], result.scenario
    changes = [change.model_dump() for change in scenario.changes if change.at < end]
    longer = simulate(scenario.with_values(duration=times * end, changes=changes, frames=201))
    return longer.P[longer.t >= end]


def runs(draw, count, seed=0):
    """The results of random scenarios, but for the few that are too much work."""
    found = []
    for k in range(seed, seed + count):
        with suppress(SimulationError):
            found.append(simulate(draw(np.random.default_rng(k))))
    assert len(found) > 0.8 * count
    return found


def log_uniform(chance, low, high):
    return float(np.exp(chance.uniform(np.log(low), np.log(high))))


def sometimes(chance, share, value):
    return value if chance.random() < share else 0.0
