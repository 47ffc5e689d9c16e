"""From the bytes of a question to the lines of its answer, without Flask and without state.

A line is a JSON object. It may hold the `reading`, the `progress` from 0 to 1, the `overview`, some
`cards`, a `file` to download, or a `problem`.
"""

from collections.abc import Generator
from functools import partial

from socialfield.dashboard.data import cards, downloads, limits, overview
from socialfield.dashboard.data.question import Question, content_of, head_of
from socialfield.dashboard.data.stream import Say, streamed
from socialfield.errors import DataError, SocialFieldError
from socialfield.figures.style import Json
from socialfield.fitting.examples import credited, example_named
from socialfield.fitting.examples.germany import table_2
from socialfield.fitting.flows.fit import Fit, fit
from socialfield.fitting.flows.report import plain_data
from socialfield.fitting.reading.outcome import Reading
from socialfield.fitting.reading.read import read_tables
from socialfield.tables.counts import Counts
from socialfield.tables.options import flag, picker


def answer(body: bytes) -> Generator[bytes, None, None]:
    """The quick parts come first. The work stops when nobody reads on."""
    return streamed(partial(_work, body))


def _work(body: bytes, say: Say) -> None:
    try:
        question = head_of(body, Question)
        if question.example is not None and not example_named(question.example).files:
            _distances_alone(question, say)
        else:
            _fitted(question, _counts(question, content_of(body), say), say)
    except SocialFieldError as error:
        say({"problem": str(error)})


def _counts(question: Question, content: bytes, say: Say) -> Counts:
    spell = flag if question.want == "json" else picker  # that file is the command's report
    reading = read_tables(*question.sources(content), question.options, limits.READING, spell)
    say({"reading": _described(reading)} if question.want == "results" else {})
    if reading.counts is None:
        raise DataError(reading.problem)
    limits.check_size(reading.counts)
    return credited(reading.counts, question.example) if question.example else reading.counts


def _described(reading: Reading) -> Json:
    counts = reading.counts
    return {
        # As pairs: a browser would sort keys that look like numbers.
        "decisions": [
            decision._asdict() | {"alternatives": list(decision.alternatives.items())}
            for decision in reading.decisions
        ],
        "previews": plain_data(reading.previews),
        "groups": counts.groups if counts else [],
        "notes": counts.notes if counts else [],
        "understood": counts is not None,
    }


def _fitted(question: Question, counts: Counts, say: Say) -> None:
    def progress(share: float) -> None:
        say({"progress": float(share)})

    def fitted(model: str) -> Fit:
        return fit(counts, model=model, loss=question.loss, group=question.group, progress=progress)

    if question.want == "comparison":
        limits.check_work("A comparison", counts, question.group)
        say({"cards": {"comparison": cards.comparison(fitted("spontaneous").compare(progress))}})
        return
    if question.model == "full":
        limits.check_work("The full model", counts, question.group)
    found = fitted(question.model)
    if question.want != "results":
        say({"file": downloads.of_fit(found, question)})
        return
    quick = limits.work_of(counts, question.group) <= limits.UNASKED_WORK
    say({"overview": overview.of_fit(found, question.ordered) | {"quickToCompare": quick}})
    for name, card in cards.of_fit(found, question.ordered):
        say({"cards": {name: card}})


def _distances_alone(question: Question, say: Say) -> None:
    regions, distances = table_2()
    if question.want in ("json", "csv"):
        say({"file": downloads.of_distances(regions, distances, question)})
    else:
        say({"overview": overview.of_distances(regions, distances)})
        say({"cards": cards.of_distances(regions, distances)})
