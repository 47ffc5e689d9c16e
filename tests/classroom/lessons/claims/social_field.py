import numpy as np

from tests.classroom.lessons.checking import checks, pc


@checks("A town makes up its mind")
def second_thoughts(step):
    run, home = step.run(), f"{step['x1']:.2f}"
    step.says(f"from {run.x[0]:g} (firmly against) to {run.x[-1]:g} (firmly for)")
    step.says("It starts even", np.ptp(run.P[0]) < 1e-12)
    step.says("second thoughts", step["spontaneous1"] > 0 == step["imitation1"])
    step.says(home)
    (peak,) = run.peaks()
    step.options({
        "Everyone at exactly": run.near(step["x1"]) > 0.9,
        "broad hill": run.spread() > 0.15 and abs(peak - step["x1"]) < 0.02,
        "Evenly spread": run.moved() < 0.1,
    })  # fmt: skip
    step.says("The hill stops changing", run.moved(since=360) < 0.005)
    step.says(f"yet {pc(run.upper())} of the town still lean to the upper half")
    firm = step.tried(L1=3)
    step.says("indifference to 3. The hill narrows", firm.spread() < run.spread())
    step.says(f"only {pc(firm.upper())} are left in the upper half")


@checks("The landscape")
def news(step):
    run, (change,) = step.run(), step.setup.scenario.changes
    before, after = change.at - 3, change.at + 3
    slope = np.gradient(run.V[0, 0], run.x)
    step.says("the force points downhill", np.corrcoef(slope, run.result.K[0, 0])[0, 1] < -0.999)
    step.says("a little off the preference, towards", 0 < run.valleys(t=0)[0] - step["x1"] < 0.1)
    step.says(f"t = {change.at:g}")
    step.says(f"from {step['x1']:.2f} to {change.set['x1']:.2f}")

    def jumps(place):
        """Whether it goes more than a quarter of its way within a frame of the report."""
        return place(after) - place(before) > (place(None) - place(before)) / 4

    valley_jumps, people_jump = jumps(lambda t: run.valleys(t=t)[0]), jumps(lambda t: run.mean(t=t))
    step.says("The valley jumps at once", run.valleys(t=after) == run.valleys())
    step.options({
        "The opinions, and": people_jump and not valley_jumps,
        "The valley, and": valley_jumps and not people_jump,
        "Both jump": valley_jumps and people_jump,
    })  # fmt: skip
    step.says("does not depend on the opinions", np.allclose(run.V[0], run.V[run.frame(before)]))
    step.says("leaves most of the town high on a slope", run.upper(t=after) < 0.5)
    step.says(f"is {run.mean(t=change.at):.2f} when the report comes out, and {run.mean():.2f} at")


@checks("People copy people")
def imitation(step):
    run, alone, home = step.run(), step.other(1).run(), step["x1"]
    step.says(f"{home:.2f}", home == step.other(1)["x1"])
    step.says("Nobody has second thoughts", step["spontaneous1"] == 0)
    spreads = [run.spread(t=t) for t in run.result.t]
    step.options({
        "The same hill": abs(run.spread() - alone.spread()) < 0.02,
        "A wider hill": run.spread() > alone.spread(),
        "keeps getting narrower": (np.diff(spreads) < 0).all() and run.spread() < 0.05,
    })  # fmt: skip
    step.says("nearly all of the town are within 0.05 of what they prefer", run.near(home) > 0.99)
    step.says(f"against {pc(alone.near(home))} with second")
    step.says("the field changes shape", np.abs(run.V[-1] - run.V[0]).max() > 0.3 * run.V[0].max())
    mixed = step.tried(spontaneous1=1)
    step.says("change to 1.")
    step.says("the peak stops narrowing", mixed.moved(since=360) < 0.005)


@checks("The crowd digs the valley")
def norm(step):
    run, custom = step.run(), step.setup.scenario.groups[0].start.center
    (valley,) = run.valleys(t=0)
    halfway = (custom + step["x1"]) / 2
    step.says(f"prefer {step['x1']:.2f}")
    step.says(f"around {custom:.2f}", run.upper(t=0) > 0.99)
    step.says("only by imitation", step["spontaneous1"] == step["avoidance1"] == 0)
    assert not step.setup.preview, "The first frame shows the answer."
    places = {"At {:.2f}": step["x1"], "halfway, at {:.2f}": halfway, "Near {:.2f}": custom}
    step.options({words.format(x): abs(valley - x) < 0.05 for words, x in places.items()})
    step.says("Hardly anyone is there", run.near(step["x1"], t=0) < 1e-6)
    step.says("It passes there later on", run.valleys()[0] < halfway < valley)
    step.says(f"starts at {valley:.2f}")
    step.says("a little to the preferred side", 0 < run.mean(t=0) - valley < 0.02)
    end = f"By t = {run.result.t[-1]:g} both have crept to {run.mean():.2f}"
    step.says(end, abs(run.valleys()[0] - run.mean()) < 0.005)
    step.says("indifference to 30.")
    step.says(f"still at {step.tried(L1=30).mean():.2f} when")
