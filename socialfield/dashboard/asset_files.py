"""Where the scripts and styles lie."""

from pathlib import Path
from urllib.parse import quote

import plotly

_PACKAGE = Path(__file__).parent.parent
# A wheel holds the assets inside the package, and a clone beside it.
ASSETS = _PACKAGE / "_assets" if (_PACKAGE / "_assets").is_dir() else _PACKAGE.parent / "assets"
PLOTLY_SCRIPT = Path(plotly.__file__).parent / "package_data/plotly.min.js"


def icon_styles() -> str:
    """A rule for each file of assets/icons. It holds the picture, so that it also works offline."""
    rule = '.icon-{} {{ mask-image: url("data:image/svg+xml,{}") }}\n'
    icons = sorted((ASSETS / "icons").glob("*.svg"))
    return "".join(rule.format(it.stem, quote(it.read_bytes(), safe=" =/:")) for it in icons)
