import numpy as np

from tests.classroom.lessons.checking import MIDDLE, checks, pc


def time_of_majority(run):
    return np.interp(0.5, run.P[:, 0, run.x > MIDDLE].sum(axis=1), run.result.t)


def along(run):
    return run.p()[abs(run.x - run.mean(1)) < 0.1001].sum()


def reach(step):
    return step["R"] / 20


@checks("Two good opinions")
def double_well(step):
    run = step.run()
    U, x = step.run(tilt=0).result.U[0, 0], run.x
    summits = x[1:-1][(U[1:-1] > U[:-2]) & (U[1:-1] > U[2:])]
    step.says("near {:.2f} and {:.2f},".format(*summits))
    step.says("starts at the left one", run.upper(t=0) < 1e-4)
    step.says("without copying anyone", step["imitation1"] == 0)
    step.options({
        "Hardly anyone": run.upper() < 0.1,
        "Most, but far from all": 0.5 < run.upper() < 0.9,
        "Everyone": run.upper() > 0.9,
    })  # fmt: skip
    step.says(f"{pc(run.upper())} end on the right. By")
    step.says("stay as they are", abs(step.run(duration=1e5).upper() - run.upper()) < 0.005)
    step.says("two valleys", len(run.valleys()) == 2)
    step.says(f"tilt to 2, and {pc(step.tried(tilt=2).upper())} end")
    step.says("At 0, the sides end about level", abs(step.tried(tilt=0).upper() - 0.5) < 0.01)


@checks("A higher barrier")
def barrier(step):
    run, first = step.run(), step.other(1)
    before = first.run()
    step.says(f"from {first['barrier']:g} to {step['barrier']:g}.", first["tilt"] == step["tilt"])
    step.says(f"Before, {pc(before.upper())} ended")
    gain = run.upper() - before.upper()
    step.options(
        {"Far fewer": gain < -0.1, "About as many": abs(gain) < 0.02, "Far more": gain > 0.1}
    )
    slower = time_of_majority(run) / time_of_majority(before)
    step.says(f"{pc(run.upper())} end on the right, but it takes {slower:.1f} times as long")
    step.says("to win a majority")
    step.says("barrier to 2. A majority has crossed within the first 150 weeks",
              time_of_majority(step.tried(barrier=2)) < 150)  # fmt: skip


@checks("Out of earshot")
def echo_chambers(step):
    run = step.run()
    held = run.x[run.p(t=0) > 0]
    gaps = np.diff(held)[np.diff(held) > 0.011]
    thirds = [run.p(t=0)[abs(run.x - centre) < 0.15].sum() for centre in (0.14, MIDDLE, 0.91)]
    step.says("three camps of equal size", np.allclose(thirds, 1 / 3))
    step.says("prefer the middle", abs(step["x1"] - MIDDLE) < 0.01)
    step.says(f"within {reach(step):.2f} of their own")
    step.says(f"are {gaps[0]:.2f} wide", np.allclose(*gaps))
    step.options({
        "Yes": len(run.camps()) == 1,
        "the three camps remain": len(step.run(duration=1e6).camps()) == 3,
        "further out": run.spread() > run.spread(t=0),
    })  # fmt: skip
    step.says("at {:.2f} and {:.2f}, and stop".format(*run.camps()[::2]))
    step.says("range to 8, and the camps merge", len(step.tried(R=8).camps()) == 1)
    step.says("spontaneous change to 0.5:", len(step.tried(spontaneous1=0.5).camps()) == 1)


@checks("A campaign in a hurry")
def haste(step):
    run, (ramp,) = step.run(), step.setup.scenario.changes
    step.says(f"at {step['x2']:.2f}, and moves to {run.mean(1):.2f} within {ramp.over:g} days")
    step.says("starts among the Public", abs(run.mean(0, 0) - run.mean(1, 0)) < 0.01)
    step.says(f"within {reach(step):.2f} of its own")
    step.options({
        "Nearly all": along(run) > 0.9,
        "About half": 0.35 < along(run) < 0.65,
        "Only a few": along(run) < 0.2,
    })  # fmt: skip
    step.says(f"{pc(along(run))} arrive with it")
    step.says(f"from {step['size2']:g} to 10.")
    step.says(f"and {pc(along(step.tried(size2=10)))} keep up")


@checks("Step by step")
def patience(step):
    run, (ramp,), hasty = step.run(), step.setup.scenario.changes, step.other(4)
    step.says("no louder than at first", step["size2"] == hasty["size2"])
    step.says("the same goal", abs(run.mean(1) - hasty.run().mean(1)) < 1e-9)
    step.says(f"takes {ramp.over:g} days")
    step.says(f"still prefers {step['x1']:.2f}.")
    step.options({
        "Nearly all": along(run) > 0.9,
        "About half": 0.35 < along(run) < 0.65,
        "only a few": along(run) < 0.2,
    })  # fmt: skip
    step.says(f"{pc(along(run))} end near")
    step.says("none of them would have listened", run.upper(t=0) < 1e-9)
    step.says("range to 1. Now")
    step.says(f"only {pc(along(step.tried(R=1)))} arrive")
