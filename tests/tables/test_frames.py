"""Counts from the objects of pandas."""

import numpy as np
import pandas as pd
import pytest

from socialfield import DataError, fit, read_counts

SCALE = ["Oak", "Ash", "Elm"]  # no alphabet and no word tells this order
MOVES = np.array([[0, 4, 1], [2, 0, 6], [3, 5, 0]])
STAYERS = np.diag([20, 30, 40])


def people(before="before", after="after", **categorical):
    pairs = [
        (SCALE[i], SCALE[j]) for (i, j), n in np.ndenumerate(MOVES + STAYERS) for _ in range(n)
    ]
    table = pd.DataFrame(pairs, columns=[before, after]).sample(frac=1, random_state=1)
    return table.astype(pd.CategoricalDtype(SCALE, **categorical)) if categorical else table


def long():
    rows = [(SCALE[i], SCALE[j], n) for (i, j), n in np.ndenumerate(MOVES) if i != j]
    return pd.DataFrame(rows, columns=["from", "to", "count"])


def moves_of(counts):
    order = [counts.regions.index(name) for name in SCALE]
    return counts.moves[0, 0][np.ix_(order, order)].tolist()


LAYOUTS = {
    "a list of people": people,
    "a long table": long,
    "a filtered one": lambda: long().set_axis([3, 5, 8, 9, 20, 21]),
    "an index of two levels": lambda: long().set_index(["to", "from"]),
    "a nameless series": lambda: people().groupby(["after", "before"]).size(),
    "counted values": lambda: people().value_counts(),
    "a bare matrix": lambda: pd.DataFrame(MOVES, SCALE, SCALE),
    "a cross table": lambda: pd.crosstab(people().before, people().after, margins=True),
    "a turned one": lambda: pd.crosstab(people().after, people().before),
    "turned years": lambda: people("vote_2017", "vote_2021").value_counts().unstack().T,
    "a pivot": lambda: long().pivot(index="to", columns="from", values="count"),
    "one of two levels": lambda: long().pivot(index="to", columns="from"),
    "named columns only": lambda: pd.DataFrame(MOVES.T, SCALE, pd.Index(SCALE, name="origin")),
    "vaguely named rows": lambda: pd.crosstab(people().after.rename("tree"), people().before),
    "nullable types": lambda: long().convert_dtypes(),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_moves(layout):
    counts = read_counts(LAYOUTS[layout]())
    assert moves_of(counts) == MOVES.tolist()
    assert counts.moves.shape == (1, 1, 3, 3)


def test_a_matrix_that_numbers_its_regions():
    counts = read_counts(pd.DataFrame(MOVES, columns=list("012")), pd.Series([50, 60, 70]))
    assert counts.population.tolist() == [[[50, 60, 70]]]
    assert (counts.regions, counts.moves[0, 0].tolist()) == (("0", "1", "2"), MOVES.tolist())


@pytest.mark.parametrize("ordered", [False, True])
@pytest.mark.parametrize("layout", [lambda it: it, lambda it: pd.crosstab(it.before, it.after)])
def test_categoricals_keep_their_order(layout, ordered):
    table = layout(people(ordered=ordered))
    counts = read_counts(table)
    assert counts.regions == tuple(SCALE)
    assert counts.moves[0, 0].tolist() == MOVES.tolist()
    assert counts.population[0, 0].tolist() == [25, 38, 48]
    assert counts.order == (tuple(SCALE) if ordered else None)
    assert fit(read_counts(table, order="auto")).field().choices == tuple(SCALE)
    assert read_counts(table, order="Ash; Oak; Elm").order == ("Ash", "Oak", "Elm")


def test_ordered_waves_give_the_direction():
    table = people("late", "early").rename_axis("id").reset_index().melt("id", var_name="wave")
    table["wave"] = pd.Categorical(table.wave.map({"late": "B", "early": "A"}), ["B", "A"], True)
    assert moves_of(read_counts(table[::-1].set_index(["id", "wave"]))) == MOVES.tolist()


def test_periods_groups_and_a_population():
    parts = {
        (term, group): long().assign(count=lambda it, n=n, m=m: it["count"] * n * m)
        for term, n in (("Lent", 2), ("Advent", 1))
        for group, m in (("Old", 10), ("Young", 1))
    }
    table = pd.concat(parts, names=["period", "group"]).reset_index(["period", "group"])
    table["period"] = pd.Categorical(table.period, ["Advent", "Lent"], ordered=True)
    table["group"] = pd.Categorical(table.group, ["Young", "Old"])
    counts = read_counts(table)
    assert (counts.periods, counts.groups) == (("Advent", "Lent"), ("Young", "Old"))
    assert counts.moves[:, :, 0, 1].tolist() == [[4, 8], [40, 80]]
    sizes = pd.Series({"Elm": 300, "Oak": 100, "Ash": 200})
    assert read_counts(long(), sizes).population.tolist() == [[[100, 200, 300]]]


@pytest.mark.parametrize("dated", [lambda it: it, lambda it: it.to_period("Y"), lambda it: it.year])
def test_dates_are_periods_in_the_order_of_time(dated):
    dates = dated(pd.to_datetime(["2021-01-01", "2020-01-01"]))
    table = pd.concat([long(), long().assign(count=7)], keys=dates, names=["year"]).droplevel(1)
    for layout in (table, table.reset_index().pivot(index="from", columns=["year", "to"])):
        counts = read_counts(layout)
        assert [name[:4] for name in counts.periods] == ["2020", "2021"]
        assert counts.moves.sum(axis=(0, 2, 3)).tolist() == [42, 21]


@pytest.mark.parametrize("kind", ["float64", "Int64", "object"])
def test_a_missing_count_is_no_zero(kind):
    table = long().astype({"count": kind})
    table.loc[0, "count"] = None
    assert np.isnan(moves_of(read_counts(table))[0][1])


def test_a_missing_answer_is_no_answer_and_decimals_are_no_thousands():
    table = people(ordered=True)
    table.iloc[:3, 0] = np.nan
    assert read_counts(table).people == len(table) - 3
    assert read_counts(long().assign(count=1.234)).moves.max() == 1.234


def test_doubts_and_faults_are_put_in_the_words_of_python():
    table = long().set_axis(["here", "there", "count"], axis=1)
    with pytest.raises(DataError, match="Settle it with origin='here' or origin='there'"):
        read_counts(table)
    assert moves_of(read_counts(table, origin="there")) == MOVES.T.tolist()
    with pytest.raises(DataError, match=r"flows: .*'-1' is negative"):
        read_counts(long().replace(1, -1))
    with pytest.raises(DataError, match="It is empty"):
        read_counts(pd.DataFrame())
    with pytest.raises(TypeError, match=r"not ndarray.*socialfield.Counts"):
        read_counts(MOVES)
