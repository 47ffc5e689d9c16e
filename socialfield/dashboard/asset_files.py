"""Where the scripts and styles lie."""

from pathlib import Path

import plotly

_PACKAGE = Path(__file__).parent.parent
# A wheel holds the assets inside the package, and a clone beside it.
ASSETS = _PACKAGE / "_assets" if (_PACKAGE / "_assets").is_dir() else _PACKAGE.parent / "assets"
PLOTLY_SCRIPT = Path(plotly.__file__).parent / "package_data/plotly.min.js"
