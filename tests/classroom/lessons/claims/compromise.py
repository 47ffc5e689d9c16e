import math

import numpy as np

from socialfield.models.line.outcome.measures import find_peaks
from socialfield.models.line.steady_states.limit import long_time_limit
from tests.classroom.lessons.checking import MIDDLE, checks, pc


def gap(run):
    return np.ptp(run.camps())


def weighted_average(step):
    return np.average([step["x1"], step["x2"]], weights=[step["L1"] ** -2, step["L2"] ** -2])


@checks("Is goodwill enough?")
def camps(step):
    run = step.run()
    step.says(f"the opinion {step['x1']:.2f}, and the Right {step['x2']:.2f}")
    step.says("full sympathy", step["s12"] == step["s21"] == 1)
    step.says(f"an indifference of {step['L1']:g}.", step["L1"] == step["L2"])
    step.options({
        "meet in the middle": run.near(MIDDLE) > 0.5,
        "two camps": len(run.camps()) == 2,
        "wins the other over": abs(run.upper(0) + run.upper(1) - 1) > 0.5,
    })  # fmt: skip
    step.says("mirror images", np.allclose(run.p(0), run.p(1)[::-1], atol=1e-4))
    step.says("at {:.2f} and {:.2f}, and just {} of each".format(*run.camps(), pc(run.upper())))
    softer = step.tried(L1=6, L2=6)
    step.says("indifferences to 6.")
    step.says("to {:.2f} and {:.2f}, and {} cross".format(*softer.camps(), pc(softer.upper())))


@checks("The tipping point")
def threshold(step):
    run, first = step.run(), step.other(1)

    def both(value):
        return step.tried(L1=value, L2=value)

    wide, narrow = gap(both(first["L1"])), gap(both(6))
    step.says(f"at {first['L1']:g}, the camps stood {wide:.2f} apart")
    step.says(f"At 6 they stood {narrow:.2f} apart")
    step.says(f"both are at {step['L1']:g}.", step["L1"] == step["L2"])
    straight = narrow + (narrow - wide) * (step["L1"] - 6) / (6 - first["L1"])
    step.options({
        "About 0.2:": gap(run) > 0.17,
        f"About {straight:.2f}, if": abs(gap(run) - straight) < 0.04,
        "one camp": len(run.camps()) == 1,
    })  # fmt: skip
    step.says(
        "faster and faster", (np.diff([gap(both(L)) for L in (4.5, 5.1, 5.7, 6.3)], 2) < 0).all()
    )
    step.says("on top of each other", run.overlap() > 0.95)
    step.says("gather midway", abs(run.camps()[0] - MIDDLE) < 0.005)
    critical = 20 * (step["x2"] - step["x1"]) / math.sqrt(2)
    limits = [long_time_limit(both(critical + by).scenario) for by in (-0.05, 0.05)]
    counts = [len(find_peaks(limit.P.mean(axis=0))) for limit in limits]
    step.says(
        f"indifference of {critical:.2f}. Below that, two camps last for ever", counts == [2, 1]
    )
    step.says("Type 6.2 for both groups, and then 6.5", gap(both(6.2)) > gap(both(6.5)) == 0)


@checks("On whose terms?")
def terms(step):
    (camp,) = step.run().camps()
    for name, a in ("Firm", 1), ("Flexible", 2):
        step.says(f"{name} prefer {step[f'x{a}']:.2f}, with an indifference of {step[f'L{a}']:g}.")
    step.says("equal in number", step["size1"] == step["size2"])
    step.options({
        "Nearer to the Firm": camp < MIDDLE - 0.02,
        "Midway": abs(camp - MIDDLE) <= 0.02,
        "Nearer to the Flexible": camp > MIDDLE + 0.02,
    })  # fmt: skip
    step.says("Numbers count", step.run(size2=2).camps()[0] > camp + 0.02)
    way = (step["x2"] - camp) / (step["x2"] - step["x1"])
    step.says(f"settle at {camp:.2f}, so the Flexible go {pc(way)} of the way")
    step.says("weighted by 1 / indifference²", abs(camp - weighted_average(step)) < 0.003)
    step.says(f"{(step['L2'] / step['L1']) ** 2:.1f} times the say")
    (better,) = step.tried(L2=8).camps()
    step.says(f"Flexible to 8. They get a better deal, at {better:.2f}", better > camp)


@checks("Overplaying a strong hand")
def breakdown(step):
    run, was = step.run(), step.other(3)["L1"]
    (before,) = step.run(L1=was).camps()
    step.says(f"of {was:g} for the Firm and {step['L2']:g} for the Flexible")
    step.says(f"was at {before:.2f}")
    step.says(f"harden from {was:g} to {step['L1']:g}.")
    one = len(run.camps()) == 1
    step.options({
        f"still nearer to {step['x1']:.2f}": one and run.camps()[0] < before - 0.02,
        "The same compromise": one and abs(run.camps()[0] - before) <= 0.02,
        "the camps are back": not one,
    })  # fmt: skip
    step.says("The weighted average does move there", weighted_average(step) < before)
    home = abs(run.peaks(1)[-1] - step["x2"]) < 0.01
    step.says(f"{pc(run.upper(1))} of the Flexible gather at their own preference", home)
    step.says("to 12, and the compromise returns", len(step.tried(L2=12).camps()) == 1)
