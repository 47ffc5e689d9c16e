"""What the scale of opinions means: a question, words for its places, and a unit of time."""

from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from socialfield.models.line.starts import bin_of_points
from socialfield.scenario.fields import Frozen, Name, check_name, optional
from socialfield.theory.spaces import positions, spacing

LONGEST_QUESTION, MOST_ANSWERS = 200, 20
_MIDWAY = 0.025


def _check_question(text: object) -> str:
    return check_name(text, LONGEST_QUESTION)


def _check_not_blank(word: str) -> str:
    if not word.strip():
        raise ValueError("must not be empty")
    return word


Word = Annotated[Name, AfterValidator(_check_not_blank)]


class Scale(Frozen):
    """Words only: none of them changes a run."""

    question: Annotated[str, BeforeValidator(_check_question)] = optional(
        "", f"What people are asked, in one line of at most {LONGEST_QUESTION} characters."
    )
    ends: Annotated[tuple[Word, ...], Field(min_length=2, max_length=2)] | None = optional(
        None, "Words for the low end and the high end."
    )
    answers: Annotated[tuple[Word, ...], Field(min_length=2, max_length=MOST_ANSWERS)] | None = (
        optional(None, f"In place of `ends`: 2 to {MOST_ANSWERS} answers, in equal bins.")
    )
    time_unit: Name = optional("", 'What t counts, such as "days".')

    @model_validator(mode="after")
    def _check_one_kind(self) -> Self:
        if self.ends and self.answers:
            raise ValueError("must have either ends or answers, not both")
        return self

    def answer_at(self, x: float, points: int) -> str:
        """The answer whose bin holds the nearest point, as in a histogram start."""
        assert self.answers
        point = min(max(round((x - positions(points)[0]) / spacing(points)), 0), points - 1)
        return self.answers[int(bin_of_points(len(self.answers), points)[point])]

    def place(self, x: float, points: int, note: str = "") -> str:
        """An opinion, for a sentence. `note`, such as a share, joins it in brackets."""
        words, notes = f"{x:.2f}", [note] * bool(note)
        if self.answers:
            words, notes = f"“{self.answer_at(x, points)}”", [words, *notes]
        elif self.ends:
            lean = x - float(positions(2).mean())
            side = f"nearer “{self.ends[int(lean > 0)]}”" if abs(lean) > _MIDWAY else "mid-scale"
            notes.insert(0, side)
        return f"{words} ({', '.join(notes)})" if notes else words

    def time(self, t: float) -> str:
        """A time, for a sentence."""
        return f"{t:.4g} {self.time_unit}".strip()
