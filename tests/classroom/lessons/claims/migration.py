import numpy as np

from socialfield.dashboard.data.what_if import PERIODS
from socialfield.fitting.examples import EXAMPLES, example_counts
from socialfield.fitting.flows.fit import fit
from tests.classroom.lessons.checking import checks, fit_of, pc

ATLANTIC = ("Newfoundland", "Prince Edward Island", "Nova Scotia", "New Brunswick")
WESTERN = ("Manitoba", "Saskatchewan", "Alberta", "British Columbia")
BC = "British Columbia"
FIRST_YEAR, LAST_YEAR = 1966, 1971


def named(found, values):
    return dict(zip(found.regions, values, strict=True))


def people_of(found):
    return named(found, found.counts.population[0, 0])


@checks("What draws people?")
def utilities(step):
    found = fit_of(step.setup.example)
    moves, people, U = np.nan_to_num(found.observed[0]), people_of(found), found.utilities[0]
    gains = named(found, moves.sum(axis=0) - moves.sum(axis=1))
    years = f"another province in {LAST_YEAR} than in {FIRST_YEAR}"
    step.says(
        f"Between {FIRST_YEAR} and {LAST_YEAR}, {moves.sum():,.0f} Canadians",
        years in EXAMPLES[step.setup.example].about,
    )
    step.says(f"People in {found.periods[0]}")
    for name in "Ontario", "Quebec", BC:
        step.says(f"{name} {people[name]:,.0f} {gains[name]:+,.0f}".replace("-", "\u2212"))
    step.says("Quebec lost more people than any other", min(gains, key=gains.get) == "Quebec")
    step.says("among the ten", len(found.regions) == 10)
    ranking = [found.regions[k] for k in np.argsort(-U)]
    rank = ranking.index("Quebec") + 1
    step.options({"Last": rank == 10, "lower half": 5 < rank < 10, "top three": rank <= 3})
    last = ranking[-1]
    step.says(f"Last is {last}, the smallest", min(people, key=people.get) == last)
    step.says("it lost few people", -2000 < gains[last] < 0)
    step.says(f"It comes third, after {ranking[0]} and {ranking[1]}", rank == 3)
    held = found.forecast(1000).P[-1]
    step.says("in the long run", np.allclose(held, np.exp(2 * U) / np.exp(2 * U).sum(), atol=1e-4))
    step.says(
        "not high enough", named(found, held)["Quebec"] < people["Quebec"] / sum(people.values())
    )
    step.says("a third of the people", round(people["Quebec"] / people[BC]) == 3)
    step.says("it grew fast", max(gains, key=lambda name: gains[name] / people[name]) == BC)


@checks("What divides them?")
def distances(step):
    found = fit_of(step.setup.example)
    start, people = found.regions.index("Newfoundland"), people_of(found)
    far, went = named(found, found.distances[start]), named(found, found.observed[0, start])
    ratio = far["Quebec"] / far["Ontario"]
    step.options({"Quebec": ratio < 0.8, "Ontario": ratio > 1.25, "equally": 0.8 <= ratio <= 1.25})
    step.says(f"only {went['Quebec']:,.0f} people went there")
    step.says(f"{went['Ontario']:,.0f} people went there")
    step.says("not much larger than Quebec", 1 < people["Ontario"] / people["Quebec"] < 1.25)
    step.says("more than four times as far", 4 < ratio < 5)
    step.says(f"to Ontario is {far['Ontario']:.2f}, and to Quebec {far['Quebec']:.2f}")
    places = named(found, found.map.places)
    east, middle, west = (
        [places[name][0] for name in names] for names in (ATLANTIC, ("Quebec", "Ontario"), WESTERN)
    )
    in_order = max(east) < min(middle) and max(middle) < min(west)
    step.says("the four Atlantic provinces on one side and the four western ones", in_order)
    drawn = {name: np.linalg.norm(place - places["Newfoundland"]) for name, place in places.items()}
    step.says("draws Quebec too near", drawn["Quebec"] < drawn["Ontario"])


@checks("Do movers copy each other?")
def comparison(step):
    found = fit_of(step.setup.example)
    step.says(f"{found.parameters} numbers to explain {np.isfinite(found.observed).sum()} flows")
    step.says(f"correlation of {found.correlation:.3f}")
    errors = {score.model: 100 * score.error for score in found.compare().scores}
    simple, full = errors["spontaneous"], errors["full"]
    step.options({"The fuller model": full < simple, "The simple model": simple < full})
    fuller = fit(found.counts, model="full")
    misfits = [np.nansum((each.fitted - each.observed) ** 2) for each in (fuller, found)]
    step.says("at least as well", misfits[0] <= misfits[1])
    step.says(f"by {simple:.1f} %, and the fuller one by {full:.1f} %")


@checks("What if?")
def what_if(step):
    found, change, years = fit_of(step.setup.example), 0.1, LAST_YEAR - FIRST_YEAR
    step.says(f"for {PERIODS} periods of five years", years == 5)
    step.says(f"by {change:g} in utility", (step.setup.pick, step.setup.change) == (BC, change))
    usual, changed = (
        named(found, found.forecast(PERIODS, changes).P[-1]) for changes in ({}, {BC: change})
    )
    parts = {name: 1 - changed[name] / usual[name] for name in ("Alberta", "Ontario", "Quebec")}
    step.options({name: part == max(parts.values()) for name, part in parts.items()})
    far = named(found, found.distances[found.regions.index(BC)])
    step.says("the nearest to British Columbia", sorted(far, key=far.get)[1] == "Alberta")
    most = max(usual, key=lambda name: usual[name] - changed[name])
    step.says("It loses the most people", most == "Ontario")
    step.says("too far away", far["Quebec"] > 3 * far["Ontario"])
    start = named(found, found.forecast(PERIODS).P[0])
    leads = [
        it["Alberta"] / start["Alberta"] > it["Ontario"] / start["Ontario"]
        for it in (usual, changed)
    ]
    step.says("Alberta's line rise above Ontario's", leads == [True, False])
    step.says(f"{100 * changed[BC]:.1f} % of all people in place of {100 * usual[BC]:.1f} %")
    losses = map(pc, parts.values())
    step.says("ends {} smaller than it would have, Ontario {} and Quebec {}".format(*losses))
    step.says(f"tastes of {LAST_YEAR} fixed for a century", PERIODS * years == 100)


@checks("A field from real lives")
def occupations(step):
    counts, field = example_counts(step.setup.example), fit_of(step.setup.example).field()
    (V,), (K,), fathers = field.V, field.K, counts.population[0, 0]
    moves = np.nan_to_num(counts.moves[0, 0]) * (1 - np.eye(len(V)))
    sons = fathers + moves.sum(axis=0) - moves.sum(axis=1)
    step.says(f"{fathers.sum():,.0f} British men")
    step.says(f"from status 1 (the highest) to status {len(V)}.")
    walls = np.r_[np.inf, V, np.inf]
    valleys = (np.flatnonzero((walls[:-2] > V) & (walls[2:] > V)) + 1).tolist()
    step.options({
        "all the way to status 1": valleys == [1],
        "at each end": valleys == [1, len(V)],
        "One valley, between": len(valleys) == 1 and 1 < valleys[0] < len(V),
    })  # fmt: skip
    step.says("Sons do resemble their fathers", (np.diff(np.arange(len(V)) + K) > 0).all())
    step.says("leads inwards", K[0] > 0 > K[-1])
    step.says(f"at status {valleys[0]}, the most common grade", sons.argmax() + 1 == valleys[0])
    step.says(f"status 1 fall by {K[0]:.1f} grades")
    step.says(f"status {len(V)} rise by {-K[-1]:.1f}")
    step.says("does not swallow everyone", sons.max() < sons.sum() / 2)
