import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.fitting.worlds import world

TRUTH = world(8, 3, imitation=[[0, 0], [0, 0]])
BOTH = "fit flows.csv --population people.csv --out f.json"


@pytest.fixture(autouse=True)
def _tables(command):
    flows = [
        f"{2000 + t},R{i},R{j},{TRUTH.moves[a, t, i, j]:.9f},{'ab'[a]}"
        for a, t, i, j in np.ndindex(TRUTH.moves.shape)
        if i != j
    ]
    people = [
        f"{2000 + t},R{i},{TRUTH.people[a, t, i]:.0f},{'ab'[a]}"
        for a, t, i in np.ndindex(TRUTH.people.shape)
    ]
    Path("flows.csv").write_text("\n".join(["year,origin,destination,count,group", *flows]))
    Path("people.csv").write_text("\n".join(["year,region,population,group", *people]))


def written():
    return json.loads(Path("f.json").read_text())


def test_the_file_has_the_keys_of_the_interface(command):
    outcome = command(BOTH)
    assert outcome.status == 0
    assert "groups are pooled" in outcome.out
    data = written()
    assert (data["version"], data["model"], data["loss"]) == (1, "spontaneous", "squares")
    assert data["regions"] == [f"R{k}" for k in range(8)]
    assert data["periods"] == [2000, 2001, 2002]
    assert data["moves"] == pytest.approx(TRUTH.moves.sum())
    shapes = [np.shape(data[key]) for key in ("utilities", "rate", "distances")]
    assert shapes == [(3, 8), (3,), (8, 8)]
    assert 0.5 < data["correlation"] < 1 < data["deviance"]


def test_each_group_gets_its_own_parameters_back_with_all_extras(command):
    extras = "--by-group --ordered --compare --back-test --forecast 5 --what-if R2=0,5 --starts 1"
    assert "predicts every held-out cell" in command(f"{BOTH} --loss poisson {extras}").out
    assert written()["data"] == {"flows": "flows.csv", "population": "people.csv"}
    for a, group in enumerate(written()["groups"]):
        assert np.array(group["utilities"]) == pytest.approx(TRUTH.U[a], abs=1e-7)
        assert group["what_if"]["P"][5][2] > group["forecast"]["P"][5][2]
        assert group["back_test"]["periods"] == ["2001", "2002"]
        assert np.shape(group["field"]["V"]) == (3, 8)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("fit nothing.csv --out f.json", "nothing.csv"),
        ("fit canda --out f.json", "Did you mean 'canada'?"),
        ("fit flows.csv --out f.csv", "must end in .json"),
        ("fit flows.csv --model full --out f.json", "needs a population"),
        (f"{BOTH} --model fancy", "'fancy' is not one of"),
        (f"{BOTH} --absent perhaps", "--absent must be zero or missing"),
        (f"{BOTH} --what-if R2", "REGION=CHANGE"),
        (f"{BOTH} --what-if R22=1", "Did you mean 'R2'"),
        (f"{BOTH} --what-if R2=nan", "must be a number"),
        (f"{BOTH} --forecast 0", "1 to 1,000 periods"),
    ],
)
def test_bad_input_is_explained_and_touches_no_file(command, line, words):
    Path("f.json").write_text("kept")
    assert command(line).is_refusal_with(words)
    assert Path("f.json").read_text() == "kept"


def test_a_plain_fit_loads_neither_the_compiler_nor_the_schema():
    script = (
        "import sys, socialfield as s; s.fit(s.read_counts('flows.csv')).notes;"
        "assert not {'numba', 'pydantic', 'dash'} & set(sys.modules)"
    )
    root = str(Path(__file__).parents[2])
    subprocess.run(
        [sys.executable, "-c", f"import sys; sys.path[0] = {root!r}; {script}"], check=True
    )


def test_an_example_is_fitted_by_name_and_credited(command):
    command("fit canada --out f.json")
    assert "Quebec" in written()["regions"]
    assert "Statistics Canada" in json.dumps(written())
