"""The order of answers along a scale, where their numbers or their words make it plain."""

import re
from collections.abc import Sequence

from socialfield.tables.labels.words import Words, spaced

# Answers that have no place on any scale.
OFF_SCALE = Words(
    """(?:do_not|don_?t|can_?t|cannot)_(?:know|say|tell|choose) ^dk$ ^idk$ no_(?:opinion|idea)
    prefer_not rather_not_say refused not_applicable ^other weiss_(?:ich_)?nicht keine_meinung
    sonstige* ne_sa*_pas sans_opinion ^nsp$ no_(?:lo_)?(?:se|sabe) non_so weet_(?:ik_)?niet
    geen_mening nao_sei vet_(?:ej|inte|ikke)"""
)
_MIDDLE = Words(
    """neutr* neither undecided unsure not_sure uncertain ^moderate$ ^mixed indifferent ^maybe$
    ^so_so$ ^ok(?:ay)?$ weder teils unentschieden unentschlossen ^vielleicht$ ni_.+_ni ne_.+_ne
    nem_.+_nem noch indecis* indiferente ^peut_etre$ ^misschien$ ^quizas$ ^forse$ varken hverken"""
)
# Each ladder has its rungs from the lowest to the highest, and its middle rung in the middle.
_LADDERS = [
    [Words(rung) for rung in ladder.split("/")]
    for ladder in (
        """disagree* desaccord desacuerdo disaccordo discordo lehne_ab ablehnung / - /
        agree* accord acuerdo accordo concordo stimme_zu zustimmung""",
        """oppose* against contra contre dagegen tegen / - /
        support* favou?r for pro pour dafur voor""",
        """no nein non nee nej nao nie false falsch / perhaps /
        yes ja oui si sim tak true wahr richtig""",
        "liberal left links gauche izquierda / cent(?:re|er|ro) mitte / "
        "conservative right rechts droite derecha",
        "democrat / independent / republican",
        "negati* hate sad worse / same unchanged / positi* love happy better",
        "difficult hard schwer schwierig difficile / - / easy leicht einfach facile",
        """low small niedrig gering faible baj[oa] laag / medium middle average mittel moyen*
        medi[oa] / high large hoch eleve* alt[oa] hoog""",
        """terrible awful / poor bad schlecht mauvais mal[oa]? slecht / fair average mittel moyen
        regular / good gut bon bien buen[oa] goed /
        excellent* ausgezeichnet excelente uitstekend""",
        """never nie niemals jamais nunca nooit mai / almost_never hardly_ever fast_nie casi_nunca /
        rarely seldom selten rarement raramente rara_vez zelden / sometimes occasionally manchmal
        gelegentlich parfois a_veces soms qualche_volta / often frequently oft haufig souvent
        a_menudo vaak spesso / usually almost_always meistens fast_immer casi_siempre /
        always immer toujours siempre altijd sempre""",
        "never / yearly / monthly / weekly / daily",
        "none nothing / - / (?:a_)?few / some / many a_lot / most / all",
    )
]
_NOT = r"\b(?:not|nicht|pas|no(?= \w)|non(?= \w)|niet|inte|ikke)\b"
_PHRASES = {
    r"\bnot at all\b|\bpas du tout\b|\bper n(?:iente|ulla)\b|^nada\b": "totally not",
    r"\bnot (.*) at all$": r"totally not \1",
    r"\btout a fait\b|\bvoll und ganz\b|\bdel tutto\b": "totally",
    r"\ba (?:little|bit)\b|\bein wenig\b|\bun (?:peu|poco)\b|\been beetje\b": "slightly",
    r"\b(?:wenig|peu|poco|kaum)\b|\bnot (?:so|too|really)\b": "not very",
    r"\bvery (?:much|strongly)\b": "extremely",
}
_STRENGTHS = {
    word: strength
    for strength, found in {
        -4: "slightly mildly lean leans leaning",
        -3: "somewhat rather tend partly partially probably eher etwas teilweise plutot algo "
        "parcialmente enigszins eerder",
        -2: "moderately massig moyennement",
        -1: "fairly quite mostly ziemlich uberwiegend assez bastante abbastanza redelijk",
        1: "very strongly strong far sehr stark tres fortement muy molto muito zeer heel",
        2: "extremely completely totally fully entirely definitely absolutely voll vollig gar "
        "uberhaupt ausserst totalement totalmente completamente helemaal volledig",
    }.items()
    for word in found.split()
}
_FILLERS = {"i", "am", "ich", "to", "d", "de", "en", "in", "mee", "of"}
_OPPOSITE = ("un", "dis", "in", "im", "on", "des")
_NUMBER = re.compile(r"(?:(?<![\w-])[+-])?\d+(?:[,.]\d{3}(?!\d))*(?:[.,]\d+)?")
_BELOW = re.compile(r"[<≤]|\b(?:under|below|less|fewer|up to|unter|weniger|moins|menos)\b", re.I)
_ABOVE = re.compile(r"[>≥+]|\b(?:over|above|more|über|mehr|plus|más)\b", re.I)
_UNIT = re.compile(
    r"\d\+? ?(sec|min|hour|day|week|month|year|times? (?:a|per) \w|cent|mile|(?:[kcm]?[mgl]|h)\b)",
    re.I,
)
_FACTORS = {
    r"k|thousand|tsd|tausend|mille|mil": 1e3,
    r"mn|mio|mill?i?[oó]n\w*": 1e6,
    r"bn|billion|mrd|milliard\w*": 1e9,
}
_MONEY_IN_MILLIONS = re.compile(
    r"([$€£] ?[\d.,]+(?: ?\W ?[\d.,]+)? ?m)\b", re.I
)  # otherwise metres
_MOST_WORDED = 30


def plain_order(labels: Sequence[str]) -> list[str] | None:
    """The labels from one end of their scale to the other, or None if they leave a doubt."""
    for places_of in (_by_numbers, _by_signs, _by_words):
        if (places := places_of(labels)) and len(set(places)) == len(labels):
            return [label for _, label in sorted(zip(places, labels, strict=True))]
    return None


def is_worded_scale(labels: Sequence[str]) -> bool:
    """Whether they are answers such as 'Agree' and 'Disagree', whatever their order."""
    return len(set(_by_words([x for x in labels if not OFF_SCALE.within(x)]))) > 1


def _by_numbers(labels: Sequence[str]) -> list[float]:
    """As in '1 Never', 'Grade 2' and 'under 18'. Of '2 days' and '1 week' they say nothing."""
    texts = [_MONEY_IN_MILLIONS.sub(r"\1n", x[:200].replace("\u2212", "-")) for x in labels]
    if len({unit.lower() for text in texts for unit in _UNIT.findall(text)}) > 1:
        return []
    amounts = [found[0] for text in texts if (found := _amounts(text))]
    if len(amounts) < len(labels):
        return []
    beyond = [bool(_ABOVE.search(text)) - bool(_BELOW.search(text)) for text in texts]
    bands = sorted(zip(amounts, beyond, strict=True))
    # Unless the numbers are codes, 'or more' ahead of 'under' shows that one was misread.
    ends = [end for _, end in bands if end]
    if bands and ends != sorted(ends) and bands[-1][0] - bands[0][0] >= len(bands):
        return []
    return [amount + 1e-6 * end for amount, end in zip(amounts, beyond, strict=True)]


def _amounts(text: str) -> list[float]:
    """Its numbers. '2k' is 2000, and '1-2k' begins at 1000."""
    amounts: list[float] = []
    for found in _NUMBER.finditer(text):
        value = float(re.sub(r"(?<!^0)[,.](?=\d{3}(?!\d))", "", found[0]).replace(",", "."))
        rest = text[found.end() :]
        factors = (n for word, n in _FACTORS.items() if re.match(rf" ?(?:{word})\b", rest, re.I))
        factor = next(factors, 1)
        if len(amounts) == 1 and amounts[0] < value:
            amounts[0] *= factor
        amounts.append(value * factor)
    return amounts


def _by_signs(labels: Sequence[str]) -> list[float]:
    """From '--' to '++', stars, and letters or grades such as 'B+'."""
    if all(re.fullmatch(r"\++|-+|[0o]|\+/?-|[*★⭐]+", label) for label in labels):
        return [len(x.strip("0o/")) - 2 * x.count("-") - x.count("/") for x in labels]
    if all(re.fullmatch(r"[A-Ha-h][-+]?", label) for label in labels):
        return [3 * ord(x[0].upper()) + x.count("-") - x.count("+") for x in labels]
    return []


def _by_words(labels: Sequence[str]) -> list[float]:
    """A label is a core word on a ladder, perhaps negated, and made stronger or weaker."""
    if len(labels) > _MOST_WORDED:
        return []
    parts = {label: _parts(label) for label in labels if not _MIDDLE.within(label)}
    rungs = _rungs({core for core, _, _ in parts.values()})
    negated = any(sign < 0 for _, sign, _ in parts.values())
    # 'Not very liberal' beside 'Conservative' may lie on either side of the middle.
    if not rungs or (negated and len(rungs) > 1):
        return []
    places = dict.fromkeys(labels, 0.0)
    for label, (core, sign, strength) in parts.items():
        rung = sign * rungs[core]
        places[label] = rung + 0.1 * strength * ((rung > 0) - (rung < 0))
    return list(places.values())


def _parts(label: str) -> tuple[str, float, int]:
    """The core, 1 or a negative factor if it is negated, and the strength."""
    text = spaced(label)
    for phrase, plain in _PHRASES.items():
        text = re.sub(phrase, plain, text)
    before, *after = (part.split() for part in re.split(_NOT, text, maxsplit=1))
    found = before + (after[0] if after else [])
    strength = sum(_STRENGTHS.get(word, 0) for word in found)
    core = " ".join(word for word in found if word not in _STRENGTHS and word not in _FILLERS)
    if after and _STRENGTHS.keys() & after[0]:  # 'not very' is milder than 'not'
        return core, -0.5, 0
    return core, -1 if after else 1, strength


def _rungs(cores: set[str]) -> dict[str, int]:
    """How far each core is from the middle. Empty unless one ladder has them all."""
    for ladder in _LADDERS:
        found = {
            core: k - len(ladder) // 2
            for k, rung in enumerate(ladder)
            for core in cores
            if core and rung.whole(core)
        }
        if len(found) == len(cores):
            return found
    if len(named := cores - {""}) < 2:  # 'Not at all', 'Somewhat important', 'Very important'
        return dict.fromkeys(cores, 1)
    short, *_, long = sorted(named, key=len)
    if len(cores) == 2 and any(
        long in (prefix + short, short.replace(" ", f" {prefix}")) for prefix in _OPPOSITE
    ):
        return {short: 1, long: -1}
    return {}
