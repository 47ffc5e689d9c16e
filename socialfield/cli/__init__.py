"""The command line."""


def printable(text: str) -> str:
    """One line. A name from a file may hold a line break or a terminal's control code."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)
