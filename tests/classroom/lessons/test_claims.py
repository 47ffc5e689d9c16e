import shutil

import pytest

import tests.classroom.lessons.claims  # noqa: F401
from socialfield.classroom.lessons.catalogue import PACKAGED, lesson_files
from socialfield.classroom.lessons.reading import read_lesson
from tests.classroom.lessons.checking import CHECKS, Reading

LESSONS = {name: read_lesson(file) for name, file in lesson_files(None).items()}
STEPS = {
    f"{name}-{number}": (step, lesson.steps)
    for name, lesson in LESSONS.items()
    for number, step in enumerate(lesson.steps, start=1)
}


def check(step, steps):
    assert step.title in CHECKS, f"No check for the step: {step.title}"
    reading = Reading(step, steps)
    CHECKS[step.title](reading)
    reading.finish()


@pytest.mark.parametrize("name", STEPS)
def test_the_engine_bears_out_the_step(name):
    check(*STEPS[name])


def test_every_step_has_a_question_with_feedback_something_to_show_and_a_check_of_its_own():
    steps = [step for step, _ in STEPS.values()]
    assert sorted(step.title for step in steps) == sorted(CHECKS)
    assert all(step.setup and step.options and step.explanation for step in steps)
    assert all(option.feedback for step in steps for option in step.options)
    assert all(5 <= lesson.minutes <= 10 for lesson in LESSONS.values())


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("58 % follow.", "59 % follow.", "does not say: 58 % follow"),
        ("Only 30 % follow", "Only 30 % (or 12 people) follow", "does not say"),
        ("no message and", "no message, 3 rules and", "No check for the numbers"),
        ("At the end 8 %", "At the end 18 %", "No check for the numbers"),
        ("- [ ] All of them", "- [x] All of them", "contradicts the mark"),
        ("x2 = 0.95", "x2 = 0.9", "does not say"),
        ('controls = ["x2"]', 'controls = ["L1"]', "x2"),
        ("## The spell", "## One more\n\nWords.\n\n## The spell", "No check for the step"),
    ],
)
def test_an_edit_that_nothing_bears_out_fails(tmp_path, old, new, complaint):
    file = shutil.copytree(PACKAGED, tmp_path / "texts") / "2-trendsetters.md"
    file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")
    steps = read_lesson(file).steps
    with pytest.raises(AssertionError, match=complaint):
        [check(step, steps) for step in steps]
