"""From a question to the parts of its answer, the quick ones first.

A part has a name and plain data: the `reading`, the `overview`, a card, `compare` (whether a
comparison is quick), a `file` to download, the `stem` of pictures' names and their `caption`, or a
`problem`. `progress` comes many times.
"""

from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from queue import SimpleQueue
from typing import Any

from socialfield.dashboard.data import cards, downloads
from socialfield.dashboard.data.question import (
    UNASKED_WORK,
    Question,
    check_size,
    check_work,
    work_of,
)
from socialfield.errors import DataError, SocialFieldError
from socialfield.figures.style import Json
from socialfield.fitting.examples import credited, example_named
from socialfield.fitting.examples.germany import table_2
from socialfield.fitting.flows.fit import Fit, fit
from socialfield.fitting.flows.report import plain_data
from socialfield.tables.counts import Counts
from socialfield.tables.options import flag, picker
from socialfield.tables.read import Reading

Say = Callable[[str, Any], None]


def answer(question: Question, say: Say) -> None:
    """Call `say` with each part as soon as it is made."""
    try:
        if question.example is not None and not example_named(question.example).files:
            _distances_alone(question, say)
        else:
            _fitted(question, _counts(question, say), say)
    except SocialFieldError as error:
        say("problem", str(error))


def parts(question: Question) -> Generator[tuple[str, Any], None, None]:
    """`answer` as a worker's task. It runs in a thread, since a fit reports through a callback."""
    said: SimpleQueue[tuple[str, Any] | None] = SimpleQueue()
    with ThreadPoolExecutor(1) as thread:
        work = thread.submit(answer, question, lambda name, data: said.put((name, data)))
        work.add_done_callback(lambda _: said.put(None))
        yield from iter(said.get, None)
        work.result()


def prepare() -> None:
    """Does nothing. To unpickle it, a new worker imports this module, and so all of a fit."""


def _counts(question: Question, say: Say) -> Counts:
    spell = flag if question.want == "json" else picker  # that file is the command's report
    reading = question.read(spell)
    if question.want == "results":
        say("reading", _described(reading))
    if reading.counts is None:
        raise DataError(reading.problem)
    check_size(reading.counts)
    return credited(reading.counts, question.example) if question.example else reading.counts


def _described(reading: Reading) -> Json:
    counts = reading.counts
    return {
        "decisions": [decision._asdict() for decision in reading.decisions],
        "previews": plain_data(reading.previews),
        "groups": counts.groups if counts else [],
        "notes": counts.notes if counts else [],
    }


def _fitted(question: Question, counts: Counts, say: Say) -> None:
    def progress(share: float) -> None:
        say("progress", float(share))

    def fitted(model: str) -> Fit:
        return fit(counts, model=model, loss=question.loss, group=question.group, progress=progress)

    if question.want == "comparison":
        check_work("A comparison", counts, question.group)
        say("comparison", cards.comparison(fitted("spontaneous").compare(progress)))
        return
    if question.model == "full":
        check_work("The full model", counts, question.group)
    found = fitted(question.model)
    is_quick = work_of(counts, question.group) <= UNASKED_WORK
    if question.want == "csv":
        say("file", downloads.table_of(found, question))
        return
    if question.want == "json":
        if question.compared:
            check_work("A comparison", counts, question.group)
        compare = partial(found.compare, progress) if is_quick or question.compared else None
        say("file", downloads.report_of(found, question, compare))
        return
    _name_pictures(question, say)
    say("overview", cards.overview(found) | {"needs_poisson": found.needs_poisson})
    for name, card in cards.of_fit(found, question.ordered):
        say(name, card)
    say("compare", is_quick)


def _distances_alone(question: Question, say: Say) -> None:
    regions, distances = table_2()
    if question.want in ("json", "csv"):
        say("file", downloads.of_distances(regions, distances, question))
    else:
        _name_pictures(question, say)
        for name, part in cards.of_distances(regions, distances).items():
            say(name, part)


def _name_pictures(question: Question, say: Say) -> None:
    say("stem", downloads.file_stem(question))
    say("caption", downloads.caption(question))
