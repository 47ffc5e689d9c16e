from pathlib import Path

import pytest

import socialfield
from socialfield.classroom.lessons.lesson import Fitted, plain_text
from socialfield.classroom.lessons.reading import read_lesson
from socialfield.errors import LessonError
from tests.manual import example

VERSION_1 = Path(__file__).parent / "version_1"
MANUAL = example("docs/teaching/lessons.md", "markdown")


def words(prose):
    return "".join(map(plain_text, prose))


def outline(lesson):
    return [
        (step.title, step.setup, words(step.opening), options(step), words(step.explanation))
        for step in lesson.steps
    ]


def options(step):
    return [(words(each.words), each.right, words(each.feedback)) for each in step.options]


@pytest.fixture
def read(tmp_path):
    def read(content):
        file = tmp_path / "course" / "lesson.md"
        file.parent.mkdir(exist_ok=True)
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_lesson(file)

    return read


def test_version_1_is_read_as_it_always_was():
    lesson = read_lesson(VERSION_1 / "1-every-part.md")
    assert (lesson.title, lesson.minutes) == ("Every part of the format", 12)
    assert words(lesson.summary).endswith("Grüße!")
    assert list(lesson.pictures.values()) == [(VERSION_1 / "figures/a dot.svg").resolve()]
    preset, file, link, short, table, data, text = lesson.steps

    scenario = preset.setup.scenario
    assert [(each.indifference, each.individuals) for each in scenario.groups] == [
        (12, 30),
        (4, 30),
    ]
    assert (scenario.duration, scenario.changes[0].set) == (50, {"s12": 0})
    assert preset.setup.controls == ("L1", "s12", "duration", "memory", "seed", "individuals")
    assert words(preset.opening).startswith("Before the question")
    assert words(preset.explanation).startswith("After it")
    assert options(preset) == [
        ("A wrong one.", False, "Quoted feedback."),
        ("A right one.", True, "Indented feedback."),
        ("Another, without feedback.", True, ""),
    ]
    assert options(file) == [("Numbered.", True, ""), ("Options.", False, "")]
    assert file.setup.scenario.groups[0].preferred == 0.4
    assert link.setup.scenario.groups[1].indifference == 7.5
    assert short.setup.scenario == socialfield.load("compromise").with_values(L2=6)
    assert table.setup.scenario.strategies == ("Hawk", "Dove")
    assert [step.setup.preview for step in (preset, file, table)] == [True, False, False]
    assert data.setup == Fitted("canada", ("forecast", "comparison"), ("map",), "Alberta")
    assert (text.title, text.setup, text.options) == ("Words alone", None, ())

    least = read_lesson(VERSION_1 / "2-least.md")
    assert (least.minutes, outline(least)) == (None, [("One step", None, "", [], "")])


def test_the_example_in_the_manual_is_a_lesson_and_is_right(read):
    (step,) = read(MANUAL).steps
    assert [(text, right) for text, right, _ in options(step)] == [
        ("A few.", False),
        ("Most.", True),
    ]
    result = socialfield.simulate(step.setup.scenario)
    assert result.P[-1, 0, result.x > 0.525].sum() > 0.5


@pytest.mark.parametrize(
    "content",
    [
        MANUAL.encode("utf-8-sig"),
        MANUAL.encode("utf-16"),
        MANUAL.replace("\n", "\r\n"),
        MANUAL.replace("\n", "\r"),
        MANUAL.replace("\n", " \n"),
        MANUAL.replace("\n", "\n  "),
        "\n\n" + MANUAL.rstrip(),
        MANUAL.replace("# ", "#\u00a0").replace("- [", "-\u00a0[").replace("  >", "\u00a0\u00a0>"),
        MANUAL.replace("- [ ]", "* []").replace("- [x]", "* [X]").replace("  >", "\t>"),
        MANUAL.replace("```", "~~~").replace("simulation", " Simulation"),
    ],
    ids=range(10),
)
def test_the_ways_of_saving_and_typing_make_no_difference(read, content):
    assert outline(read(content)) == outline(read(MANUAL))


DATA = '## Data\n```data\nexample = "canada"\ncards = ["map"]\n{}\n```\nThe explanation'
# What is replaced, by what, some of the message, and some of the line that it must name.
FAULTS = [
    ("+++", "---", "must begin with three lines", "---"),
    ("version = 1", "version = 2\nlater = true", "newer socialfield", "version"),
    ("version = 1", "", "version is missing", "+++"),
    ("minutes = 5", "minute = 5", "Did you mean 'minutes'", "minute"),
    ("minutes = 5", "minutes = 0", "from 1 to 600", "minutes"),
    ("# Fashion", "Fashion", "title must come first", "Fashion"),
    ("# Fashion", "# ", "needs some words", "# "),
    ("The explanation", "# More\n", "one title", "# More"),
    ("## Who", "##Who", "space after the #", "##Who"),
    ("## Who", "Who", "must be within a step", "```simulation"),
    ("has predicted.", "has predicted.\n-----", "Dashes under text", "-----"),
    ("Followers", "Followers\x1b[0m", "control character", "Followers"),
    ("```simulation", "```simulaton", "Did you mean 'simulation'", "simulaton"),
    ("```simulation", "```toml", "between a line of ```simulation", "scenario"),
    ("```", "'''", "between a line of ```simulation", "scenario"),
    ("]\n```", "]", "not closed", "```simulation"),
    ('"trendsetters"', "\u201ctrendsetters\u201d", "Use straight quotes", "scenario"),
    ('scenario = "trendsetters"', "", "scenario is missing", "```simulation"),
    ('"trendsetters"', '"trendseters"', "Did you mean 'trendsetters'", "scenario"),
    ('"trendsetters"', '"mine.toml"', "no file 'mine.toml'", "scenario"),
    ('"trendsetters"', '"lesson.md"', "^lesson.md: The scenario is not valid TOML", "scenario"),
    ('"trendsetters"', '"http://host/?s=1.abc"', "damaged", "scenario"),
    ('"trendsetters"', '"http://host/data?example=canada"', "holds no scenario", "scenario"),
    ("L1 = 12", "L1 = 99", "from 1 to 50, not 99", "set ="),
    ("L1 = 12", "points = 2000, frames = 1000", "at most 1,200,000", "set ="),
    ('"s12"]', '"s13"]', "Unknown control 's13'", "controls"),
    ('["L1", "s12"]', '"L1"', "must be a list", "controls"),
    ("controls", "control", "Did you mean 'controls'", "control"),
    ("The explanation", "```data\n```\n", "one simulation or data block", "```data"),
    ("The explanation", DATA.format('pick = "Quebek"'), "Did you mean 'Quebec'", "pick"),
    ("The explanation", DATA.format("change = nan"), "from -0.5 to 0.5", "change"),
    ("The explanation", DATA.format('change = "1"'), "must be a number", "change"),
    ("The explanation", DATA.format('preview = ["maps"]'), "Unknown card", "preview"),
    ("The explanation", DATA.format("").replace('"map"', ""), "at least one card", "cards"),
    ("The explanation", DATA.format("").replace("canada", "usa"), "Unknown example", "usa"),
    ("- [x]", "- [ ]", "Mark the right option", "A few"),
    ("- [ ] A few.\n  >", "", "2 to 26 options", "Most"),
    ("- [x]", "- (x)", "Begin each option with", "Most"),
    ("- [", "\u2022 [", "Begin an option at the margin", "A few"),
    ("  >", ">", "indent the feedback", "Most"),
    (" Most.", "", "needs some words", "[x]"),
    ("A few.", "A few.\n  - [x] Inner", "inside a list", "Inner"),
    ("The explanation", "Look\n![](gone.png)", "no file 'gone.png'", "gone"),
    ("The explanation", "![](my map.png)", "name with spaces", "my map"),
    ("The explanation", "![](../beside.png)", "must be in the lesson's folder", "beside"),
    ("The explanation", "![](https://example.org/a.png)", "Put the picture in", "a.png"),
    ("The explanation", "![](lesson.md)", "A picture must be one of", "lesson.md"),
    ("The explanation", "[notes](notes.pdf)", "must name a lesson", "notes"),
    ("The explanation", "[next](next.md)", "no file 'next.md'", "next"),
    ("The explanation", "*a " * 999 + "b* " * 999, "nested too deeply", "*a"),
    ("The explanation", ">" * 30 + " deep", "nested too deeply", "deep"),
]


@pytest.mark.parametrize(("old", "new", "message", "line"), FAULTS, ids=[row[2] for row in FAULTS])
def test_a_fault_names_its_cause_and_its_line(read, old, new, message, line):
    text = MANUAL.replace(old, new)
    with pytest.raises(LessonError, match=message) as fault:
        read(text)
    assert line in text.split("\n")[fault.value.line - 1]


@pytest.mark.parametrize(
    ("content", "message", "line"),
    [
        (MANUAL.replace("Fashion", "Modé").encode("cp1252"), "Save it as UTF-8", 6),
        (b"", "must begin with", 1),
        (MANUAL[: MANUAL.index("##")], "There is no step", 6),
        (MANUAL + " " * 500_000, "at most 500,000 bytes", 1),
    ],
    ids=range(4),
)
def test_a_fault_of_the_whole_file(read, content, message, line):
    with pytest.raises(LessonError, match=message) as fault:
        read(content)
    assert fault.value.line == line


def test_a_block_marked_text_may_show_a_lesson(read):
    shown = '##Step\nscenario = "x"\n- [x] Yes\n'
    assert words(read(f"{MANUAL}\n```text\n{shown}```").steps[0].explanation).endswith(shown)
