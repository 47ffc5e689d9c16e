"""What headers and labels mean, in the major European languages. Words are without accents."""

import re
import unicodedata
from functools import cached_property
from typing import Literal

_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe", "\u0131": "i"})
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_START = re.compile(r"(?![^(]*\|)[a-z]+(?![?{])")  # the letters with which a pattern must begin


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
        self._patterns = patterns.split()

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        either = "|".join(self._patterns).replace("*", r"\w*").replace("_", " ")
        return re.compile(rf"(?<!\S)(?:{either})(?!\S)")

    @cached_property
    def _starts(self) -> tuple[str, ...]:
        """How a match must begin. Most lists never meet such a word, and need not be compiled."""
        found = (_START.match(pattern) for pattern in self._patterns)
        return tuple(start[0] if start else "" for start in found)

    def within(self, text: str) -> bool:
        words = spaced(text)
        may_match = any(word.startswith(self._starts) for word in words.split(" "))
        return may_match and self._pattern.search(words) is not None

    def found(self, text: str) -> list[str]:
        return self._pattern.findall(spaced(text))

    def whole(self, text: str) -> bool:
        words = spaced(text)
        return words.startswith(self._starts) and self._pattern.fullmatch(words) is not None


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
DEPARTURES = Words("out_?migra* outflows? emigra* departures fortzuge wegzuge sorties salidas")
ARRIVALS = Words("in_?migra* inflows? immigra* arrivals zuzuge entrees entradas")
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
CALENDAR = Words(
    """jan(?:uary?)? feb(?:ruary?)? mar(?:ch|z)? apr(?:il)? ma[yi] jun[ei]? jul[yi]? aug(?:ust)?
    sept?(?:ember)? o[ck]t(?:ober)? nov(?:ember)? de[cz](?:ember)? (?:mon|tues|wednes|thurs|fri)day
    montag dienstag mittwoch donnerstag freitag fruhling fruhjahr sommer herbst printemps automne
    hiver primavera verano otono invierno morning afternoon evening"""
)
BEFORE = Words(
    """before pre pre(?:test|survey|vote|poll) prior previous* prev earlier vorher vor zuvor davor
    fruher avant antes prima vooraf ^voor$ ^fore$ innan przed ennen до"""
)
AFTER = Words(
    """after afterwards post post(?:test|survey|vote|poll) now nachher danach nach_de[rm] jetzt
    apres despues dopo depois achteraf ^na$ efter etter ^po$ jalkeen после"""
)
SURVEY_PERIOD = Words("waves? rounds? periode? periodo welle runde vague")
BIRTH = re.compile(r"birth|born|geburt|geboorte|naissance", re.I)
_HUMAN = """students? pupils? learner respondents? participants? person subject user(?:_?name)?
    (?:sur|first|last|full|nick)?_?name e_?mail voter child schuler* teilnehmer* befragte* vorname
    nachname matrikel* eleve etudiante? repondant nom prenom courriel alumn[oa] estudiante
    participante apellidos? correo studente nome cognome alun[oa] leerling deelnemer naam elev namn
    navn uczen imie nazwisko"""
_ID = """(?:case|first|resp|response|respondent|person|student|user|subj|p|u|s)?_?id
    id_?(?:no|nr|num) identifi* no nr lfd case row_?names? row index unnamed(?:_0)? serial pseudonym
    kennung"""
HUMAN = Words(_HUMAN)
# A header that is only such words, as 'Student number' or 'What is your name?'.
PERSON = Words(
    "(?:(?:what_is|your|ihr|dein|votre|first|last|full|given|family|vollstandiger)_){0,3}"
    f"(?:{'|'.join((_HUMAN + ' ' + _ID).split())})"
    "(?:_(?:id|no|nr|number|nummer|code|name|address|adresse|in)){0,2}"
)
CODE = Words("(?<!party_)(?:case|resp|user|p)?id$ code$ matrikel* zip postcode plz phone")
CLASS = Words("class course section school form team cohort klasse kurs schule classe clase klas")
WEIGHT = Words("weights? wt* wgt* *weight gewicht* poids ponder* peso")
MEAN = Words(
    "(?:overall_|class_|group_)?(?:mean|average|avg) median sd min max count n mittelwert "
    "*durchschnitt moyenne promedio gemiddelde"
)
ANSWER = Words(
    """answers? opinions? votes? voted voters? party parties democrats? republicans? attitude belief
    antwort* meinung* partei* wahl* reponses? avis parti respuestas? voto partido risposta partito
    antwoord* mening partij"""
)
PLACE = Words(
    """regio* states? area zone county country provin* district municip* city town place residence
    home land bundesl* kreis* gemeinde* gemeente* kanton* canton commune wohnort stadt ville"""
)
MOVERS = Words(
    """(?:and|or)_within within_(?:and|or|the_same|each) innerhalb intra_?(?:regio|municip|distr)*
    moved movers umgezogene* umzuge verhuisde verhuizingen demenage* a_l_interieur dentro_del?"""
)
STAYERS = Words(
    "stay* remain* non_?(?:movers|migrants) not_moved? same_(?:house|address) *geblieben* sesshaft*"
)
WAY_OUT = Words(
    "out outflows? out_?migra* outbound forward flow departures hin fortzuge wegzuge aller"
)
WAY_BACK = Words(
    """in inflows? in_?migra* inbound back* reverse return counter_?flow arrivals zuruck zuzuge
    retour"""
)
# Totals, unless their numbers say otherwise.
ALSO_AN_ANSWER = Words("all alle tous toutes todos tutti both ensemble")
THOUSANDS = Words(
    """thousands? (?:in|x|pop*)_1_?000s? 1?000s ^ths(?:_per)?$ tausend tsd milliers miles_de
    migliaia"""
)
RATES = Words("rates? (?:per|je|pour|por)_(?:cent|1_?00*) percent* probabilit* prozent taux tasas?")


def may_count_people(header: str, is_last: bool) -> bool:
    """Whether numbers under a header such as 'Students' or 'No.' may be counts, and not ids."""
    is_plural = re.search(r"(?:[^s]s|\bof .*)$", spaced(header)) and HUMAN.within(header)
    return not CODE.within(header) and bool(is_plural or is_last)


def is_summary(label: str) -> bool:
    """Whether a label among the regions names a total or a balance."""
    return any(words.within(label) for words in (TOTAL, BALANCE, DEPARTURES, ARRIVALS))


def is_only_summary(label: str) -> bool:
    return TOTAL.whole(label) or BALANCE.whole(label)


def is_outside(label: str) -> bool:
    """Whether a label that only one side of a matrix has is a margin, as 'In' or 'Abroad'."""
    return ELSEWHERE.within(label) or spaced(label) in ("in", "out", "somme", "other", "others")


Side = Literal["origin", "destination"]
SIDES = {"origin", "destination"}
_ORIGIN = Words(
    r"""orig origin origins origine origen origem origin(?:id|code|name|state|region) source src
    sender sending previous prev former before old ago last_residence y1 departure depart
    herkunft* fortzug* wegzug* quell(?:ort|land|gebiet|kreis)* vertrek* herkomst* provenance
    provenienza procedencia anterieure? precedente? anterior partenza cancellazione utflytt*
    fraflytt* lahto* pochodzeni* poprzedni* wymeldowani* outla out_la father* dcran ^o$
    ursprung* abgangs* ancien(?:ne)?s? fra(?:kommune|region|land)* from(?:reg|id|code|state)*"""
)
_DESTINATION = Words(
    r"""dest destination* destinazione destino dst target receiver receiving current next after
    ^new$ new_(?:region|state|residence|party) y2 arrival arrivee ziel* zuzug* vestiging*
    bestemming* actuel(?:le)? actual attuale arrivo iscrizione inflytt* til+flytt* tulo*
    docelow* obecn* zameldowani* inla in_la sons? ^d$
    zugangs* nouvelle_(?:region|residence) til(?:kommune|region|land)* to(?:reg|id|code|state)"""
)
_FROM = Words(
    "from von ^aus ^van ^de$ ^da$ ^z$ depuis desde fran fra ^uit ^od$ mista odkud honnan откуда απο"
)
_TO = Words("to into nach naar ^a$ ^do$ vers hacia hasta ^para till til mihin ^kam$ hova куда προσ")
_EARLIER = Words("pre pretest vorher zuvor davor avant antes vooraf przed mov*_out out_mov*")
_LATER = Words("post$ posttest nachher danach apres despues dopo depois achteraf mov*_in in_mov*")
# These name a side only where the other column has their counterpart.
_COUNTERPARTS = [
    (Words(origin), Words(destination))
    for origin, destination in (
        ("o$ i$", "d$ j$"),
        ("start begin first initial", "end last final"),
        ("home residence wohnort", "work workplace arbeitsort"),
        ("birth geburts* naissance nacimiento nascita", "residence wohn* residencia residenza"),
        ("exporter", "importer"),
        (
            "out leav* left exit* auszug* sortie salida uscita",
            "in enter* entry join* einzug* entr*",
        ),
        ("lag lagged", "^(?!lag)* lead"),
    )
]


def side(text: str) -> Side | None:
    """The side that a header names, if only one. Nouns outrank 'from' and 'to'."""
    for origin, destination in ((_ORIGIN, _DESTINATION), (_EARLIER, _LATER), (_FROM, _TO)):
        leaves, arrives = origin.within(text), destination.within(text)
        if leaves or arrives:
            return None if leaves and arrives else "origin" if leaves else "destination"
    return None


def in_order(one: str, other: str) -> bool:
    """Whether two headers are an origin's and a destination's, as 'home' and 'work' are."""
    # Var1 and Var2, vote_2016 and vote_2020, or t-1 and t.
    a, b = (re.fullmatch(r"(.*?)(?:(?<=[tT])([-+]\d)|(\d{0,4}))", x[:200]) for x in (one, other))
    if a and b and a[1] == b[1] and (a[2] or b[2] or (a[3] and b[3])):
        return int(a[2] or a[3] or 0) < int(b[2] or b[3] or 0)
    return any(x.within(one) and y.within(other) and not x.within(other) for x, y in _COUNTERPARTS)


def first_side(text: str) -> Side | None:
    """For a corner such as 'from / to', the side that is named first."""
    sides = [found for part in re.split(r"[\\/|\n]", text) if (found := side(part))]
    if sides:
        return sides[0]
    sides = [found for word in spaced(text).split() if (found := side(word))]
    return sides[0] if len(set(sides)) > 1 else None
