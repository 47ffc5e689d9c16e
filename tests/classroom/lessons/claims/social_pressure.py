import numpy as np

from tests.classroom.lessons.checking import checks, pc


def yes(run):
    """The first group's share of the first choice, over time."""
    return run.P[:, 0, 0]


def late_swing(run):
    return np.ptp(yes(run)[-len(run.P) // 4 :])


@checks("A lead from nothing")
def pitchfork(step):
    shares = yes(step.run())
    step.says("Nobody has a preference", step["delta1_1"] == step["delta1_2"])
    step.says(f"here it is {step['kappa11']:g}.")
    step.says(f"starts with {pc(shares[0])}")
    end = shares[-1]
    step.options(
        {"Back at 50 %": end < 0.51, "large majority": 0.8 < end < 0.99, "every": end > 0.99}
    )
    behind = yes(step.run(groups=[{"preferences": [0, 0], "start": [49, 51]}]))
    step.says(f"ends with {pc(end)}, and would have ended with {pc(behind[-1])}")
    step.says(f"from a start of {pc(behind[0])}")
    fades = [yes(step.tried(kappa11=each))[-1] < shares[0] for each in (0.8, 0.99, 1.01)]
    step.says("below 1, say to 0.8.", fades == [True, True, False])
    lopsided = step.run(
        kappa11=0.8, duration=50, groups=[{"preferences": [0, 0], "start": [99, 1]}]
    )
    step.says("the only resting point", abs(yes(lopsided)[-1] - 0.5) < 1e-3)


@checks("Against everyone's wishes")
def locked_in(step):
    shares = yes(step.run())
    step.says("The pressure is the same", step["kappa11"] == step.other(1)["kappa11"])
    step.says(f"the majority, with {pc(1 - shares[0])}")
    step.says(f"by {step['delta1_1'] - step['delta1_2']:g}.")
    at_last = yes(step.run(duration=3000))[-1]
    step.options({"quickly": shares[-1] > 0.5, "slowly": at_last > 0.5, "minority": at_last < 0.2})
    step.says(
        "so large a majority is stronger", step["kappa11"] * (1 - 2 * at_last) > step["delta1_1"]
    )
    step.says(f"rises to {pc(shares[-1])} and stops", abs(at_last - shares[-1]) < 1e-4)
    step.says(
        "The majority is locked in: it lasts because it is the majority",
        yes(step.run(kappa11=0))[-1] > 0.5,
    )
    held, tipped = (yes(step.tried(delta1_1=each))[-1] for each in (0.2, 0.25))
    step.says(f"to 0.20, and Yes still has only {pc(held)}")
    step.says(f"At 0.25 the old majority collapses, and Yes gets {pc(tipped)}")


@checks("A campaign ends")
def hysteresis(step):
    run, (start, end) = step.run(), step.setup.scenario.changes
    step.says(f"No starts with {pc(1 - yes(run)[0])}", step["delta1_1"] == step["delta1_2"])
    step.says(f"From t = {start.at:g} a campaign", yes(run)[run.frame(end.at)] > 0.5)
    step.says(f"At t = {end.at:g} it ends", end.set == {"delta1_1": step["delta1_1"]})
    last = yes(run)[-1]
    step.options(
        {
            "majority for No returns": last < 0.4,
            "evenly": 0.4 <= last <= 0.6,
            "its majority": last > 0.6,
        }
    )
    step.says(f"stays at {pc(last)}", late_swing(run) < 1e-4)


@checks("Never at rest")
def cycle(step):
    step.says(f"a coupling of {step['kappa11']:g}.", step["kappa11"] == step["kappa22"])
    step.says("copies the Snobs, while the Snobs shun", step["kappa12"] > 0 > step["kappa21"])
    step.says("Nothing from outside ever changes", not step.setup.scenario.changes)
    long = step.run(duration=200)
    rests, even = late_swing(long) < 0.01, abs(yes(long)[-1] - 0.5) < 0.01
    step.options({"one length": rests and not even, "evenly": rests and even, "never": not rests})
    calm = step.tried(kappa11=0.9, kappa22=0.9)
    step.says("With less conformity they would", np.abs(calm.P[-1] - 0.5).max() < 0.01)
    step.says("to 0.9, and the swings die down", late_swing(calm) < 0.02)
