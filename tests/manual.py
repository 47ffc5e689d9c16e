"""The pages of the manual, and their examples."""

import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[1]
PAGES = ["README.md", *sorted(p.relative_to(ROOT).as_posix() for p in ROOT.glob("docs/**/*.md"))]
_BLOCK = re.compile(r'^(`{3,})(\w*)(?: title="(.+?)")?\n(.*?)^\1$', re.DOTALL | re.MULTILINE)


class Block(NamedTuple):
    language: str
    file: str  # the name under which later examples on its page find it
    text: str


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def prose_of(page):
    return _BLOCK.sub("", text_of(page))


def blocks_of(page):
    return [Block(*found[1:]) for found in _BLOCK.findall(text_of(page))]


def example(page, language):
    """The first of its language."""
    return next(block.text for block in blocks_of(page) if block.language == language)
