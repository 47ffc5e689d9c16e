"""A link as a QR code."""

import segno

# In bytes, at the lowest level of error correction, which is enough for a screen.
_EASY = 271  # 57 modules a side
_LONGEST = 1273  # 117; phones do not read finer codes from a projector
_DENSE = "The link is long, so the code is dense. Phones may have to zoom in."


def qr_code(link: str) -> tuple[str | None, str]:
    """The address of a picture, or None, and what the lecturer should know about it."""
    size = len(link.encode())
    if size > _LONGEST:
        return None, (
            f"This link has {size:,} characters, too many for a code that phones can read. "
            "Send the link itself."
        )
    picture = segno.make_qr(link, error="l").svg_data_uri(light="#fff", omitsize=True)
    return picture, _DENSE if size > _EASY else ""
