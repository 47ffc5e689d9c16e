"""The command's advice, pasted into the next command line."""

import json
from pathlib import Path

import numpy as np
import pytest

from tests.tables.people import FRUIT, changes, wide
from tests.tables.test_advice import CASES, FLAG, flags_in


@pytest.mark.parametrize("name", CASES)
def test_the_command_takes_its_own_advice(name, command):
    case = CASES[name]
    Path("flows").write_bytes(case.flows if isinstance(case.flows, bytes) else case.flows.encode())
    Path("people").write_text(case.population or "")
    line = "fit flows --out f.json" + " --population people" * bool(case.population)
    line += "".join(f" --{option} {value}" for option, value in case.start.items())
    for _ in case.right:
        refusal = command(line)
        assert refusal.status
        spelt = zip(FLAG.finditer(refusal.err), flags_in(refusal.err), strict=True)
        line += " " + next(
            found[0] for found, (key, value) in spelt if case.right.get(key) == value
        )
    assert command(line).status == 0
    assert json.loads(Path("f.json").read_text())["moves"] == np.nansum(case.moves)


def test_the_command_asks_for_an_order_and_takes_it(command):
    Path("list.csv").write_text(wide("id|before|after", "{k}|{a}|{b}", FRUIT))
    assert command("fit list.csv --ordered --out f.json").is_refusal_with("With --order")
    assert command(f"fit list.csv --order '{'; '.join(FRUIT)}' --out f.json").status == 0
    field = json.loads(Path("f.json").read_text())["field"]
    assert field["choices"] == list(FRUIT)
    steps = np.arange(5) - np.arange(5)[:, None]
    assert field["K"][0] == pytest.approx((changes() * steps).sum(axis=1) / changes().sum(axis=1))
