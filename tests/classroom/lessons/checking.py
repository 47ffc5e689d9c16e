"""Hold a step's text against the engine.

A check quotes the text, with each number worked out from a run. It fails if a quotation is not
there, and if any number of the text is in no quotation.
"""

import re
from functools import cache

import numpy as np

import socialfield
from socialfield.classroom.lessons.lesson import plain_text, with_settings
from socialfield.fitting.examples import example_counts
from socialfield.fitting.flows.fit import fit
from socialfield.models.line.outcome.measures import find_peaks
from socialfield.scenario.parameters import value_at

MIDDLE = 0.525
CHECKS = {}
_NUMBER = re.compile(
    r"\d+|\b(three|four|five|six|seven|eight|nine|ten|twice|half|halve|halfway|midway|third"
    r"|quarter|tenth|century|majority|most)\b",
    re.IGNORECASE,
)


def checks(title):
    """Register the check of the step with this title."""
    return lambda check: CHECKS.setdefault(title, check)


def pc(share):
    return f"{100 * share:.0f} %"


class Run:
    """What a reader sees on the stage. Times are the model's, and the default is the end."""

    def __init__(self, scenario):
        self.scenario, self.result = scenario, socialfield.simulate(scenario)
        self.P = self.result.P

    x = property(lambda self: self.result.x)
    V = property(lambda self: self.result.V)

    def frame(self, t=None):
        return -1 if t is None else int(np.abs(self.result.t - t).argmin())

    def p(self, a=0, t=None):
        return self.P[self.frame(t), a]

    def mean(self, a=0, t=None):
        return self.p(a, t) @ self.x

    def spread(self, a=0, t=None):
        return np.sqrt(self.p(a, t) @ (self.x - self.mean(a, t)) ** 2)

    def upper(self, a=0, t=None):
        return self.p(a, t)[self.x > MIDDLE].sum()

    def near(self, place, a=0, t=None):
        return self.p(a, t)[np.abs(self.x - place) < 0.0501].sum()

    def peaks(self, a=0, t=None):
        return [peak.position for peak in find_peaks(self.p(a, t))]

    def camps(self):
        return [peak.position for peak in find_peaks(self.P[-1].mean(axis=0))]

    def overlap(self, t=None):
        return np.minimum(self.p(0, t), self.p(1, t)).sum()

    def valleys(self, a=0, t=None):
        V = self.V[self.frame(t), a]
        return self.x[1:-1][(V[1:-1] < V[:-2]) & (V[1:-1] <= V[2:])].tolist()

    def moved(self, a=0, since=0):
        """The share of a group that is elsewhere at the end."""
        return np.abs(self.p(a) - self.p(a, since)).sum() / 2


run_of = cache(Run)


@cache
def fit_of(example):
    return fit(example_counts(example))


class Reading:
    """One step, and how much of its text has been checked. `steps` are all of its lesson's."""

    def __init__(self, step, steps):
        self._step, self._steps, self.setup = step, steps, step.setup
        self._options = ["".join(map(plain_text, option.words)) for option in step.options]
        feedback = [node for option in step.options for node in option.feedback]
        prose = map(plain_text, [*step.opening, *feedback, *step.explanation])
        self._text = " ".join(" ".join([step.title, *self._options, *prose]).split())
        self._checked = np.zeros(len(self._text), bool)
        self._options_checked = not step.options

    def __getitem__(self, symbol):
        """The value of a parameter."""
        scenario = self.setup.scenario
        return value_at(scenario.model_dump(), scenario.parameter(symbol).path)

    def other(self, number):
        """Another step of the lesson, counted from 1."""
        return Reading(self._steps[number - 1], self._steps)

    def run(self, **settings):
        return run_of(with_settings(self.setup.scenario, settings))

    def tried(self, **settings):
        """A run that the student can make with this step's controls."""
        assert set(settings) <= set(self.setup.controls), f"No control for: {settings}"
        return self.run(**settings)

    def says(self, quotation, holds=True):
        assert holds, f"The engine contradicts: {quotation}"
        places = [found.span() for found in re.finditer(re.escape(quotation), self._text)]
        assert places, f"The text does not say: {quotation}"
        for start, end in places:
            self._checked[start:end] = True

    def options(self, truths):
        """Each option in order, by some of its words, with whether it is what happens."""
        for (words, truth), text, option in zip(
            truths.items(), self._options, self._step.options, strict=True
        ):
            assert words in text, f"The option does not say: {words}"
            assert bool(truth) == option.right, f"The engine contradicts the mark on: {text}"
            self.says(words)
        self._options_checked = True

    def finish(self):
        unchecked = [
            self._text[max(found.start() - 20, 0) : found.end() + 20]
            for found in _NUMBER.finditer(self._text)
            if not self._checked[found.start() : found.end()].all()
        ]
        assert not unchecked, f"No check for the numbers in: {unchecked}"
        assert self._options_checked, "No check for the options."
