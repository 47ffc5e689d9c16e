"""Claims about chance are checked over many seeds."""

import numpy as np

from tests.classroom.lessons.checking import MIDDLE, checks, pc

LATE = slice(100, None)  # the frames after the start is forgotten


@checks("A still crowd")
def still_crowd(step):
    run, smooth = step.run(), step.run(equation="boltzmann")
    step.says(f"town of {step.setup.scenario.groups[0].individuals:,} separate people")
    step.says(f"towards {step['x1']:.2f}")
    step.says(
        "soon come to rest, as a broad hill", smooth.moved(since=150) < 0.01 < smooth.spread()
    )
    roaming = np.median(run.result.paths[LATE].std(axis=0)) / smooth.spread()
    step.options({
        "keeps it": roaming < 0.05,
        "wavers a little": 0.05 <= roaming < 0.5,
        "wandering over the whole hill": roaming > 0.5,
    })  # fmt: skip
    step.says("spread about as widely", 0.85 < roaming < 1.1)
    other = step.tried(seed=1)
    step.says("every biography changes", (other.result.paths != run.result.paths).any(axis=0).all())
    step.says("the hill stays", np.abs(other.P[LATE].mean(axis=0) - smooth.p()).sum() < 0.05)


@checks("How many make a crowd?")
def square_root(step):
    smooth, few = step.run(equation="boltzmann"), step.setup.scenario.groups[0].individuals

    def scatter(people, seeds=6):
        runs = [step.run(individuals=people, seed=seed) for seed in range(seeds)]
        return np.mean([np.abs(run.P - smooth.P)[LATE].sum(axis=-1) / 2 for run in runs])

    scatters = {few: scatter(few), 200: scatter(200), 400: scatter(400), 10_000: scatter(10_000, 1)}
    left = {people: each / scatters[few] for people, each in scatters.items()}
    step.says(f"With only {few} people")
    step.says("to halve that scatter")
    step.options({f"{people:,}.": abs(left[people] - 0.5) < 0.05 for people in (200, 400, 10_000)})
    step.says("less than a third", 1 - left[200] < 1 / 3)
    step.says("Four times the people give half", abs(left[4 * few] - 0.5) < 0.05)
    step.says("about a tenth", abs(left[10_000] - 0.1) < 0.02)
    about = {people: pc(float(f"{each:.1g}")) for people, each in scatters.items()}
    step.says(f"Of {few} people, about {about[few]} would")
    step.says(f"Of 400 it is about {about[400]}, and of 10,000 about {about[10_000]}")
    step.says("to 400, and then to 10,000", "individuals" in step.setup.controls)


@checks("A committee")
def committee(step):
    left, right = step.setup.scenario.groups
    step.says(f"{left.individuals} members from the Left, who prefer {left.preferred:.2f}")
    step.says(f"{right.individuals} from the Right, who prefer {right.preferred:.2f}")
    step.says("equally easy-going", left.indifference == right.indifference)
    step.says("only by imitation", left.spontaneous == right.spontaneous == 0)
    (camp,) = step.run(equation="boltzmann").camps()
    step.says("would agree midway", abs(camp - MIDDLE) < 0.005)
    runs = [step.tried(seed=seed) for seed in range(100)]
    agreed = np.array([run.mean() for run in runs if np.count_nonzero(run.P[-1].sum(axis=0)) == 1])
    missed = np.count_nonzero(np.abs(agreed - MIDDLE) > 0.051)
    step.options({
        "agrees midway too": len(agreed) - missed > 50,
        "that chance picks": len(agreed) > 50 and agreed.std() > 0.05,
        "never agrees": len(agreed) <= 50,
    })  # fmt: skip
    step.says("Most committees miss the middle by more than 0.05", missed > 50)
    step.says("This one goes far to the right", step.run().mean() > 0.65)
    held = np.array([run.P.sum(axis=1) > 0 for run in runs])
    step.says("nobody can copy it again", (held[:, 1:] <= held[:, :-1]).all())
    large = [step.tried(individuals=1000, seed=seed).mean() for seed in range(4)]
    step.says(
        "to 1,000, and the outcome stays close", np.abs(np.array(large) - MIDDLE).max() < 0.05
    )


@checks("Force and chance")
def force_and_chance(step):
    run = step.run()
    moves, forces = np.diff(run.result.paths, axis=0), run.result.path_forces[:-1]
    against = (moves * forces < 0).mean()
    step.options({
        "Never": against == 0,
        "less than one time in ten": 0 < against < 0.1,
        "about one time in three": against > 0 and round(1 / against) == 3,
    })  # fmt: skip
    pushes = forces * run.result.t[1]
    step.says(
        "usually larger than the push", (np.abs(moves - pushes) > np.abs(pushes)).mean() > 0.6
    )
    (camp,) = run.camps()
    valleys = run.x[run.V[-1].argmin(axis=1)]
    step.says(f"the same valley, near {camp:.1f}.", np.abs(valleys - camp).max() < 0.04)
