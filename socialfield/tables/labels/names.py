"""Tell which labels mean the same region."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from difflib import SequenceMatcher
from itertools import product

from socialfield.tables.labels.words import AFTER, BEFORE, Side, Words, is_summary, side, unaccented

Naming = dict[str, str]  # for each label, its region's name
Aliases = dict[str, list[str]]  # for each label or name, the others that mean the same

_FOOTNOTE = re.compile(r"(?<=[^\W\d]{3}|..\.)(?: ?\d\)?|[¹²³⁴-⁹]+| ?\*+| ?[\[(](?:note )?\w[\])])$")
_SUFFIX = re.compile(r"(?:, | - | \(|_)[^,(_]*?(?= ?\d?$)")
_MARK = re.compile(
    r" ?(?:(?<!\d)\d\)?|[(\[](?:note )?\w{1,2}[)\]]|\*+|[¹²³⁴-⁹†]+)$"
)  # of a footnote
_LAST_WORD = re.compile(r"[ .:-]+[^\W\d_]+$")
_ROLE = Words("origin destination herkunft ziel")
_YEAR_SUFFIX = re.compile(r"(?<=\S)[ _]\(?(?:19|20)\d\d\)?$")
_PREFIX = re.compile(r"^[^\W\d_]+[:_. ]+")
_CODE = re.compile(r"^[A-Z]{0,3}\d+\w?[ :.\-]+(?=\w)|^[-.>]+ ?(?=[^\W\d])")
_MOST_COMPARISONS = 10_000
_SAMPLE = 100


def folded(label: str) -> str:
    """Without case, accents, spaces and punctuation, but with the signs that tell levels apart."""
    if label.isascii() and label.isalnum():
        return label.lower()
    text = re.sub(r"^(-?\d+)\.0+$", r"\1", unaccented(label))
    signs = r"[^\W_]+|[+<>=]|^-(?=\d)|(?<=\d)[-.](?=\d)|(?<=\w)-$"
    return "".join(re.findall(signs, text)) or text


def unique(labels: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(labels))


def without_affix(labels: Sequence[str]) -> tuple[list[str], Side | None]:
    """Strip what all labels share, as ', province of origin 6' or 'to_'. It may name a side."""
    sample = labels[:: len(labels) // _SAMPLE + 1]
    proper = [label for label in sample if len(label) < 200 and not is_summary(label)]

    def shared(pattern: re.Pattern[str], among: Sequence[str] = proper) -> str:
        counts = Counter(found[-1] for label in among if (found := pattern.findall(label)))
        return next((x for x, times in counts.items() if times >= max(2, 0.8 * len(proper))), "")

    unmarked = [_MARK.sub("", label) for label in proper]
    word = shared(_LAST_WORD, unmarked)
    suffix = shared(_SUFFIX, unmarked)
    if not side(suffix):
        is_side = any(kind.whole(word) for kind in (BEFORE, AFTER, _ROLE)) and side(word)
        suffix = word if is_side else shared(_SUFFIX)
    if side(suffix) or re.fullmatch(r" \(\D+\)", suffix):
        ending = re.compile(rf"(?<=.){re.escape(suffix)}(?:{_MARK.pattern}|$)")
        return [ending.sub("", label) for label in labels], side(suffix)
    if year := shared(_YEAR_SUFFIX):  # as 'Greens 2017' in a table of voters
        return [label.removesuffix(year) for label in labels], None
    prefix = shared(_PREFIX)
    if prefix and side(prefix) and prefix.lower() not in ("new ", "old ", "a ", "de "):
        return [label.removeprefix(prefix) or label for label in labels], side(prefix)
    return list(labels), None


def is_better(one: str, other: str) -> bool:
    """Whether to prefer `one`: it lacks a footnote mark, or has a letter that the other lost."""
    fuller = len(one) > len(other) and other.isascii() and _nearly(folded(one), folded(other))
    return _FOOTNOTE.sub("", other) == one or (fuller and folded(one) != folded(other))


def _spelt_out(label: str) -> str:
    """The same for 'Köln' and 'Koeln'."""
    return re.sub(r"(?<=[aou])e|(?<=a)a", "", folded(label))


def _as_code(label: str) -> str:
    """R puts an X before a number, and spreadsheets drop leading zeros."""
    return re.sub(r"^[xv]?0*(?=\d+$)", "", folded(label))


_KEYS: tuple[Callable[[str], str], ...] = (  # from the strictest to the loosest
    folded,
    _spelt_out,
    _as_code,
    lambda label: folded(_FOOTNOTE.sub("", label)),
    lambda label: folded(_CODE.sub("", label)),
    lambda label: folded(re.sub(r" ?[(\[][^()\[\]]*[)\]] ?\d?$", "", label[:200])),
    lambda label: folded(label.split(" ")[0] if _CODE.match(label) else label),
)


def matched(ours: Sequence[str], theirs: Sequence[str], typos: bool = False) -> dict[str, str]:
    """For each of our labels, the one of theirs that means the same, if there is just one."""
    shared = set(theirs)
    found = {label: label for label in ours if label in shared}
    for key in _KEYS:
        taken = set(found.values())
        left, right = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
        if len(found) == len(ours) or len(taken) == len(shared):
            return found
        for labels, by_key, done in ((ours, left, found), (theirs, right, taken)):
            for label in labels:
                if label not in done:
                    by_key[key(label)].append(label)
        for name, alike in left.items():
            others = right[name]
            if name and len(alike) == len(others) == 1 and _compatible(alike[0], others[0]):
                found[alike[0]] = others[0]
    if typos:
        taken = set(found.values())
        free = [label for label in theirs if label not in taken]
        found |= misspelt([label for label in ours if label not in found], free)
    return found


def _compatible(one: str, other: str) -> bool:
    """'Zone 1' is not 'Zone 2', nor 'Bergen (L)' 'Bergen (NH)', whatever is stripped."""
    for part in (r"\d+$", r"^\d+", r"\(([^()]*)\)$"):
        ours, theirs = (re.findall(part, x[:200].removesuffix(".0")) for x in (one, other))
        if ours and theirs and _as_code(ours[0]) != _as_code(theirs[0]):
            return False
    return True


def misspelt(ours: Sequence[str], theirs: Sequence[str]) -> dict[str, str]:
    """Labels that are a letter or two from just one of theirs."""
    if len(ours) * len(theirs) > _MOST_COMPARISONS:
        return {}
    keys = {label: folded(label[:100]) for label in (*ours, *theirs)}
    near = {
        label: [other for other in theirs if _nearly(keys[label], keys[other])] for label in ours
    }
    claims = Counter(other for others in near.values() for other in others)
    return {
        label: others[0]
        for label, others in near.items()
        if len(others) == 1 and claims[others[0]] == 1
    }


def most_alike(ours: Sequence[str], theirs: Sequence[str]) -> dict[str, str]:
    """For our labels, the one of theirs that each resembles, or that is left over. Only a guess."""
    if len(ours) * len(theirs) > _MOST_COMPARISONS:
        ours = ours[: max(_MOST_COMPARISONS // len(theirs), 1)]
    keys = {label: folded(label[:100]) for label in (*ours, *theirs[:_MOST_COMPARISONS])}

    def likeness(one: str, other: str) -> float:
        a, b = keys[one], keys[other]
        is_part = min(len(a), len(b)) > 2 and (a in b or b in a)
        return is_part + SequenceMatcher(None, a, b).ratio()

    scores = {pair: likeness(*pair) for pair in product(ours, theirs[:_MOST_COMPARISONS])}
    found: dict[str, str] = {}
    for one, other in sorted(scores, key=scores.__getitem__, reverse=True):
        is_last = len(ours) == len(theirs) == len(found) + 1
        is_like = scores[one, other] >= (0.45 if len(ours) == len(theirs) else 0.7)
        if one not in found and other not in found.values() and (is_like or is_last):
            found[one] = other
    return {label: found[label] for label in ours if label in found}


def _nearly(one: str, other: str) -> bool:
    if abs(len(one) - len(other)) > 2 or re.findall(r"\d+", one) != re.findall(r"\d+", other):
        return False
    if one[:1] != other[:1] or (len(one) == len(other) and one[:-1] == other[:-1]):
        return False  # as 'Northeast' and 'Southeast', or 'District A' and 'District B'
    swaps = (one[:k] + one[k + 1] + one[k] + one[k + 2 :] for k in range(1, len(one) - 1))
    if len(one) == len(other) > 5 and other in swaps:
        return True
    matcher = SequenceMatcher(None, one, other)
    if matcher.quick_ratio() < 0.88:
        return False
    same = sum(block.size for block in matcher.get_matching_blocks())
    return matcher.ratio() >= 0.88 and len(one) + len(other) - 2 * same <= 2
