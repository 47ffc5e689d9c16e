"""Everything that release 1 gave is still given. Later releases may add keys, but drop none."""

import json
from pathlib import Path

import pytest

from tests.released.observations import OBSERVATIONS

RELEASED = json.loads(Path(__file__).with_name("release-1.json").read_text())
# The solvers' own accuracy, since another processor may take slightly other steps.
TOLERANCE = {"rel": 1e-4, "abs": 1e-4}

# The Crowd's mean is exactly 0.525. Release 1 let the last bit decide how that was printed.
TIE = RELEASED["run one-sided-dislike fokker-planck"]
TIE["sentence"] = TIE["sentence"].replace("0.52 (Crowd)", "0.53 (Crowd)")

# Release 1 counted people as at a camp who were far from it: of the 4 % at 0.86, 2 % were near.
RELEASED["run changes fokker-planck"]["sentence"] = "Two camps: Firm at 0.47; Flexible at 0.86."
FAR = RELEASED["run changes langevin"]
FAR["sentence"] = FAR["sentence"].replace("0.63 (73 ", "0.63 (44 ")
# In the long-time limit it counted a low bump as a peak, which in the same state of a run was none.
RELEASED["sweep polarization --vary s12=0:1:3 --set imitation1=1 --long-time"][3][3] = 2.0


def assert_holds(now, then, place):
    if isinstance(then, dict):
        assert then.keys() <= now.keys(), place
        for key, value in then.items():
            assert_holds(now[key], value, f"{place}, {key}")
    elif isinstance(then, list):
        assert len(now) == len(then), place
        for index, (new, old) in enumerate(zip(now, then, strict=True)):
            assert_holds(new, old, f"{place}, {index}")
    else:
        assert now == (pytest.approx(then, **TOLERANCE) if type(then) is float else then), place


@pytest.mark.parametrize("name", RELEASED)
def test_it_gives_what_it_gave(name):
    assert_holds(OBSERVATIONS[name](), RELEASED[name], name)
