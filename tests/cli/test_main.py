import pytest

import socialfield
from socialfield.formats.presets import ALL_PRESETS


def test_version(command):
    assert command("--version") == (0, f"socialfield {socialfield.__version__}\n", "")


def test_presets_are_listed_by_name(command):
    lines = command("presets").out.splitlines()
    assert [line.split()[0] for line in lines] == list(ALL_PRESETS)


@pytest.mark.parametrize("line", ["--help", "run --help", "sweep -h", "serve -h", "presets --help"])
def test_help(command, line):
    outcome = command(line)
    assert outcome.status == 0
    assert outcome.out.startswith("Usage: socialfield")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("rn", "Did you mean 'run'?"),
        ("run", "SCENARIO"),
        ("run compromise", "'--out'. See 'socialfield run --help'."),
        ("--port 1", "--port. See 'socialfield --help'."),
        ("serve --prot 1", "--port"),
        ("serve --port many", "--port"),
    ],
)
def test_a_malformed_command_line_gets_one_line(command, line, words):
    outcome = command(line)
    assert outcome.is_refusal_with(words)
    assert outcome.status == 2
