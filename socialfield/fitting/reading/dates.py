"""Which date of a population serves which period of moves."""

import numpy as np

from socialfield.fitting.reading import periods, words
from socialfield.fitting.reading.journal import Journal, listed
from socialfield.fitting.reading.moves import Flows
from socialfield.fitting.reading.names import folded

_MONTH = 0.09


def serving(flows: Flows, dates: list[str], titles: str, journal: Journal) -> dict[int, int]:
    """For each period that has one, the index of the date at its start."""
    begins, times = periods.starts(flows.periods), periods.starts(dates)
    if begins and times:
        found = _by_time(flows, begins, dates, times, titles, journal)
    else:
        at = {folded(date): k for k, date in enumerate(dates)}
        found = {t: at[key] for t, key in enumerate(map(folded, flows.periods)) if key in at}
        found = found if flows.dated else {}
    if len(dates) == 1 and not found and (not flows.dated or journal.given("date") == "nearest"):
        found = dict.fromkeys(range(len(flows.periods)), 0)
    if found and len(found) < len(flows.periods):
        lacking = listed(name for t, name in enumerate(flows.periods) if t not in found)
        hint = f" To keep them: {journal.flag('date', 'nearest')}." if begins and times else ""
        journal.note(f"Periods left out, since it has no population for them: {lacking}.{hint}")
    renamed = any(dates[k] != flows.periods[t] for t, k in found.items())
    if renamed and (flows.dated or len(dates) > 1):
        served = [f"{dates[k]} for {flows.periods[t]}" for t, k in found.items()]
        served = served if len(served) < 5 else [*served[:2], "and so on to " + served[-1]]
        reason = f"The population is that of {', '.join(served)}."
        journal.note(reason)
    return found


def _by_time(
    flows: Flows,
    begins: list[float],
    dates: list[str],
    times: list[float],
    titles: str,
    journal: Journal,
) -> dict[int, int]:
    given, bare = journal.given("date"), all(map(periods.is_year, dates))
    at_end = (
        bare
        and given != "start"
        and (given == "end" or any(map(words.YEAR_END.within, titles.split("\n"))))
    )
    taken = given or ("end" if at_end else "start")
    if bare:
        reason = f"A year's population was taken as that at its {'end' if at_end else 'start'}."
        journal.decide("date", taken, reason)
    else:
        among = {"start": "The start of each period", "nearest": "The nearest date"}
        journal.offer("date", taken, "Each period takes the count at its start.", among)
    found = {}
    for t, begin in enumerate(begins):
        gaps = np.array(times) + at_end - begin
        # Else a count within the period's year, such as the one in its middle.
        within = (gaps > -_MONTH) & (gaps < 0.75)
        if bare and begin % 1:
            within = (gaps > -1) & (gaps <= 0)
        if within.any() or given == "nearest":
            found[t] = int(np.where(within | ~within.any(), np.abs(gaps), np.inf).argmin())
    return found
