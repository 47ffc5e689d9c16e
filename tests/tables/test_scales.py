"""The order of answers along a scale."""

import random

import pytest

from socialfield.tables.labels.scales import plain_order
from tests.tables.people import FRUIT, SCALE, wide
from tests.tables.tables import matrix, problem, read

SCALES = [
    "Strongly disagree|Disagree|Somewhat disagree|Neither agree nor disagree|Somewhat agree|Agree",
    "Disagree strongly|Tend to disagree|Undecided|Tend to agree|Agree strongly",
    "Strongly oppose|Oppose|Not sure|Support|Strongly support",
    "Against|Undecided|For",
    "Definitely not|Probably not|Maybe|Probably|Definitely",
    "No|Maybe|Yes",
    "Very dissatisfied|Dissatisfied|Neutral|Satisfied|Very satisfied",
    "Very unlikely|Unlikely|Likely|Very likely|Extremely likely",
    "Not at all confident|Not very confident|Somewhat confident|Very confident",
    "Not at all|Slightly|Moderately|Very|Extremely",
    "Not at all|A little|Somewhat|Very much",
    "Never|Rarely|Sometimes|Often|Very often|Always",
    "Very poor|Poor|Fair|Good|Very good|Excellent",
    "Very low|Low|Medium|High|Very high",
    "None|Some|Most|All",
    "Extremely Liberal|Liberal|Slightly Liberal|Moderate|Slightly Conservative|Conservative",
    "Far left|Left|Centre|Right|Far right",
    "stimme überhaupt nicht zu|stimme nicht zu|weder noch|stimme zu|stimme voll und ganz zu",
    "trifft gar nicht zu|trifft eher nicht zu|trifft eher zu|trifft voll zu",
    "lehne stark ab|lehne ab|neutral|stimme zu|stimme stark zu",
    "sehr unzufrieden|unzufrieden|zufrieden|sehr zufrieden",
    "Pas du tout d'accord|Plutôt pas d'accord|Plutôt d'accord|Tout à fait d'accord",
    "Totalmente en desacuerdo|En desacuerdo|Ni de acuerdo ni en desacuerdo|Muy de acuerdo",
    "Helemaal mee oneens|Mee oneens|Neutraal|Mee eens|Helemaal mee eens",
    "Per niente d'accordo|Poco d'accordo|Abbastanza d'accordo|Molto d'accordo",
    "\u22122|-1|0|+1|2|10",
    "0,5|1|1,5|2",
    "1 - not at all|2|3|4 - very much",
    "Level 1|Level 2|Level 10",
    "under 500|500-999|1,000-1,999|over 1,999",
    "Under £800|£800-£1,499|£1.5k-£3k|£3k or more",
    "500-1k|1-2k|2,500-9,999|10K+",
    "$900|$50 thousand|$1-2m|$3 million or more|$1bn",
    "1 More often|2 The same|3 Less often",
    "--|-|0|+|++",
    "A+|A|A-|B|C",
]


@pytest.mark.parametrize("scale", SCALES)
def test_a_plain_scale_is_ordered_however_it_comes(scale):
    labels = scale.split("|")
    for seed in range(3):
        assert plain_order(random.Random(seed).sample(labels, len(labels))) == labels


@pytest.mark.parametrize(
    "labels",
    [
        "Pear|Fig|Plum",
        "Agree|Disagree|Don't know",
        "Agree|Neutral|Undecided|Disagree",
        "Agree|Often|Good",
        "2 days|1 week|3 months",
        "500 m|2 km|10 km",
        "Under 500|500-999|2 grand or more",
        "Strong Democrat|Not strong Democrat|Independent|Strong Republican",
        "North|Far north|South",
    ],
)
def test_other_names_leave_a_doubt(labels):
    assert plain_order(labels.split("|")) is None


def test_a_list_takes_its_order_from_the_words_or_asks():
    assert read(wide("before|after", "{a}|{b}"), order="auto").order == SCALE
    file = wide("before|after", "{a}|{b}", FRUIT)
    assert read(file).order is None
    assert "do not tell their order. With --order" in problem(file, order="auto")
    assert read(file, order="; ".join(FRUIT).lower()).order == FRUIT
    assert read(file, order=",".join(FRUIT[::-1])).order == FRUIT[::-1]
    assert "The order lacks 'Lime'" in problem(file, order="Pear; Fig; Plum; Apple; Lim")


def test_a_matrix_has_its_own_order_unless_a_program_sorted_it():
    names = FRUIT[:4]
    counts = read(matrix(names=names), order="auto")
    assert (counts.order, counts.noun) == (names, "choice")
    assert "in this order, as in the table" in str(counts.notes)
    assert "--order" in problem(matrix(names=sorted(names)), order="auto")
    assert read(matrix(names=sorted(SCALE[:4])), order="auto").order == SCALE[:4]
