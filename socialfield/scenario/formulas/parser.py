"""From text to a `Formula`, by recursive descent.

sum     = product { ("+" | "-") product }
product = signed { ("*" | "/") signed }
signed  = ("+" | "-") signed | atom [ "^" signed ]
atom    = number | name | function "(" sum { "," sum } ")" | "(" sum ")"
"""

import math
import re
from collections.abc import Collection
from functools import lru_cache

import numpy as np

from socialfield.scenario.formulas.formula import CONSTANTS, FUNCTIONS, Formula, Step
from socialfield.wording import quoted, suggestion

MAX_LENGTH, MAX_DEPTH = 500, 30

_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|[A-Za-z_]\w*|\*\*|\S", re.A)
_OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
# As word processors and phones write them.
_SPELLINGS = {"**": "^", "\u2212": "-", "\u2013": "-", "\u00d7": "*", "\u00b7": "*", "π": "pi"}
_HINTS = {
    ",": "Write decimals with a point.",
    "=": "Give only the right-hand side.",
    "²": "Write ^2.",
    "³": "Write ^3.",
    "|": "Write abs(x) for |x|.",
    ")": "No bracket is open.",
    **dict.fromkeys("[]{}", "Use round brackets."),
    **dict.fromkeys("<>", "There are no conditions, but min, max and tanh can make steps."),
}
_NEAR_MISSES = {"ln": "Write log.", "e": "Write exp(x) for e^x.", "pow": "Write x^2 for a power."}
_CONTEXT = 16  # characters on each side of a fault


def fault(text: str, place: int, what: str) -> ValueError:
    """An error that follows the formula's name, and shows the place."""
    start, end = max(place - _CONTEXT, 0), place + _CONTEXT
    before, after = "…" * (start > 0) + text[start:place], text[place:end] + "…" * (end < len(text))
    return ValueError(f"has a fault at character {place + 1}, {f'{before}▸{after}'!r}: {what}")


@lru_cache(maxsize=256)  # a drag or a sweep validates one text again and again
def parse(text: str) -> Formula:
    """Raises a ValueError that points at the first fault."""
    if len(text) > MAX_LENGTH:
        raise ValueError(f"must have at most {MAX_LENGTH} characters, not {len(text):,}")
    if not text.strip():
        raise ValueError("is empty. Give a formula in x, such as -10 * (x - 0.5)^2")
    return _Parser(text).formula()


def check_variables(text: str, known: Collection[str]) -> None:
    """Raise a ValueError that points at the first name which has no value."""
    for name, place in parse(text).variables.items():
        if name not in known:
            hint = _NEAR_MISSES.get(name) or f"Use {', '.join(known)}, or add it to the parameters."
            raise fault(text, place, f"{quoted(name)} is unknown. {hint}")


class _Parser:
    def __init__(self, text: str) -> None:
        found = (it for it in _TOKEN.finditer(text) if not it[0].isspace())
        tokens = [(_SPELLINGS.get(it[0], it[0]), it.start()) for it in found]
        self._text, self._waiting = text, [("", len(text)), *reversed(tokens)]
        self._steps: list[Step] = []
        self._variables: dict[str, int] = {}

    def formula(self) -> Formula:
        self._sum(0)
        self._end("")
        return Formula(tuple(self._steps), self._variables)

    def _take(self, *wanted: str) -> str:
        return self._waiting.pop()[0] if self._waiting[-1][0] in wanted else ""

    def _fault(self, what: str) -> ValueError:
        return fault(self._text, self._waiting[-1][1], what)

    def _sum(self, depth: int) -> None:
        self._product(depth)
        while sign := self._take("+", "-"):
            self._product(depth)
            self._steps.append(_OPERATORS[sign])

    def _product(self, depth: int) -> None:
        self._signed(depth)
        while sign := self._take("*", "/"):
            self._signed(depth)
            self._steps.append(_OPERATORS[sign])

    def _signed(self, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise self._fault(f"it is nested more than {MAX_DEPTH} deep.")
        if sign := self._take("+", "-"):
            self._signed(depth + 1)
            self._steps += [np.negative] * (sign == "-")
            return
        self._atom(depth)
        if self._take("^"):
            self._signed(depth + 1)
            self._steps.append(np.power)

    def _atom(self, depth: int) -> None:
        token, place = self._waiting[-1]
        if self._take("("):
            self._sum(depth + 1)
            self._end(")")
        elif token.isascii() and token.isidentifier():
            self._name(depth)
        elif re.match(r"\.?[0-9]", token):
            if math.isinf(float(token)):
                raise self._fault("this number is too large.")
            self._steps.append(float(self._take(token)))
        else:
            hint = "" if token in ",)" else _HINTS.get(token, "")
            raise fault(
                self._text, place, f"a number, a name or '(' must come here. {hint}".strip()
            )

    def _name(self, depth: int) -> None:
        name, place = self._waiting.pop()
        if name in FUNCTIONS:
            self._call(name, depth)
        elif self._waiting[-1][0] == "(" and len(name) > 1 and name not in CONSTANTS:
            hint = _NEAR_MISSES.get(name) or suggestion(name, FUNCTIONS)
            raise fault(self._text, place, f"{quoted(name)} is no function. {hint}")
        elif name in CONSTANTS:
            self._steps.append(CONSTANTS[name])
        else:
            self._steps.append(name)
            self._variables.setdefault(name, place)

    def _call(self, name: str, depth: int) -> None:
        function = FUNCTIONS[name]
        if not self._take("("):
            raise self._fault(
                f"{name} needs brackets, as in {name}(x{', 0' * (function.nin - 1)})."
            )
        self._sum(depth + 1)
        if function.nin == 1:
            self._steps.append(function)
        elif self._waiting[-1][0] == ")":
            raise self._fault(f"{name} needs two or more values, as in {name}(x, 0).")
        while function.nin == 2 and self._take(","):
            self._sum(depth + 1)
            self._steps.append(function)
        self._end(")")

    def _end(self, closing: str) -> None:
        """Take what must follow a whole sum, or explain what stands there."""
        token = self._waiting[-1][0]
        if token == closing:
            self._take(")")
        elif not token:
            raise self._fault("a bracket is not closed.")
        elif re.match(r"[\w(.]", token, re.A):
            raise self._fault("an operator is missing. Write 2 * x for 2x.")
        else:
            raise self._fault(f"{quoted(token)} cannot stand here. {_HINTS.get(token, '')}".strip())
