from pathlib import Path

import numpy as np


def test_run_takes_an_edge_list_says_how_and_never_writes_over_it(command):
    Path("ties.csv").write_text("from,to\nAnn,Bob\nBob,Cy\n")
    line = "run cliques --set edges=ties.csv --set frames=3 --out"
    assert "3 people and 2 ties" in command(f"{line} r.npz").out
    with np.load("r.npz") as arrays:
        assert arrays["names"].tolist() == ["Ann", "Bob", "Cy"]
        assert arrays["S"].shape == (3, 3, 3)
    assert not command(f"{line} r.csv").status
    assert len(Path("r.csv").read_text().splitlines()) == 1 + 3 * 3 * 20
    assert command(f"{line} ties.csv").is_refusal_with("it is the edge list")
