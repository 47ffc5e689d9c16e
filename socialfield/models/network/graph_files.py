"""Read GraphML, GML and Pajek files through NetworkX.

Each reader first refuses what would cost too much, and rewrites what NetworkX would reject or
misread although other programs write it.
"""

import re
import shlex
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple
from xml.parsers import expat

from socialfield.wording import quoted

_MOST_PARTS = 10_000  # nodes or edges; the scenario has lower limits of its own
_DEEPEST, _MOST_KEYS, _LONGEST_NAME, _LONGEST_LINE = 50, 200, 200, 2000
_GRAPHML = "http://graphml.graphdrawing.org/xmlns"

Attributes = dict[str, Any]


class Graph(NamedTuple):
    """The attributes of the `nodes` by their ids, and the `edges` between those ids."""

    format: str
    nodes: dict[Any, Attributes]
    edges: list[tuple[Any, Any, Attributes]]
    is_directed: bool


class _RefusedError(ValueError):
    """Its message is ours, and complete."""


def format_of(text: str) -> str | None:
    """By the content, since an upload's name may be anything."""
    if text.lstrip().startswith("<") and re.search(r"<graphml\b", text):
        return "GraphML"
    if re.search(r"^ *\*(vertices|network)\b", text.replace("\t", " "), re.I | re.M):
        return "Pajek"
    preamble = r'(?:#.*+\s++|\w++\s++(?:"[^"]*+"|[\d.]++)\s++)*+'  # such as the creator
    if re.match(rf"\s*+{preamble}graph\s*\[", text):
        return "GML"
    return None


def read_graph(text: str, format: str) -> Graph:
    """Raises a ValueError that names the fault."""
    import networkx  # slow to load, and seldom needed

    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            graph, is_directed = _READERS[format](networkx, text)
    except _RefusedError:
        raise
    except RecursionError:
        raise ValueError(f"This {format} file is nested too deeply.") from None
    except (networkx.NetworkXError, expat.ExpatError, SyntaxError, ValueError) as error:
        raise ValueError(f"This is not valid {format}: {_cut(str(error))}.") from None
    except (AttributeError, LookupError, TypeError):  # NetworkX takes much for granted
        raise ValueError(
            f"This is not valid {format}: a node, an edge or an attribute is malformed."
        ) from None
    _check_count(max(len(graph), graph.number_of_edges()))
    usual, nodes = graph.graph.get("edge_default"), dict(graph.nodes(data=True))
    usual = usual if format == "GraphML" else {}
    edges = [(a, b, usual | own) for a, b, own in graph.edges(data=True)]
    return Graph(format, nodes, edges, is_directed)


def _cut(message: str) -> str:
    line = "".join(filter(str.isprintable, message.partition("\n")[0])).rstrip(".")
    return line if len(line) <= 120 else f"{line[:70]} ... {line[-40:]}"


def _check_count(count: int) -> None:
    if count > _MOST_PARTS:
        raise _RefusedError(f"This network is too large: over {_MOST_PARTS:,} nodes or edges.")


def _graphml(networkx: Any, text: str) -> tuple[Any, bool]:
    text = text.lstrip()
    nodes, edges = _count_xml(text)
    is_directed = bool(re.search(r"""\sdirected=["']true""", text))
    # NetworkX knows one namespace, and no graph with both kinds of edge.
    text = re.sub(r"""\s(directed=["'](true|false)|xmlns=["'][^"'<]*)["']""", "", text)
    text = re.sub(r"<graphml\b", f'<graphml xmlns="{_GRAPHML}"', text)
    graph = networkx.parse_graphml(text, force_multigraph=True)
    if graph.number_of_edges() < edges or nodes - set(graph):
        raise _RefusedError("This GraphML file has several or nested graphs. Export one, flat.")
    if unknown := set(graph) - nodes:
        raise _RefusedError(f"An edge leads to {quoted(min(unknown))}, which is no node's id.")
    return graph, is_directed or graph.is_directed()


def _count_xml(text: str) -> tuple[set[str], int]:
    """The ids of the nodes, and the number of edges. Refuses all that a parser would multiply."""
    nodes: set[str] = set()
    counts: Counter[str] = Counter()
    depth = 0

    def declare(name: str, system: str | None, public: str | None, has_subset: bool) -> None:
        if has_subset:
            raise _RefusedError("This GraphML file declares XML entities. Remove its <!DOCTYPE>.")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        counts[tag] += 1
        if depth > _DEEPEST:
            raise RecursionError
        # Namespaces and keys are declared once, and then apply to every element.
        declared = [v for k, v in attributes.items() if tag == "key" or k.startswith("xmlns")]
        if max(map(len, declared), default=0) > _LONGEST_NAME:
            raise ValueError(f"a key or namespace is longer than {_LONGEST_NAME} characters")
        if counts["key"] > _MOST_KEYS:
            raise _RefusedError(f"This GraphML file has over {_MOST_KEYS} keys. Export fewer.")
        for key in {"node": ["id"], "edge": ["source", "target"]}.get(tag, []):
            if key not in attributes:
                raise ValueError(f"the {tag} in line {parser.CurrentLineNumber} has no {key}")
        if tag == "node":
            nodes.add(attributes["id"])
        _check_count(max(len(nodes), counts["edge"]))

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = declare
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.Parse(text, True)
    return nodes, counts["edge"]


def _gml(networkx: Any, text: str) -> tuple[Any, bool]:
    def mended(found: re.Match[str]) -> str:
        if found["graph"]:  # or a pair that is listed twice would be an error
            return f"{found[0]} multigraph 1 "
        if found["digits"]:  # or 1e-3 would be read as 1, and a key e with the value -3
            return f"{found[0]}.0"
        return "" if found[0][0] == "#" else found[0].replace("\n", " ")

    tokens = r'#.*|"[^"]*"|(?P<graph>\bgraph\s*\[)|(?<=\s)(?P<digits>[+-]?\d++)(?=[eE][+-]?\d)'
    graph = networkx.parse_gml(re.sub(tokens, mended, text).split("\n"), label=None)
    return graph, graph.is_directed()


def _pajek(networkx: Any, text: str) -> tuple[Any, bool]:
    """NetworkX needs a line for each vertex, and one section with one tie a line."""
    vertices: dict[str, str] = {}
    ties: list[str] = []
    count, is_directed = None, False
    for head, lines in _sections(text):
        kind = head[0].lower()
        if kind == "*vertices":
            if count is not None:
                raise _RefusedError("This Pajek file has several networks. Export one.")
            if not (head[1:] and head[1].isdecimal()):
                raise ValueError("*Vertices must be followed by their number")
            _check_count(count := int(head[1]))
            vertices = _vertices(lines, count)
        elif kind in ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix"):
            is_directed |= bool(lines) and not kind.startswith("*edges")
            for tie in _ties(kind, lines, list(vertices)):
                ties.append(tie)
                _check_count(len(ties))
        elif kind != "*network" and count is not None:
            break  # a project's partitions and vectors
    # Labels stand in the column of the shape, since NetworkX would join vertices that share one.
    listed = [f"{id} {id} 0 0 {label}" for id, label in vertices.items()]
    graph = networkx.parse_pajek([f"*vertices {len(listed)}", *listed, "*arcs", *ties])
    for attributes in graph.nodes.values():
        attributes["label"] = attributes.pop("shape")
    return graph, is_directed


_Lines = list[tuple[int, str]]


def _sections(text: str) -> list[tuple[list[str], _Lines]]:
    sections: list[tuple[list[str], _Lines]] = []
    for k, line in enumerate(map(str.strip, text.split("\n")), start=1):
        if line.startswith("*"):
            sections.append((line.split(), []))
        elif line and sections and not line.startswith(("%", "#")):
            if len(line) > _LONGEST_LINE:
                raise ValueError(f"line {k} is longer than {_LONGEST_LINE:,} characters")
            sections[-1][1].append((k, line))
    return sections


def _vertices(lines: _Lines, count: int) -> dict[str, str]:
    """The quoted label of each id. A vertex needs no line, and is then called by its number."""
    labels: dict[str, str] = {}
    for k, line in lines:
        found = re.match(r'(\d+)(?:\s+(?:"([^"]*)"|([^\s"]+))|$)', line)
        if not found or found[1] in labels or len(labels) == count:
            raise ValueError(f"line {k} is not a further one of {count} vertices: {quoted(line)}")
        labels[found[1]] = '"{}"'.format((found[2] or found[3] or "").replace("\\", "\\\\"))
    numbered = {str(id): '""' for id in range(1, count + 1)} if len(labels) < count else {}
    return numbered | labels


def _ties(kind: str, lines: _Lines, ids: list[str]) -> Iterator[str]:
    known = set(ids)
    for row, (k, line) in enumerate(lines):
        first, *rest = cells = line.split()
        if kind == "*matrix":
            if not len(cells) == len(lines) == len(ids):
                raise ValueError(f"line {k} is no row of a matrix of {len(ids)} vertices")
            pairs = zip(ids, cells, strict=True)
            ties = [(ids[row], to, cell) for to, cell in pairs if not re.fullmatch(r"0[.0]*", cell)]
        elif kind.endswith("list"):
            ties = [(first, to, "") for to in rest]
        else:  # a weight is optional, and pairs of words such as 'c Blue' may follow
            has_weight = len(rest) == 2 or (len(rest) > 2 and not rest[1].isalpha())
            ties = [(first, "".join(rest[:1]), rest[1] if has_weight else "")]
        for a, b, weight in ties:
            if not {a, b} <= known:
                raise ValueError(f"line {k} needs the numbers of two vertices: {quoted(line)}")
            # As an attribute, since NetworkX silently drops a weight that is no float.
            yield f"{a} {b} 1 weight {shlex.quote(weight)}" if weight else f"{a} {b}"


_READERS: dict[str, Callable[[Any, str], tuple[Any, bool]]] = {
    "GraphML": _graphml,
    "GML": _gml,
    "Pajek": _pajek,
}
