"""When a label such as '2019', '2019/20', '2019Q3' or '31.12.2018' begins."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise

from socialfield.tables.labels.words import SEASON, unaccented

_YEAR = re.compile(r"(?<!\d)(?:1[89]|20)\d\d(?!\d)")
_FLAGGED_YEAR = re.compile(
    rf"{_YEAR.pattern}(?:\.0|[*pe ]*| ?[¹²³⁴-⁹†r]| \d\)"
    r"| ?[(\[](?:\w{1,2}|(?:prov|prel|rev)\w*\.?)[)\]])"
)
_DATE = re.compile(rf"(?:\d\d?[./]){{0,2}}{_YEAR.pattern}(?:[-/\u2013]\d{{2,4}}){{0,2}}")
_SHORT_YEAR = re.compile(r"([^\W\d]{3,9}\.?[- ']|[QT][1-4][-/ ']+)?(\d\d)(?:[-/]\d\d)?")
_MONTHS = (
    "jan|ene|gen fe[bv] mar|maa|mrt a[pvb]r ma[iyg]|mei jun|juin|giu jul|juil|lug a[ug][go]|aou "
    "se[pt] o[ckt]t nov d[ei][cz]"
)
_MONTH_ENDING = "[a-z]{0,3}|[a-z]*(?:b[er][re]o?|ar[yi]|ier|ust[uo]s|aio)"
_QUARTER = re.compile(
    r"(?<![a-z])(?:q|t|kw?)0?([1-4])(?!\d)|(?<!\d)([1-4])\D{0,3} (?:quart|kwart|trim)"
)
_DAYS_BEFORE = (0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334)


def years_in(text: str) -> list[str]:
    return _YEAR.findall(text)


def is_year(text: str) -> bool:
    return _FLAGGED_YEAR.fullmatch(text) is not None


def start_of(label: str, month_first: bool = False, exact: bool = False) -> float | None:
    """In years. Unless `exact`, a date at the end of a month counts as the first of the next."""

    def on(year: int, month: int, day: int) -> float | None:
        if not (1 <= month <= 12 and 1 <= day <= 31):
            return None
        days = _DAYS_BEFORE[month - 1] + day - 1
        if exact:
            return year + (days + (month > 2)) / 366
        return year + (month / 12 if day >= 30 else days / 365)

    text = unaccented(label[:200].rstrip("¹²³⁴⁵⁶⁷⁸⁹"))
    if found := re.fullmatch(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)?", text):
        return on(int(found[1]), int(found[2]), int(found[3] or 1))
    if not (found := _YEAR.search(text)):
        return None
    year, before, after = int(found[0]), text[: found.start()], text[found.end() :]
    if day := re.match(r"[-./](\d\d?)[-./](\d\d?)(?!\d)", after):
        return on(year, int(day[1]), int(day[2]))
    if day := re.search(r"(\d\d?)[-./] ?(\d\d?)[-./] ?$", before):
        first, second = int(day[1]), int(day[2])
        swapped = second > 12 or (month_first and first <= 12)
        return on(year, first, second) if swapped else on(year, second, first)
    rest = f"{before} {after}"
    if quarter := _QUARTER.search(rest):
        return year + (int(quarter[1] or quarter[2]) - 1) / 4
    month = re.fullmatch(r"(?:[-./]|-?m+)(\d\d?)", after) or re.fullmatch(r"(\d\d?)[-./]", before)
    if month and int(month[1]) <= 12 and (int(month[1]) != (year + 1) % 100 or "m" in after):
        return on(year, int(month[1]), 1)
    for number, names in enumerate(_MONTHS.split(), 1):
        if re.search(rf"(?<![^\W\d])(?:{names})(?:{_MONTH_ENDING})\b", rest):
            day = re.search(r"(?<!\d)\d\d?(?!\d)", rest)
            return on(year, number, int(day[0]) if day else 1)
    return year


def starts_of(labels: Sequence[str], exact: bool = False) -> list[float] | None:
    """None unless every label is dated."""
    dates = [found for label in labels if (found := re.match(r"(\d\d?)/(\d\d?)/\d{4}", label))]
    month_first = any(int(date[2]) > 12 for date in dates)
    month_first |= len({date[2] for date in dates}) == 1 < len({date[1] for date in dates})
    # 2001-02 is a span of years, unless 2001-01 or 2001-03 stands beside it.
    months = [re.fullmatch(r"(\d{4})-(0[1-9]|1[0-2])", label) for label in labels]
    if all(months) and len({label[:4] for label in labels}) < len(labels):
        labels = [f"{label}-01" for label in labels]
    times = [time for x in labels if (time := start_of(x, month_first, exact)) is not None]
    return times if len(times) == len(labels) else None


def may_be_turned(labels: Sequence[str]) -> bool:
    """Whether no label tells if the day or the month comes first, as 3/4/2024 does not."""
    return all(re.match(r"(?:0?\d|1[0-2])/(?:0?\d|1[0-2])/", label) for label in labels)


def in_time_order(labels: Sequence[str]) -> list[str]:
    """By date, then by the numbers in them ('wave 2' before 'wave 10'), else as they come."""
    ordered = list(labels)
    if len({re.sub(r"\d+", "0", label) for label in labels}) == 1:
        ordered.sort(key=lambda label: [int(n) for n in re.findall(r"\d{1,18}", label)])
    if times := starts_of(ordered, exact=True) or starts_of(_with_centuries(ordered)):
        return [ordered[k] for k in sorted(range(len(times)), key=times.__getitem__)]
    return ordered


def _with_centuries(labels: Sequence[str]) -> list[str]:
    """'Nov-18', 'Q4 18' and '98/99' with their years in full, if they all look so."""
    found = [match for label in labels if (match := _SHORT_YEAR.fullmatch(label))]
    years = sorted({int(match[2]) for match in found})
    if len(found) < len(labels) or not years:
        return list(labels)
    # In 98, 99, 00, 01 the series begins after the widest gap, and smaller years are a century on.
    gaps = [(year - before) % 100 for before, year in pairwise([years[-1], *years])]
    first = years[gaps.index(max(gaps))] if gaps[0] <= 10 else years[0]
    return [f"{match[1] or ''}{19 + (int(match[2]) < first)}{match[2]}" for match in found]


def dates_apart(labels: Sequence[str]) -> dict[str, tuple[str, str]]:
    """Labels such as 'moves 2019' and 'rate 2019' as (date, rest). Empty if no date recurs."""
    parts = {label: ("", label) for label in labels}
    for label in labels:
        if (when := _DATE.search(label)) and start_of(when[0]) == start_of(label):
            parts[label] = when[0], " ".join(label.replace(when[0], " ").strip(" _,.:-").split())
    dated = [(date, rest) for date, rest in parts.values() if date]
    finer = any(re.search(r"\d", rest) or SEASON.within(rest) for _, rest in dated)
    return {} if finer or len({date for date, _ in dated}) == len(dated) else parts


def spanning(labels: Sequence[str]) -> list[str]:
    """Such as '2019-2021' beside '2019' and '2020'."""
    single = {label[:4] for label in labels if is_year(label)}
    spans = {label: years for label in labels if len(years := years_in(label)) == 2}
    return [
        x for x, (low, high) in spans.items() if sum(low <= year <= high for year in single) > 1
    ]


def full_date(label: str) -> str:
    """A spreadsheet's count of days, or a date with a short year, as a date. Else as it is."""
    if re.fullmatch(r"[2-5]\d{4}(?:\.0)?", label):
        return (date(1899, 12, 30) + timedelta(int(label[:5]))).isoformat()
    if short := re.fullmatch(r"(\d\d?[./]\d\d?[./])(\d\d)", label):
        return f"{short[1]}{19 + (short[2] < '50')}{short[2]}"
    return label
