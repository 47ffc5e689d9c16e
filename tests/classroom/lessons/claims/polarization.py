import numpy as np

from tests.classroom.lessons.checking import checks, pc


@checks("Anything but their opinion")
def mutual_dislike(step):
    run = step.run()
    step.says(f"Firm prefer {step['x1']:.2f}")
    step.says(f"who mind less, {step['x2']:.2f}", step["L2"] > step["L1"])
    step.says(f"is {pc(run.overlap(0))}.")
    step.says("they dislike each other", step["s12"] == step["s21"] == 0)
    step.says("Nobody imitates", step["imitation1"] == step["imitation2"] == 0)
    (firm,), wings = run.peaks(0), run.peaks(1)
    step.options({
        "still overlap widely": run.overlap() > 0.3,
        "opposite ends": abs(run.mean(0) - run.mean(1)) > 0.5,
        "keep their place": abs(firm - step["x1"]) < 0.01 and run.overlap() < 0.05,
    })  # fmt: skip
    step.says("out to both sides", wings[0] < firm < wings[1])
    step.says(f"falls to {pc(run.overlap())}. The Firm hold {firm:.2f}")
    step.says("two wings, at {:.2f} and {:.2f}".format(*wings))
    swapped = step.tried(L1=step["L2"], L2=step["L1"])
    step.says(f"to {step['L2']:g} for the Firm and {step['L1']:g} for the Flexible")
    step.says("The roles swap too", (len(swapped.peaks(0)), len(swapped.peaks(1))) == (2, 1))


@checks("Not returning the dislike")
def one_sided(step):
    run, mutual = step.run(), step.tried(s21=0)
    step.says("with one change", mutual is step.other(1).run() and step["s21"] == 1)
    left = run.overlap()
    step.options(
        {"Almost none": left < 0.1, "More than half": 0.5 < left < 0.95, "All": left > 0.95}
    )
    step.says("far less than half the damage", 1 - left < 0.35 * (1 - mutual.overlap()))
    step.says(f"settles at {pc(left)}")
    step.says("never move, and their field is flat", run.moved(1) < 1e-9 and not run.V[:, 1].any())
    step.says(
        f"away from them, to a mean of {run.mean():.2f}", run.mean() < step["x1"] < run.mean(1)
    )
    step.says("there it ends", run.moved(since=450) < 0.005)
    step.says("down to 0, and the overlap is gone again", mutual.overlap() < 0.005)


@checks("Will nearly do?")
def a_little_dislike(step):
    run, full, first = step.run(), step.tried(s21=1).overlap(), step.other(1)
    step.says(f"a sympathy of {step['s21']:g} in place of 1,")
    step.says("a tenth as often", np.isclose((1 - step["s21"]) / (1 - first["s21"]), 0.1))
    step.says("five times as long", step.setup.scenario.duration == 5 * first.run().result.t[-1])
    step.options({
        "Almost none": run.overlap() < 0.05,
        "Nearly as much": run.overlap() > 0.8 * full,
        "About half as much": 0.3 * full < run.overlap() < 0.7 * full,
    })  # fmt: skip
    step.says("So it looks early on", run.overlap(120) > 0.8 * full)
    overlaps = [run.overlap(t) for t in run.result.t]
    step.says("without stopping", (np.diff(overlaps) < 0).all())
    step.says(f"At t = 600 the overlap is {pc(run.overlap(600))}")
    step.says(f"at the end it is {pc(run.overlap())}")
    step.says("only buys time", step.run(s21=0.99, duration=1e5).overlap() < 0.01)
    nearly = step.tried(s21=0.99).overlap()
    step.says(f"between {step['s21']:g} and 1, and see how close to 1", nearly < 0.7 * full)


@checks("A late truce")
def truce(step):
    run, (change,), early = step.run(), step.setup.scenario.changes, step.other(2).run().overlap()
    step.says(
        f"until t = {change.at:g}, when the groups are fully apart", run.overlap(change.at) < 0.005
    )
    step.says(f"kept an overlap of {pc(early)}")
    gain = run.overlap() - run.overlap(change.at)
    step.options({
        f"back to about {pc(early)}": gain > 0.5,
        "recovers a little": 0.005 < gain <= 0.5,
        "stay apart": gain <= 0.005,
    })  # fmt: skip
    step.says("The rules are the same", change.set == {"s21": step.other(2)["s21"]})
    still = run.moved(1, since=change.at) < 1e-6 and not run.V[-1, 1].any()
    step.says("goes flat, and they stay where they are", still)
    step.says(f"remains {pc(run.overlap())}")


@checks("Reaching out")
def reaching_out(step):
    run, (change,) = step.run(), step.setup.scenario.changes
    step.says(f"At t = {change.at:g} the Flexible", change.set == {"s21": 1, "imitation2": 1})
    step.says("The Firm go on disliking them", step["s12"] == 0)
    left = run.overlap()
    step.options({"No,": left < 0.1, "In part": 0.5 < left < 0.9, "Yes,": left > 0.9})
    step.says("a difference remains", step.run(duration=6000).overlap() < 0.9)
    step.says(f"back at {pc(left)}", run.overlap(change.at) < 0.005)
