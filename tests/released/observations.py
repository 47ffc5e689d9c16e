"""What a user can see of the package, through its public API, commands and routes alone.

`release-1.json` holds what commit 7e33b70 gave. To record a later release beside it, run
`python -m tests.released.observations FILE` there. Never record over an earlier one.
"""

import csv
import inspect
import json
import math
import re
import subprocess
import sys
import tempfile
from functools import cache, partial
from pathlib import Path

import numpy as np
from pydantic import BaseModel

import socialfield

EXPERIMENTS = [
    "one-sided-sympathy", "trendsetters", "mutual-sympathy", "compromise", "polarization",
    "one-sided-dislike",
]  # fmt: skip
OTHER_PRESETS = [
    "memory", "small-crowd", "rolling-downhill", "transport", "logistic-growth", "gravity",
    "prisoners-dilemma", "hawk-dove", "coordination", "rock-paper-scissors", "matching-pennies",
    "cliques", "all-agree", "pitchfork", "hysteresis", "fashion-cycle", "plane-compromise",
    "plane-followers", "plane-avoidance",
]  # fmt: skip
FOKKER_PLANCK = {"equation": "fokker-planck"}
TRUCE = {"changes": [{"at": 50, "set": {"s12": 1}}, {"at": 200, "set": {"L2": 9, "R": 2}}]}
VARIANTS = {
    **{f"{name} fokker-planck": (name, FOKKER_PLANCK) for name in EXPERIMENTS},
    "stiff": ("compromise", {"L1": 1, "L2": 1.5}),
    "automatic duration": ("trendsetters", {"duration": "auto"}),
    "changes": ("polarization", TRUCE),
    "changes fokker-planck": ("polarization", TRUCE | FOKKER_PLANCK),
    "changes memory": ("polarization", TRUCE | {"memory": 2}),
    "changes jumps": ("polarization", TRUCE | {"equation": "jumps", "seed": 3}),
    "changes langevin": ("polarization", TRUCE | {"equation": "langevin", "seed": 3}),
    "memory fokker-planck": ("mutual-sympathy", FOKKER_PLANCK | {"memory": 1, "duration": 50}),
    "negative memory": ("memory", {"memory": 40}),
    "changes game": ("hawk-dove", {"changes": [{"at": 2, "set": {"mutation1": 0.2}}]}),
    "changes network": ("cliques", {"changes": [{"at": 5, "set": {"tolerance": 0.5}}]}),
    "changes plane": ("plane-compromise", {"changes": [{"at": 20, "set": {"L1": 5}}]}),
    "plane fokker-planck": ("plane-avoidance", FOKKER_PLANCK | {"points": 24}),
    "stiff plane": ("plane-compromise", {"L1": 2, "points": 24}),
}
FUNCTIONS = {
    "rates": ("transport", "rates", lambda t: np.full((2, 4, 4), 0.1 + 0.1 * math.sin(t))),
    "memory_kernel": ("compromise", "memory_kernel", lambda lag: 0.1 * (lag < 10)),
    "sympathy_rule": ("cliques", "sympathy_rule", lambda t, x, P, S: 1 - S / 2),
}
SWEEPS = [
    "mutual-sympathy --vary L1=3:12:4 --vary L2=3:12:4",
    "mutual-sympathy --vary L1=3:12:4 --vary L2=3:12:4 --long-time",
    "polarization --vary s12=0:1:3 --set imitation1=1 --long-time",
    "fashion-cycle --vary kappa11=-1:3:4 --vary kappa12=-1:2:3 --long-time",
    "pitchfork --vary kappa11=0.5:2:4",
]
FITS = ["", "--loss poisson", "--model reduced", "--model full --loss poisson"]
COMMANDS = ["serve", "run", "sweep", "fit", "presets"]


def digest(array):
    """The shape, and a few sums that depend on every value and on its place."""
    values = np.asarray(array)
    if values.dtype.kind not in "fi":
        return values.tolist()
    flat = values.ravel().astype(float)
    size = np.abs(flat).sum() or 1.0
    waves = np.cos(np.outer([0, 0.013, 0.37, 1.9], np.arange(flat.size)))
    return {
        "shape": list(values.shape),
        "log size": math.log(size),
        "sums": (waves @ flat / size).round(9).tolist(),
    }


def describe(result):
    title = re.sub("<[^>]*>", " ", result.figure().layout.title.text)
    arrays = {name: digest(array) for name, array in result.arrays().items()}
    return arrays | {"sentence": " ".join(title.split())}


def run(preset, values):
    return describe(socialfield.simulate(socialfield.load(preset).with_values(**values)))


def run_with_function(preset, argument, function):
    scenario = socialfield.load(preset).with_values(duration=20)
    return describe(socialfield.simulate(scenario, **{argument: function}))


def stationary(preset, values):
    state = socialfield.stationary_state(socialfield.load(preset).with_values(**values))
    return {"P": digest(state.P), "stability": state.stability, "growth": state.growth_rate}


def command(line, files=None):
    """Run a command in an empty folder. Returns what it printed, and the text of its `--out`."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in (files or {}).items():
            Path(folder, name).write_text(text)
        words = [str(Path(folder, w)) if w.endswith((".csv", ".json")) else w for w in line.split()]
        arguments = [sys.executable, "-m", "socialfield", *words]
        printed = subprocess.run(arguments, capture_output=True, text=True, check=True).stdout
        return printed, "--out" in words and Path(words[-1]).read_text("utf-8")


def cells(text):
    def value(cell):
        try:
            return float(cell)
        except ValueError:
            return cell

    return [[value(cell) for cell in row] for row in csv.reader(text.splitlines())]


def sweep(line):
    return cells(command(f"sweep {line} --no-progress --out map.csv")[1])


def result_table(preset):
    return cells(command(f"run {preset} --set frames=2 --out run.csv")[1])[::37]


def fit(options):
    people = np.array([9000, 4000, 12000, 2500, 7000, 5200])
    flows, population = ["year,origin,destination,count"], ["year,region,population"]
    for year in range(2001, 2005):
        for i, origin in enumerate("ABCDEF"):
            population.append(f"{year},{origin},{people[i] + 40 * (year - 2000) * (i - 2)}")
            for j, destination in enumerate("ABCDEF"):
                pull = math.sqrt(people[i] * people[j]) / (20 + 15 * abs(i - j))
                count = round(pull * (1 + 0.2 * math.sin(year + 3 * i + 7 * j)))
                flows += [f"{year},{origin},{destination},{count}"] * (i != j)
    files = {"flows.csv": "\n".join(flows), "people.csv": "\n".join(population)}
    line = f"fit flows.csv --population people.csv {options} --out fit.json"
    report = json.loads(command(line, files)[1])
    # The wording of the notes may improve.
    return {key: value for key, value in report.items() if key not in ("reading", "notes")}


def flags(name):
    return dict.fromkeys(sorted(re.findall(r"--[a-z][a-z-]+", command(f"{name} --help")[0])), True)


def signature(name):
    """A function's parameters with their places and defaults, or a class's public names."""
    subject = getattr(socialfield, name)
    if inspect.isclass(subject):
        if issubclass(subject, Exception):
            return {base.__name__: True for base in subject.__mro__}
        names = {*dir(subject), *getattr(subject, "__dataclass_fields__", ())} - {*dir(BaseModel)}
        return {name: True for name in sorted(names) if not name.startswith("_")}
    return {
        each.name: [None if each.kind is each.KEYWORD_ONLY else place, repr(each.default)]
        for place, each in enumerate(inspect.signature(subject).parameters.values())
    }


@cache
def client():
    import app

    return app.server.test_client()


def route(path, preset):
    scenario = socialfield.load(preset).with_values(frames=3).model_dump_json()
    reply = client().post(path, data=scenario, headers={"Accept": "application/json"})
    if not reply.is_json:
        return [reply.status_code, reply.mimetype]
    return {key: digest(value) for key, value in reply.get_json().items()}


OBSERVATIONS = {
    **{f"run {name}": partial(run, name, {}) for name in EXPERIMENTS + OTHER_PRESETS},
    **{f"run {name}": partial(run, *variant) for name, variant in VARIANTS.items()},
    **{f"run with {name}": partial(run_with_function, *each) for name, each in FUNCTIONS.items()},
    "stationary compromise": partial(stationary, "compromise", {}),
    "stationary dislike": partial(stationary, "one-sided-dislike", {"spontaneous2": 1}),
    "stationary fokker-planck": partial(
        stationary, "compromise", FOKKER_PLANCK | {"spontaneous1": 5, "spontaneous2": 5}
    ),
    **{f"sweep {line}": partial(sweep, line) for line in SWEEPS},
    **{f"table {name}": partial(result_table, name) for name in ("compromise", "gravity")},
    **{f"fit {options}": partial(fit, options) for options in FITS},
    **{f"flags of {name}": partial(flags, name) for name in COMMANDS},
    **{f"signature of {name}": partial(signature, name) for name in socialfield.__all__},
    **{
        f"POST {path} {preset}": partial(route, path, preset)
        for path, preset in [
            ("/api/run", "polarization"),
            ("/api/run", "hawk-dove"),
            ("/api/export/table", "compromise"),
            ("/api/export/page", "compromise"),
            ("/api/export/script", "compromise"),
        ]
    },
}

if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(see())}" for name, see in OBSERVATIONS.items())
    Path(sys.argv[1]).write_text("{\n" + ",\n".join(lines) + "\n}\n")
