"""What headers and labels mean, in the major European languages. Words are without accents."""

import re
import unicodedata

_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe", "\u0131": "i"})
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")


def unaccented(text: str) -> str:
    if text.isascii():
        return text.lower()
    parts = unicodedata.normalize("NFKD", text.casefold().translate(_LETTERS))
    return "".join(letter for letter in parts if not unicodedata.combining(letter))


def spaced(text: str) -> str:
    """Only the words, in lower case: 'fromRegion_ID' gives 'from region id'."""
    return " ".join(re.findall(r"[^\W_]+|%", unaccented(_CAMEL.sub(" ", text[:200]))))


class Words:
    """Patterns for whole words. '*' is any run of letters, and '_' a space."""

    def __init__(self, patterns: str) -> None:
        either = "|".join(patterns.split()).replace("*", r"\w*").replace("_", " ")
        self._pattern = re.compile(rf"(?<!\S)(?:{either})(?!\S)")

    def at(self, text: str) -> int | None:
        found = self._pattern.search(spaced(text))
        return found.start() if found else None

    def within(self, text: str) -> bool:
        return self.at(text) is not None

    def whole(self, text: str) -> bool:
        return self._pattern.fullmatch(spaced(text)) is not None


PERIOD = Words(
    """years? yr period* time date wave quarter month jahr* zeit* stichtag datum jaar annee
    an anno anos? ar aar vuosi rok tid quartal trimestre welle ^t$ qtr monat mois maand"""
)
QUARTER = Words("quarter qtr quartal trimestre kwartaal kvartal")
MONTH = Words("month monat mois mes mese maand manad")
REGION = Words(
    """regio* state* geo* area zone county country province* provinci* district municip* land
    bundesl* kreis* gemeinde* gemeente* kanton* canton commune departement territorio kommun*
    code id fips nuts* iso* index unnamed"""
)
SEX = Words("sex sexe sexo sesso gender geschlecht geslacht kon kjonn plec sukupuoli")
GROUP = Words("groups? gruppe groupe grupo gruppo groep grupp grupa")
AGE = Words("age ages agegroup alter* leeftijd* edad eta idade alder wiek ika")
MALE = Words(
    "m males? men man mannlich manner mannen hommes? hombres? maschi uomini homens menn maend"
)
FEMALE = Words(
    """f w v females? women woman weiblich frauen vrouwen femmes? mujeres femmine donne mulheres
    kvinnor kvinner kvinder"""
)
COUNT = Words(
    """counts? n freq frequency flows? moves movers migrants migrations? number value obs_value
    estimate persons people weight trips anzahl wert personen wanderungen umzuge aantal nombre
    effectif valeur flux nbflux* valor valore numero flusso flujo personas persone antal* liczba"""
)
POPULATION = Words(
    """pop popul* popestimate* inhabitants residents bevolkerung* einwohner* bevolking* inwoners
    poblacion popolazione habitantes? habitants abitanti folkmangd befolkning* ludnosc vaesto"""
)
NOT_A_COUNT = Words(
    """moe margin error se stderr cv ci lower upper rate rates share percent* pct % prozent anteil
    taux tasa distance dist km lat lon lng latitude longitude density net saldo decimals
    gross brutto expected residual counterflow"""
)
FLAG = Words("flags? obs_flag obs_status status symbol footnotes? notes? comments? remarks? _q$")
TOTAL = Words(
    r"""total totals totale totaal totalt totales totaux subtotal insgesamt zusammen summe ^sum$
    gesamt(?:summe|zahl|ergebnis)? ^(?:row|col|column)_?(?:sum|total)s?$ ^summ?a$ ^tot$ ensemble
    razem ogolem yhteensa i_alt celkem osszesen samtliga
    ^(?:all|alle|tous|toutes|todos|tutti|both|overall)$
    ^all_(?:regions|states|areas|origins|destinations|countries|provinces|ages|persons|people)
    ^all_(?:groups|years) both_sexes ambos_sexos bada_konen grand_total"""
)
LEAVERS = Words("out_?migra* outflows? emigra* departures fortzuge wegzuge sorties salidas")
COMERS = Words("in_?migra* inflows? immigra* arrivals zuzuge entrees entradas")
BALANCE = Words("^net$ ^net_(?:migra*|flows?|gain|change|inter*) *saldo solde ^balance$")
ELSEWHERE = Words(
    """abroad foreign overseas unknown not_stated ausland unbekannt buitenland onbekend etranger
    inconnu extranjero estero"""
)
FOOTNOTE = re.compile(
    r"(?:©|#|(?:sources?|notes?|footnotes?|quelle|stand|bron|fuente|fonte|k[aä]lla)\s*:)", re.I
)
YEAR_END = Words(
    "31_(?:st_|de_)?d[ei][cz]* 31st_dec* dec*_31 31_12 year_end end_of_(?:the_)?year jahresende"
)
ROWS = Words("rows? zeilen? lignes? filas? righe rijen")
COLUMNS = Words("columns? cols? spalten? colonnes? columnas? kolommen")
SEASON = Words("spring summer autumn fall winter half semester")
THOUSANDS = Words(
    """thousands? (?:in|x|pop*)_1_?000s? 1?000s ^ths(?:_per)?$ tausend tsd milliers miles_de
    migliaia"""
)
RATES = Words("rates? (?:per|je|pour|por)_(?:cent|1_?00*) percent* probabilit* prozent taux tasas?")


def is_summary(label: str) -> bool:
    """Whether a label among the regions names a total or a balance."""
    return any(words.within(label) for words in (TOTAL, BALANCE, LEAVERS, COMERS))


def is_only_summary(label: str) -> bool:
    return TOTAL.whole(label) or BALANCE.whole(label)


def is_outside(label: str) -> bool:
    """For the margins of a matrix. On both sides, 'IN' is Indiana and 'Somme' is in France."""
    return ELSEWHERE.within(label) or spaced(label) in ("in", "out", "somme", "other", "others")
