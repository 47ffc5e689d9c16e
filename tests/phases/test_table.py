import csv
import io

import numpy as np

from socialfield.models.line.sweep import SWEEPS
from socialfield.models.sweeping import Cell
from socialfield.phases.table import csv_lines

MEASURES = list(SWEEPS.measures)


def written(names, values, cells):
    rows = [(*place, *cell.row(MEASURES)) for place, cell in zip(values, cells, strict=True)]
    return "".join(csv_lines([*names, "regime", *MEASURES, "note"], rows))


def test_version_1_of_the_format():
    measures = dict(zip(MEASURES, [0.25, 2, 0.4, 0.0, 31.5], strict=True))
    cells = [Cell("two camps", measures), Cell("not settled")]
    assert written(["L1", "s12"], [(3.0, 0.5), (4.5, 1.0)], cells) == (
        "L1,s12,regime,overlap,peaks,distance_of_means,left_home,time_to_settle,note,version\n"
        '3,0.5,"two camps",0.25,2,0.4,0,31.5,,1\n'
        '4.5,1,"not settled",,,,,,,1\n'
    )


def test_numbers_read_back_exactly():
    numbers = 10.0 ** np.random.default_rng(0).uniform(-300, 300, (50, 2))
    text = written(
        ["R"], numbers[:, :1], [Cell("compromise", {"overlap": each}) for each in numbers[:, 1]]
    )
    rows = csv.DictReader(io.StringIO(text))
    assert [[float(row["R"]), float(row["overlap"])] for row in rows] == numbers.tolist()


def test_a_note_stays_one_cell_of_text():
    text = written(["R"], [[1]], [Cell("failed", note='=1+1, "or" so')])
    assert next(csv.DictReader(io.StringIO(text)))["note"] == '\'=1+1, "or" so'
