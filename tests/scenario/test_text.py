from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from socialfield import ScenarioError, load
from socialfield.formats.scenario_text import parse, to_toml
from socialfield.scenario.quantities import MAX_FILE_BYTES

STORED = Path(__file__).parent / "version_1"
EVERY_KEY = load(STORED / "every-key.toml")


@pytest.mark.parametrize("name", ["every-key.toml", "every-key.json"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_every_editors_encoding_reads_the_same(name, line_end, mark, encoding):
    text = (STORED / name).read_text(encoding="utf-8").replace("\n", line_end)
    scenario = parse((mark + text).encode(encoding))
    assert scenario == EVERY_KEY
    assert scenario.names[0] == "Bürger"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b" \n", "The scenario is empty."),
        (b"#" * (MAX_FILE_BYTES + 1), "at most 500,000 bytes"),
        ('\nname = "Bürger"'.encode("cp1252"), "(byte 0xfc in line 2). Save it as UTF-8."),
        (b"\nrange = 0,8\n", "The line reads 'range = 0,8'. Write decimals with a point."),
        (b'{"range": 0,8}', "Write decimals with a point."),
        (b"range = .8\n", "Put a 0 before the point."),
        ("name = \u201cA\u201d\n".encode(), "Use straight quotes."),
        ("range =\u00a01\n".encode(), "Replace the special space"),
        (b"duration = auto\n", "Put text in quotes."),
        (b"```toml\nrange = 1\n```", "Remove the Markdown fences"),
        (b'// mine\n{"range": 1}', "JSON has no comments"),
        (b'{"range": 1,\n}', "comma"),
        (b'version = "1"', "version must be 1, not '1'. Write it without quotes."),
        (b"[groups]\n[groups]\n", "Use double brackets"),
        (b'{"range": 1, "range": 2}', "the key 'range' appears twice"),
        (b'{"range": 1', "not valid JSON"),
        (b"[1, 2]", "must be a table of keys and values, not [1, 2]."),
        (b"L1 = 3", "Write 'indifference' inside one of the [[groups]]."),
        (b"range = " + b"9" * 5000, "too many digits"),
        (b"range = " + b"[" * 100_000, "nested too deeply"),
        (b'{"a":' * 90_000, "nested too deeply"),
        (b"a." * 200_000 + b"a = 1", "nested too deeply"),
        (b"a = {" + b'"a" . ' * 50_000 + b"a = 1}", "nested too deeply"),
        ((b"[" + b"k" * 9000 + b"]\n") * 2, "twice"),
        (b'["line 99"]\n["line 99"]', "not valid JSON"),
    ],
    ids=lambda value: str(value[:30]),
)
def test_unreadable_text_is_explained_briefly(content, words):
    with pytest.raises(ScenarioError) as refusal:
        parse(content)
    assert words in str(refusal.value)
    assert len(str(refusal.value)) < 400


@settings(deadline=None, derandomize=True)
@given(
    st.text(st.characters(exclude_categories=("Cc", "Cs")), max_size=60),
    st.floats(1e-100, 1e9),
)
def test_toml_keeps_any_name_and_every_digit(name, duration):
    group = {"name": name, "preferred": 0.1 + 0.2, "indifference": 5}
    scenario = EVERY_KEY.with_values(groups=[group] * 3, duration=duration)
    assert parse(to_toml(scenario).encode()) == scenario
