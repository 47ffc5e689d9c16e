"""From the bytes of a text file to its text."""

import codecs
import re

from socialfield.tables.notes import ReadingNotes, quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1257", "mac_roman", "cp850"]


def decoded(content: bytes, notes: ReadingNotes) -> str:
    given = notes.given("encoding")
    encoding = given or _unicode_encoding(content)
    among = ["utf-8", *_CODE_PAGES, "cp1254", "gb18030", "cp932", "cp949"]
    if not encoding:
        _check_not_damaged(content, notes)
        encoding = _code_page(content)
        notes.decide("encoding", encoding, f"The text is not UTF-8; read as {encoding}.", among)
    try:
        text = content.decode(encoding)
    except (LookupError, ValueError):
        raise notes.ask("encoding", f"It is not text in {quoted(encoding)}.", among) from None
    if given:
        notes.offer("encoding", given, f"Read as {given}.", among)
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    if 0 < text.count("\0") < 3 and (line := text.count("\n", 0, text.index("\0"))) > 0:
        raise notes.error(f"Line {line + 1} has a null character. Is the file damaged?")
    if "\0" in text or text.lstrip().startswith(("%PDF", "<!", "<?xml", "<html", "{", "[{")):
        raise notes.error("It is not a table. Give a CSV, TSV, xls, xlsx or ods file.")
    return text


def _unicode_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:2000]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(head) / 4:
            return encoding
    try:
        content.decode()
    except UnicodeDecodeError:
        return ""
    return "utf-8"


def _check_not_damaged(content: bytes, notes: ReadingNotes) -> None:
    """Read with a code page, UTF-8 with a stray byte would have all its accents garbled."""
    text = content.decode(errors="replace")
    faults = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", errors="ignore")) > 4 * faults:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise notes.error(f"It is UTF-8, but for a stray byte in line {line}. Mend that line.")


def _code_page(content: bytes) -> str:
    """Western European, unless that garbles the text. A few names tell too little for more."""
    words = dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]+", content[:1_000_000]))
    sample = b" ".join(word for word in words if not word.isascii())[:20_000]
    western = sample.decode("cp1252", errors="replace")
    garbled = r"\ufffd|[À-ÿ]{4}|[A-Za-z][\x80-\xa9«-®°¹³»-¿ƒ-\u02dc\u201a-\u203a]+[a-z]|[a-z][ŠŸŽ]"
    if not re.search(
        garbled, western.replace("\u2019", "'").replace("\xa0", " ").replace("\u2013", "-")
    ):
        return "cp1252"
    from charset_normalizer import from_bytes  # slow to load, and seldom needed

    best = from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=0.5).best()
    return best.encoding if best else "latin-1"
