import numpy as np

from tests.classroom.lessons.checking import MIDDLE, checks, pc


def gone_over(run):
    """The share that the sentence above the stage gives: all beyond the dip between the peaks."""
    home, away = (np.abs(run.x - peak).argmin() for peak in run.peaks())
    return run.p()[home + run.p()[home:away].argmin() + 1 :].sum()


@checks("Admiration that is not returned")
def admirers(step):
    run = step.run()
    step.says(f"Admirers prefer {step['x1']:.2f}, and the Aloof {step['x2']:.2f}")
    step.says("both start evenly spread", np.ptp(run.P[0]) < 1e-12)
    step.says("The Aloof copy only their own kind", (step["s12"], step["s21"]) == (1, 0))
    step.options({
        f"All at home, at {step['x1']:.2f}": run.upper() < 0.01,
        "Most at home, and a few": 0.01 < run.upper() < 0.2,
        "All about halfway": run.near(MIDDLE) > 0.5,
    })  # fmt: skip
    step.says("Most do", run.upper() < 0.5)
    step.says("small second peak", abs(run.peaks()[1] - run.peaks(1)[0]) < 0.02)
    halfway = [run.near(MIDDLE, 0, t) + run.near(MIDDLE, 1, t) for t in range(100, 601, 100)]
    step.says("ever fewer dress halfway", (np.diff(halfway) < 0).all())
    step.says(f"{pc(gone_over(run))} of the Admirers have gone over")
    step.says("the Aloof has one valley", len(run.valleys(1)) == 1)
    step.says("the Admirers has two", len(run.valleys(0)) == 2)
    cold = step.tried(s12=0)
    step.says("sympathy to 0. Their second valley is gone", len(cold.valleys()) == 1)
    step.says("does not change at all", np.allclose(cold.P[:, 1], run.P[:, 1], atol=1e-4))


@checks("A fashion is born")
def followers(step):
    run, first = step.run(), step.other(1)
    same = all(step[symbol] == first[symbol] for symbol in ("x1", "x2", "s12", "s21"))
    step.says("the same tastes and the same one-way sympathy", same)
    step.says(f"indifference is {step['L1']:g}, where the Admirers' was {first['L1']:g}.")
    step.says(f"still prefer {step['x1']:.2f}")
    step.says(f"Trendsetters, at {run.peaks(1)[0]:.2f}?")
    share = gone_over(run)
    step.options({"a few": share < 0.3, "More than half": 0.5 < share < 0.9, "All": share > 0.9})
    step.says("Most Followers end up", share > 0.5)
    step.says("keep a peak there", abs(run.peaks()[0] - step["x1"]) < 0.02)
    step.says(f"{pc(share)} follow. The")
    step.says("never give way", step["s21"] == 0)
    low, even = (pc(gone_over(step.tried(L1=value))) for value in (7, 8.5))
    step.says(f"At 7 only {low} follow, and at 8.5 it is {even}")


@checks("How daring can a trend be?")
def daring(step):
    earlier = step.other(2)
    now, before = gone_over(step.run()), gone_over(earlier.run())
    step.says(f"prefer {step['x2']:.2f} in place of {earlier['x2']:.2f}")
    step.says("Nothing else changes", step.run(x2=earlier["x2"]) is earlier.run())
    step.says(f"Before, {pc(before)} of")
    step.options({
        "More": now > before + 0.05,
        "As many": abs(now - before) <= 0.05,
        "Fewer": now < before - 0.05,
    })  # fmt: skip
    step.says(f"Only {pc(now)} follow now")
    shares = [gone_over(step.tried(x2=x)) for x in (0.6, 0.7, 0.8, 0.9)]
    step.says("each comes at the expense of the other", (np.diff(shares) < 0).all())
    step.says(f"down to 0.60, and {pc(shares[0])} follow")


@checks("The spell breaks")
def scandal(step):
    run, (change,) = step.run(), step.setup.scenario.changes
    step.says(f"back at {step['x2']:.2f}, and most Followers", run.upper(t=change.at) > 0.5)
    step.says(f"At t = {change.at:g} comes a scandal", change.set == {"s12": 0})
    soon = run.upper(t=change.at + 100)
    step.options({
        "vanishes at once": soon < 0.1,
        "lingers, and then fades": soon > 0.5 and run.upper() < 0.05,
        "stays for good, since it is now the majority's": run.upper() > 0.3,
    })  # fmt: skip
    later = 2 * change.at
    step.says("peak creep towards home", run.peaks(t=later)[1] < run.peaks(t=change.at)[1] - 0.03)
    step.says("The Followers who wear it are still models", step["s11"] == 1)
    step.says(f"At t = {later:g}, as long after")
    step.says(f"{pc(run.upper(t=later))} are still on the Trendsetters' half")
    step.says(f"At the end {pc(run.upper())} are")
    step.says(
        "dig a valley of their own", abs(run.valleys(t=later)[1] - run.peaks(t=later)[1]) < 0.02
    )
