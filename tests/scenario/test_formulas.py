import random

import numpy as np
import pytest

from socialfield.scenario.formulas.parser import parse
from tests.general_reference import as_python

VALUES = {"x": np.linspace(0.05, 1, 7), "t": np.float64(1.5)}


def random_formula(rng, depth):
    """Brackets are left to chance, so that precedence counts."""
    if not depth:
        return rng.choice(["x", "t", "pi", "(x)", "2.", ".5", "1e-1", "3.0"])
    a, b = (random_formula(rng, rng.randrange(depth)) for _ in range(2))
    return rng.choice(
        [
            f"{a}{rng.choice(['+', ' - ', '*', ' / ', '^', '**'])}{b}",
            f"{rng.choice(['-', '+', '', 'exp', 'log', 'sqrt', 'abs', 'sin', 'cos', 'tanh'])}({a})",
            f"-{a}",
            f"{rng.choice(['min', 'max'])}({a}, {b}, x)",
        ]
    )


def test_formulas_mean_what_they_mean_in_python():
    rng, compared = random.Random(0), 0
    for _ in range(1500):
        text = random_formula(rng, 6)
        try:
            with np.errstate(all="raise"):
                expected = as_python(text, **VALUES)
        except (ArithmeticError, TypeError):
            continue
        if not np.iscomplexobj(expected):
            np.testing.assert_allclose(parse(text)(VALUES), expected, 1e-9, 1e-12, err_msg=text)
            compared += 1
    assert compared > 1000


def test_damaged_formulas_are_read_or_refused_with_their_place():
    rng, messages = random.Random(1), []
    letters = "()[],.^*+-/ex1_'\"\\\n\0;:=<é²π−٣\U0001f600"  # noqa: RUF001
    for _ in range(4000):
        text = list(random_formula(rng, 4))
        for _ in range(rng.randint(1, 3)):
            place = rng.randrange(len(text) + 1)
            text[place : place + rng.randint(0, 1)] = rng.choice(letters)
        try:
            formula = parse("".join(text))
        except ValueError as error:
            messages.append(str(error))
        else:
            assert formula(dict.fromkeys(formula.variables, 0.5)).shape == ()
    assert len(messages) > 2000
    assert [it for it in messages if "▸" not in it and not it.startswith("is empty")] == []
    assert all(it.isprintable() for it in messages)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("2x", r"character 2, '2▸x': an operator is missing"),
        ("(x + 1", r"'\(x \+ 1▸': a bracket is not closed"),
        ("x + 1)", "No bracket is open"),
        ("0,5 * x", "Write decimals with a point"),
        ("x²", r"Write \^2"),
        ("ln(x)", "Write log"),
        ("sine(x)", "Did you mean 'sin'"),
        ("sin x", "needs brackets"),
        ("max(x)", "two or more values"),
        ("x *", "must come here"),
        ("1e999", "too large"),
        ("__import__('os')", "is no function"),
        ("x.real", "cannot stand here|operator is missing"),
        ("(" * 40 + "x" + ")" * 40, "nested more than 30 deep"),
        ("-" * 400 + "x", "nested more than 30 deep"),
        ("x+" * 300 + "x", "at most 500 characters"),
    ],
)
def test_a_slip_gets_its_place_and_a_remedy(text, words):
    with pytest.raises(ValueError, match=words):
        parse(text)
