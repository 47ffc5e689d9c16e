"""From the bytes of a text file to its text."""

import codecs
import json
import re

_GUESSED = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1257", "mac_roman", "cp850"]
ENCODINGS = ["utf-8", *_GUESSED, "cp1254", "gb18030", "cp932", "cp949"]  # offered in a picker


def encoding_of(content: bytes) -> str:
    """A Unicode encoding, whose name begins with 'utf', or else the likeliest code page."""
    if not (encoding := json.detect_encoding(content)).startswith("utf-8"):  # by four bytes
        return encoding
    head = content[:2000]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(head) / 4:
            return encoding
    try:
        content.decode()
    except UnicodeDecodeError:
        # UTF-8 with stray bytes is still UTF-8: a code page would garble its accents.
        text = content.decode(errors="replace")
        accents = len(text) - len(text.encode("ascii", errors="ignore"))
        if accents <= 4 * text.count("\ufffd") and not re.search("[A-Za-z][À-ž]|[À-ž][a-z]", text):
            return _code_page(content.removeprefix(codecs.BOM_UTF8))
    return "utf-8"


def decoded(content: bytes, encoding: str, errors: str = "strict") -> str:
    """With plain line ends, and without byte-order marks and DOS's end of file."""
    text = content.removeprefix(codecs.BOM_UTF8).decode(encoding, errors)
    text = text.rstrip("\x1a").replace("\ufeff", "")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _code_page(content: bytes) -> str:
    """Western European, unless that garbles the text: a guess from a few names is unsure."""
    words = dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]+", content[:1_000_000]))
    sample = b" ".join(word for word in words if not word.isascii())[:20_000]
    western = sample.decode("cp1252", errors="replace")
    garbled = r"\ufffd|[À-ÿ]{4}|[A-Za-z][\x80-\xa9«-®°¹³»-¿ƒ-\u02dc\u201a-\u203a]+[a-z]|[a-z][ŠŸŽ]"
    if not re.search(
        garbled, western.replace("\u2019", "'").replace("\xa0", " ").replace("\u2013", "-")
    ):
        return "cp1252"
    from charset_normalizer import from_bytes  # slow to load, and seldom needed

    best = from_bytes(sample, cp_isolation=_GUESSED, threshold=0.5).best()
    return best.encoding if best else "latin-1"
