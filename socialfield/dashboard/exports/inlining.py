"""The pages' own scripts, styles and markup, rewritten to stand within one file."""

import base64
import gzip
import html
import json
import re
from collections.abc import Iterable
from pathlib import Path

from dash.development.base_component import Component

from socialfield.dashboard.asset_files import ASSETS

_IMPORT = re.compile(r'(?<=from ")\.[^"]+')
_ICON = re.compile(r'(?<=url\(")\.[^"]+')


def deflated(content: bytes, level: int) -> str:
    """Gzip in Base64."""
    return base64.b64encode(gzip.compress(content, level, mtime=0)).decode()


def import_map(entry: str) -> str:
    """A module and all that it imports, each under its path in the assets."""
    root, addresses, waiting = ASSETS.resolve(), {}, [entry]
    while waiting:
        name = waiting.pop()
        source = (root / name).read_text(encoding="utf-8")
        # A module at a data address cannot import by a relative path.
        for relative in _IMPORT.findall(source):
            imported = ((root / name).parent / relative).resolve().relative_to(root).as_posix()
            source = source.replace(f'from "{relative}"', f'from "{imported}"')
            if imported not in addresses:
                waiting.append(imported)
        addresses[name] = _data_address("text/javascript", source.encode())
    return json.dumps({"imports": addresses})


def styles(names: Iterable[str]) -> str:
    """Style sheets, with their icons."""
    folder: Path = ASSETS / "css"
    return _ICON.sub(
        lambda icon: _data_address("image/svg+xml", (folder / icon[0]).read_bytes()),
        "".join((folder / f"{name}.css").read_text(encoding="utf-8") for name in names),
    )


def markup(node: object) -> str:
    """Dash's plain HTML components, as Dash would render them."""
    if isinstance(node, list):
        return "".join(map(markup, node))
    if not isinstance(node, Component):
        return "" if node is None else html.escape(str(node))
    described = node.to_plotly_json()
    tag, props = described["type"].lower(), described["props"]
    children = props.pop("children", None)
    props.pop("disable_n_clicks", None)
    if "style" in props:
        props["style"] = "; ".join(f"{key}: {value}" for key, value in props["style"].items())
    attributes = "".join(
        f' {name.removesuffix("Name")}="{html.escape(str(value))}"' for name, value in props.items()
    )
    return f"<{tag}{attributes}>{markup(children)}</{tag}>"


def _data_address(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"
