"""Lists of people, as teachers and form tools save them."""

import random

import numpy as np
import pytest

from socialfield.tables.read import UNFORESEEN
from tests.tables.people import (
    ANSWERS,
    DIGITS,
    FRUIT,
    SCALE,
    SIZE,
    assert_changes,
    changes,
    long_rows,
    rows,
    saved,
    tall,
    wide,
)
from tests.tables.tables import problem, read, reading
from tests.tables.test_workbooks import xlsx

ASKED = "Should school start later?"
GERMAN = (
    "stimme gar nicht zu",
    "stimme eher nicht zu",
    "teils/teils",
    "stimme eher zu",
    "stimme voll zu",
)
NUMBERS = rows("Name|Before|After", "{name}|{a}|{b}", DIGITS)
EARLIER = rows("Name|Before", "{name}|{a}")
LATER = [["Name", "After"], *rows("", "{name}|{b}")[::-1]]
MIXED = long_rows("id|when|answer", "{id}|{t}|{w}", ["before", "after"])

WORDED = {
    "plain": wide("before|after", "{a}|{b}"),
    "later column first": wide("id|After|Before", "{k}|{b}|{a}"),
    "no header": wide("", "{a}|{b}"),
    "no header, but names": wide("", "{name}|{a}|{b}"),
    "from and to": wide("from|to", "{a}|{b}"),
    "pre and post": wide("Pupil|post_q1|pre_q1|Age|Test score", "{name}|{b}|{a}|{age}|{score}"),
    "years": wide("Respondent ID|Vote 2024|Vote 2019|Sex", "{id}|{b}|{a}|{sex}"),
    "bare years": wide("name|2023|2024", "{name}|{a}|{b}"),
    "terms": wide("Name|Autumn|Spring", "{name}|{a}|{b}"),
    "first and second": wide("Name|Second vote|First vote", "{name}|{b}|{a}"),
    "one header says when": wide("case|view|previous view|pet", "{k}|{b}|{a}|{pet}"),
    "one more question": wide("id|Homework is useful|before|after", "{k}|{x}|{a}|{b}"),
    "Google Forms": wide(
        f"Timestamp|Email Address|Score|{ASKED} [Before the debate]|{ASKED} [After the debate]|"
        "Why?",
        "2024/03/05 9:{m}:07 AM GMT+1|{mail}|0 / 0|{a}|{b}|It is {pet}, really",
    ),
    "Google Forms, one question twice": wide(
        f"Timestamp|{ASKED}|{ASKED}", "3/5/2024 9:{m}:07|{a}|{b}"
    ),
    "Google Forms, in a sentence": wide(
        "Timestamp|What did you think before we talked about it?|And what do you think now?",
        "3/5/2024 9:{m}:07|{a}|{b}",
    ),
    "Microsoft Forms": wide(
        "ID|Start time|Completion time|Email|Name|Your view before|Your view after",
        "{k}|3/5/24 9:{m}:00|3/5/24 9:{m}:41|anonymous||{a}|{b}",
    ),
    "Moodle quiz": wide(
        "Last name|First name|Email address|State|Started on|Time taken|Grade/10.00|"
        "Pre-test|Post-test",
        "{last}|{first}|{mail}|Finished|5 March 2024 9:{m} AM|{m} secs|{score}.00|{a}|{b}",
    ),
    "Qualtrics": wide(
        "StartDate|Progress|Duration (in seconds)|ResponseId|Q1|Q2\n"
        "Start Date|Progress|Duration (in seconds)|Response ID|View before|View after\n"
        '{"ImportId":"startDate"}|{"ImportId":"progress"}|{"ImportId":"duration"}|'
        '{"ImportId":"_recordId"}|{"ImportId":"QID1"}|{"ImportId":"QID2"}',
        "2024-03-05 09:{m}:00|100|{score}|R_{id}x|{a}|{b}",
    ),
    "SurveyMonkey": wide(
        "Respondent ID|Collector ID|Before the film|After the film\n||Response|Response",
        "1{id}|4471|{a}|{b}",
    ),
    "titles": "Class 9b,March 2024\n\nOur debate\n" + wide("No.|Before|After", "{k}|{a}|{b}"),
    "pasted twice": wide("id|before|after", "{k}|{a}|{b}").replace(
        "\n15,", "\nid,before,after\n15,"
    ),
    "codes beside words": saved(
        [*words, *codes]
        for words, codes in zip(
            rows("before|after", "{a}|{b}"),
            rows("before_code|after_code", "{a}|{b}", DIGITS),
            strict=True,
        )
    ),
    "long": tall("id|wave|answer", "{id}|{t}|{w}", "12"),
    "long, the later wave first": saved([MIXED[0], *MIXED[:0:-1]]),
    "long, with traits": tall(
        "year|opinion|sex|age|student|pet", "{t}|{w}|{sex}|{age}|{k}|{pet}", ["2021", "2023"]
    ),
    "long, with two names": tall("First name|Last name|Round|Vote", "{first}|{last}|{t}|{w}", "12"),
    "long, with unknown headers": tall("wer|Jahr|was", "{name}|{t}|{w}", ["2021", "2022"]),
    "long, with weights": tall("pid|wave|view|weight", "{id}|{t}|{w}|1.{m}", "12"),
    "a form sent twice": tall(
        f"Timestamp|Email Address|{ASKED}", "{t} 9:{m}:07|{mail}|{w}", ["3/5/2024", "3/12/2024"]
    ),
    "a form sent twice in one lesson": tall(
        f"Zeitstempel|Name|{ASKED}", "05.03.2024 {t}:{m}:07|{name}|{w}", ["9", "10"]
    ),
    "Moodle feedback, twice": tall(
        f"User full name|Groups|Email address|Date|{ASKED}|Any comment?",
        "{name}|9b|{mail}|{t} March 2024, 9:{m} AM|{w}|Day {t}, {name}",
        ["Tuesday, 5", "Tuesday, 12"],
    ),
    "long, with the month first": tall(
        "Date|Student|Answer", "{t}|{name}|{w}", ["03/05/2024", "04/02/2024"]
    ),
    "long, from a chat": f"```\n{tall('id|wave|answer', '{k}|{t}|{w}', '12')}```\n",
    "a tally below": saved([*rows("Name|Before|After", "{name}|{a}|{b}"), ["Agree", 12, 15]]),
    "days of start and end": wide(
        "StartDate|EndDate|before|after", "2024-03-{age}|2024-03-{age}|{a}|{b}"
    ).replace("2024-03-15,2024-03-15", "2024-03-14,2024-03-15"),
    "spellings": wide("before|after", "{a}|{b}").replace("Neutral", " NEUTRAL.", 1),
    "a sheet for each wave": xlsx(
        {"After": rows("Name|Answer", "{name}|{b}"), "Before": rows("Name|Answer", "{name}|{a}")}
    ),
    "a sheet for each class": xlsx(
        {
            "9a": (both := rows("Name|Before|After", "{name}|{a}|{b}"))[:15],
            "9b": both[:1] + both[15:],
        }
    ),
    "a sheet of notes": xlsx({"Read me": [["Our debate"], ["March"]], "List": both}),
}
NUMBERED = {
    "no id": wide("before|after", "{a}|{b}", DIGITS),
    "row numbers": wide("id|before|after", "{k}|{a}|{b}", DIGITS),
    "row numbers under n": wide("N|before|after", "{k}|{a}|{b}", DIGITS),
    "row numbers, no header": wide("", "{k}|{a}|{b}", DIGITS),
    "row numbers last": wide("before|after|Lp", "{a}|{b}|{k}", DIGITS),
    "student numbers": wide("Student number|T1|T2", "{id}|{a}|{b}", DIGITS),
    "ids under an unknown word": wide("Oppilas|ennen|jälkeen", "{id}|{a}|{b}", DIGITS),
    "roll numbers": wide("Class|Number|Before|After", "9b|{k}|{a}|{b}", DIGITS),
    "exponents": wide("id|before|after", "{k}|{a}e+00|{b}.00", DIGITS),
    "pandas": wide("|wave1|wave2", "{k}|{a}.0|{b}", DIGITS),
    "waves as numbers": wide("id|1|2", "{k}|{a}|{b}", DIGITS),
    "other questions": wide("before|after|homework|sport", "{a}|{b}|{x}|{y}", DIGITS),
    "other numbers": wide("id|before|after|Number of siblings", "{k}|{a}|{b}|{age}", DIGITS),
    "French": wide("Élève|Après|Avant|Note", "{name}|{b}|{a}|{score},5", DIGITS, ";"),
    "Spanish": wide("Alumno|Antes|Después", "{id}|{a}|{b}", DIGITS, ";"),
    "a row of means": saved([*NUMBERS, [], ["Average", "2.9", "3.1"], ["Source: 9b"]]),
    "a row of means without a name": saved([*NUMBERS, ["", "2.9", "3.1"]]),
    "statistics below": saved([*NUMBERS, [], ["Mean", "2.9", "3"], ["Mode", 2, 2], ["Max", 5, 5]]),
    "periods that are classes": wide("Student|Period|Before|After", "{name}|{age}|{a}|{b}", DIGITS),
    "sorted by the answer": saved(
        [["Lp", "przed", "po"], *sorted(rows("", "{k}|{a}|{b}", DIGITS), key=lambda row: row[1])]
    ),
    "a row of sums": saved([*NUMBERS, ["Total", "81", "85"]]),
    "a column of differences": saved(
        [[*NUMBERS[0], "Change"], *([*row, int(row[2]) - int(row[1])] for row in NUMBERS[1:])]
    ),
    "a heading above": ",Opinion,\n" + saved(NUMBERS),
    "a key beside": saved(
        [*row, "", *(["1 = no"] if k == 2 else [])] for k, row in enumerate(NUMBERS)
    ),
    "a workbook": xlsx({"9b": [NUMBERS[0], *([n, int(a), int(b)] for n, a, b in NUMBERS[1:])]}),
    "long": tall("id|time|score", "{k}|{t}|{w}", ["pre", "post"], DIGITS),
    "long, as R melts it": tall("id|variable|value", "{k}|{t}|{w}", ["before", "after"], DIGITS),
}
PLAIN = {name: (file, SCALE) for name, file in WORDED.items()}
PLAIN |= {f"numbers: {name}": (file, DIGITS) for name, file in NUMBERED.items()}
PLAIN["German"] = wide("Nr.|Schüler|vorher|nachher", "{k}|{name}|{a}|{b}", GERMAN, ";"), GERMAN
PLAIN["words like totals"] = (
    wide("before|after", "{a}|{b}", odd := ("None", "Both", "All", "Total ban", "Net zero")),
    odd,
)


@pytest.mark.parametrize("name", PLAIN)
def test_a_plain_list_needs_no_option(name):
    file, names = PLAIN[name]
    found = reading(file)
    assert found.counts, found.problem
    assert_changes(found.counts, names)
    assert found.counts.people == SIZE
    shown = {decision.option: decision.taken for decision in found.decisions}
    assert_changes(read(file, **shown), names)


@pytest.mark.parametrize(
    ("file", "periods"),
    [
        (wide("id|Round 3|Round 1|Round 2", "{k}|{c}|{a}|{b}"), ("Round 1", "Round 2")),
        (wide("id|pre|post|follow-up", "{k}|{a}|{b}|{c}"), ("pre", "post")),
        (wide("id|vote2013|vote2017|vote2021", "{k}|{a}|{b}|{c}"), ("2013", "2017")),
        (tall("id|wave|answer", "{k}|{t}|{w}", ["9", "10", "11"]), ("9", "10")),
    ],
    ids=range(4),
)
def test_three_waves_give_two_periods(file, periods):
    counts = read(file)
    assert counts.periods == periods
    assert_changes(counts, expected=[changes(0), changes(1)])


@pytest.mark.parametrize("gap", ["", "NA", "NaN", "#N/A", "-", ".", "absent", "k.A."])
def test_dropouts_are_left_out_and_counted(gap):
    lines = rows("before|after|id", "{a}|{b}|{k}", FRUIT)
    lines[1][1] = lines[9][0] = lines[SIZE][1] = gap
    counts = read(saved(lines))
    assert_changes(counts, FRUIT, [changes(without=(0, 8, SIZE - 1))])
    assert counts.people == SIZE - 3
    assert "3 people were left out" in str(counts.notes)


def test_who_misses_a_wave_counts_in_the_others():
    lines = long_rows("id|wave|answer", "{k}|{t}|{w}", "123")
    del lines[2 * SIZE + 2], lines[SIZE + 1]  # the second person's last row, the first's middle one
    counts = read(saved(lines))
    assert_changes(counts, expected=[changes(0, without=[0]), changes(1, without=[0, 1])])
    assert "1 person was left out" in str(counts.notes)
    assert "1 person lacks a wave" in str(counts.notes)


def test_the_waves_can_be_listed():
    for file in (
        wide("Name|C|A|B", "{name}|{c}|{a}|{b}"),
        tall("id|wave|answer", "{k}|{t}|{w}", "ABC"),
    ):
        assert_changes(read(file, waves="A; B; C"), expected=[changes(0), changes(1)])
        assert_changes(read(file, waves="c; b"), expected=[changes(1).T])
        assert "must list two or more of" in problem(file, waves="A; D")


def test_sexes_are_groups_and_any_column_can_be():
    file = wide("id|sex|pet|before|after", "{k}|{sex}|{pet}|{a}|{b}")
    women = [k for k in range(SIZE) if k % 3 != 1]
    assert read(file).groups == ("f", "m")
    assert read(file).population.sum(axis=(1, 2)).tolist() == [len(women), SIZE - len(women)]
    assert set(read(file, group="pet").groups) == {"cat", "dog", "none"}
    assert read(file, select="sex=f").people == len(women)


def test_weights_count_only_when_asked_for():
    file = wide("id|before|after|weight", "{k}|{a}|{b}|{age}")
    assert "To use them: --count weight" in str(read(file).notes)
    expected = np.zeros((5, 5))
    np.add.at(expected, tuple(ANSWERS[:, :2].T), 15 + np.arange(SIZE) % 3)
    assert_changes(read(file, count="weight"), expected=[expected])


def test_a_name_that_is_there_twice_is_pointed_out():
    lines = rows("Name|Before|After", "{name}|{a}|{b}")
    lines.insert(1, [lines[5][0], "Agree", "Neutral"])
    assert "Several rows name 'Bo K'" in str(read(saved(lines)).notes)
    assert read(saved(lines)).people == SIZE + 1
    assert_changes(read(saved(lines), repeats="last"))


def test_a_column_of_years_gives_periods():
    file = wide("year|from|to", "2020|{b}|{c}") + wide("", "2019|{a}|{b}")
    assert read(file).periods == ("2019", "2020")
    assert_changes(read(file, count="rows"), expected=[changes(0), changes(1)])


def test_the_preview_marks_people_and_answers():
    (preview,) = reading(wide("id|pet|before|after", "{k}|{pet}|{a}|{b}")).previews
    assert [role for _, role in preview.cells[1]] == ["person", "unused", "origin", "destination"]
    (preview,) = reading(WORDED["long"]).previews
    assert [role for _, role in preview.cells[1]] == ["person", "period", "answer"]


@pytest.mark.parametrize(
    ("file", "words"),
    [
        (wide("id|before|after", "{k}|{a}|{a}"), "Nobody in it changes their answer"),
        (wide("id|before|after", "{k}|{a}|{b}") + "id,after,before\n", "another header"),
        (tall("id|wave|answer", "{k}|{t}|{w}", "12").replace("\n3,2,", "\n3,,"), "wave is missing"),
        (wide("Timestamp|Your view", "3/5/2024 9:{m}:07|{a}"), "was asked twice"),
        (saved(zip(*NUMBERS, strict=True)), "people seem to be columns"),
        (saved(a + b for a, b in zip(EARLIER, LATER, strict=True)), "names a second person"),
    ],
    ids=range(6),
)
def test_faults_are_named(file, words):
    assert words in problem(file)


@pytest.mark.parametrize(
    ("file", "noun"),
    [
        (wide("before|after", "{a}|{b}", FRUIT), "answer"),
        (wide("Name|Town before|Town after", "{name}|{a}|{b}", FRUIT), "region"),
        (",Yes,No\nYes,3,4\nNo,5,6", "answer"),
        ("Party,Red,Blue\nRed,3,4\nBlue,5,6", "answer"),
        ("from,to,n\nEly,Rye,4\nRye,Ely,5", "region"),
    ],
    ids=range(5),
)
def test_answers_are_not_called_regions(file, noun):
    assert read(file).noun == noun
    assert f"no such {noun}" in problem(file, exclude="Paris")
    assert read(file, states="choices").noun == "choice"


def test_damage_gives_counts_or_a_reason():
    texts = [file for file, _ in PLAIN.values() if isinstance(file, str)]
    for seed in range(150):
        pick = random.Random(seed)
        file = pick.choice(texts)[: pick.choice([60, 200, 5000])]
        for _ in range(pick.randint(0, 5)):
            at = pick.randrange(len(file) + 1)
            file = file[:at] + pick.choice(["", "\n", ",", "7"]) + file[at + pick.choice([0, 9]) :]
        options = pick.choice([{}, {}, {"count": "rows"}, {"person": "1"}, {"order": "auto"}])
        assert UNFORESEEN not in reading(file, **options).problem, seed


def test_a_persons_move_may_be_one_cell():
    assert_changes(read(wide("Name|Change", "{name}|{a} -> {b}")))


@pytest.mark.parametrize("option", ["exclude", "missing"])
def test_everybody_is_either_counted_or_said_to_be_left_out(option):
    more = "Hal K,Agree,moved away\nHal L,Neutral,At the Dentist\nHal M,Agree,\n"
    flows = wide("Name|before|after", "{name}|{a}|{b}") + more
    assert_changes(counts := read(flows, **{option: "moved away; At the Dentist"}))
    for told in ("28 people.", "3 people were left out", "'moved away', 'At the Dentist'"):
        assert any(told in note for note in counts.notes), counts.notes
