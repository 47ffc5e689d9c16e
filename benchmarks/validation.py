"""Fit real tables and check them against reference fits: `make validate DATA=folder`.

Each set is a folder with flows.csv and population.csv. docs/validation.md names their sources.
"""

import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import squareform

from socialfield import Counts, SocialFieldError, fit, load, read_counts
from socialfield.models.choices.scenario import GravityScenario
from socialfield.scenario.base import as_kind


class Figures(NamedTuple):
    """The correlations of two models under squares, and the spontaneous Poisson fit's deviance."""

    spontaneous: float
    reduced: float
    deviance: float


WEST = "de_states, the paper's 11"
REFERENCES = {
    "de_states": Figures(0.9976, 0.9938, 167_055.5),
    WEST: Figures(0.9991, 0.9969, 44_699.0),
    "us_states": Figures(0.9845, 0.9606, 3_922_261.0),
    "nl_corop": Figures(0.9948, 0.9851, 62_713.1),
    "nl_municipalities_2018": Figures(0.9884, 0.9884, 85_792.2),
    "gss_partyid": Figures(0.9949, 0.9819, 61.9),
}
TABLE_2_REFERENCE = 0.981
_PEAK_MEMORY = (
    "import resource, subprocess, sys;"
    "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def meets_reference(name: str, counts: Counts) -> bool:
    """Print a set's figures. They must round to the reference, if there is one."""
    correlations = (fit(counts, model=model).correlation for model in ("spontaneous", "reduced"))
    first, second = (round(value or 0, 4) for value in correlations)
    found = Figures(first, second, round(fit(counts, loss="poisson").deviance, 1))
    expected = REFERENCES.get(name)
    verdict = "no reference" if not expected else "met" if found == expected else f"NOT {expected}"
    print(f"{name:28} {first:11.4f} {second:8.4f} {found.deviance:13,.1f}  {verdict}")
    return expected in (None, found)


def meets_table_2(counts: Counts) -> bool:
    """Fit the paper's regions alone, and compare their distances with its own."""
    paper = as_kind(load("gravity"), GravityScenario, "Table 2")
    kept = [counts.regions.index(place) for place in paper.places]
    moves, people = counts.moves[:, :, kept][..., kept], np.asarray(counts.population)[..., kept]
    west = replace(counts, regions=paper.places, moves=moves, population=people)
    met = meets_reference(WEST, west)
    ours, theirs = fit(west).distances, np.array(paper.distances)
    agreement = np.corrcoef(np.log([squareform(ours), squareform(theirs)]))[0, 1]
    print(
        f"    log D* against the paper's table 2: {agreement:.3f} (reference {TABLE_2_REFERENCE})"
    )
    for pick in (np.argmin, np.argmax):
        i, j = np.transpose(np.triu_indices(len(kept), 1))[pick(squareform(theirs))]
        print(
            f"    {paper.places[i]} to {paper.places[j]}: {ours[i, j]:.2f} against {theirs[i, j]}"
        )
    return met and round(agreement, 3) >= TABLE_2_REFERENCE


def time_command(folder: Path, model: str) -> None:
    """The whole of `socialfield fit`, from the start of Python to the written file."""
    with tempfile.TemporaryDirectory() as scratch:
        files = [folder / "flows.csv", "--population", folder / "population.csv"]
        options = ["--model", model, "--out", f"{scratch}/f.json"]
        command = ["-m", "socialfield", "fit", *files, *options]
        began = time.perf_counter()
        watched = [sys.executable, "-c", _PEAK_MEMORY, sys.executable, *map(str, command)]
        peak = int(subprocess.run(watched, check=True, capture_output=True).stdout)
        seconds = time.perf_counter() - began
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"    socialfield fit --model {model}: {seconds:.2f} s, {megabytes:.0f} MB")


def main(data: Path) -> bool:
    """Whether every set meets its reference."""
    folders = sorted(flows.parent for flows in data.rglob("flows.csv"))
    if not folders:
        sys.exit(f"There is no flows.csv in or below '{data}'.")
    print(f"{'':28} spontaneous  reduced      deviance")
    met = []
    for folder in folders:
        counts = read_counts(folder / "flows.csv", folder / "population.csv")
        met.append(meets_reference(folder.name, counts))
        time_command(folder, "spontaneous")
        if len(counts.periods) > 1:
            print(f"    {fit(counts).back_test().verdict}")
        if folder.name == "de_states":
            time_command(folder, "full")
            print(f"    {fit(counts, loss='poisson').compare().verdict}")
            met.append(meets_table_2(counts))
    return all(met)


if __name__ == "__main__":
    if len(sys.argv) != 2 or not sys.argv[1]:
        sys.exit("Name the folder of the sets: make validate DATA=folder")
    try:
        sys.exit(0 if main(Path(sys.argv[1])) else 1)
    except SocialFieldError as error:
        sys.exit(str(error))
