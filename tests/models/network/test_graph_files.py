import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from socialfield import load, simulate
from socialfield.models.network.edge_list import read_edge_list

WRITERS = {"GraphML": nx.write_graphml, "GML": nx.write_gml, "Pajek": nx.write_pajek}
TIES = [("Ann Lee", "Zoë", 2.5), ("Zoë", "O'Neil", 1)]


def graphml(body, keys="", head="", root='xmlns="http://graphml.graphdrawing.org/xmlns"'):
    return f'{head}<graphml {root}>{keys}<graph edgedefault="undirected">{body}</graph></graphml>'


KEYS = (
    '<key id="n" for="node" attr.name="Name" attr.type="string"/>'
    '<key id="w" for="edge" attr.name="Edge Weight" attr.type="double"><default>2.5</default></key>'
)
NAMES = ["Ann\n Lee", "Zoë", "O'Neil"]
NODES = "".join(f'<node id="n{k}"><data key="n">{n}</data></node>' for k, n in enumerate(NAMES))
BODY = NODES + (
    '<edge source="n0" target="n1" directed="true"/>'
    '<edge source="n1" target="n2"><data key="w">1</data></edge>'
)
VERTICES = (
    '% by hand\n*Network class\n*Vertices 3\n1 "Ann Lee" 0.1 0.2\n\n2 Zoë\n 3 O\'Neil ic Red\n'
)
PAIR = '<node id="a"/><node id="b"/>'


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("format", WRITERS)
def test_a_graph_file_gives_the_network_that_was_written(format, kind, tmp_path):
    graph = nx.relabel_nodes(nx.karate_club_graph(), lambda k: f"Zoë {k}")
    graph = kind(list(graph.edges(data=True)))
    graph.add_node("Loner")
    WRITERS[format](graph, tmp_path / "any.name")
    scenario = load("cliques").with_values(edges=tmp_path / "any.name", duration=0.1, frames=2)
    expected = nx.to_numpy_array(graph.to_undirected(), nodelist=scenario.names)
    assert len(scenario.names) == 35
    np.testing.assert_array_equal(simulate(scenario).adjacency, expected)
    (remarks,) = scenario.remarks
    assert f"35 people and 78 ties. It is a {format} file." in remarks
    assert "People without ties: 1." in remarks
    assert "oneself" not in remarks
    assert ("have a direction" in remarks) == graph.is_directed()


@pytest.mark.parametrize(
    "text",
    [
        graphml(BODY, KEYS),
        graphml(BODY, KEYS, '\n<?xml version="1.0"?><!DOCTYPE graphml SYSTEM "graphml.dtd">', ""),
        graphml(BODY, KEYS, root='xmlns="http://graphml.graphdrawing.org/xmlns/graphml"'),
        'Creator "me"\n# a "note\ngraph\n[\n node [ id 1 name "Ann\nLee" ] node [ id 2 label '
        '"Zo&#235;" ]\n node [ id 3 label "O\'Neil" graphics [ x 1e3 ] ]\n'
        "edge [ source 1 target 2 value 25e-1 ] edge [ source 2 target 3 ] ]",
        VERTICES
        + '*Arcs :1 "likes"\n1 2 2.5 c Blue\n*Edges\n2 3 c Red\n*Partition p\n*Vertices 3\n1',
        VERTICES + "*Arcs\n1 2 2,5\n*Edgeslist\n2 3",
        VERTICES + "*Matrix\n0 2.5 0\n0.0 0 1\n0 0 0",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_the_ways_of_other_programs_are_read(text, encoding):
    assert read_edge_list(text.replace("\n", "\r\n").encode(encoding)).edges == TIES


def test_a_declared_code_page_is_obeyed():
    head = '<?xml version="1.0" encoding="ISO-8859-2"?>'
    text = graphml('<node id="Łoś"/><node id="b"/><edge source="Łoś" target="b"/>', head=head)
    assert read_edge_list(text.encode("iso-8859-2")).edges == [("Łoś", "b", 1)]


def test_vertices_need_no_labels_and_may_share_one():
    edges, reading = read_edge_list(b"*Vertices 4\n1 Ann\n3 Ann\n*Arcslist\n1 2 3 4")
    assert edges == [("Ann (1)", name, 1) for name in ("2", "Ann (3)", "4")]
    assert "share a label" in reading


def test_a_tiny_weight_keeps_its_exponent():
    text = "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 weight 1e-05 ] ]"
    assert read_edge_list(text.encode()).edges == [("0", "1", 1e-5)]


def test_a_pair_may_be_listed_twice():
    text = "graph [ node [ id 0 ] node [ id 1 ]" + " edge [ source 0 target 1 ]" * 2 + " ]"
    assert read_edge_list(text.encode()).edges == [("0", "1", 1)] * 2


ENTITIES = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(9))
REFUSED = {
    "declares XML entities": graphml("&e9;", head=f'<!DOCTYPE g [<!ENTITY e0 "ha">{ENTITIES}]>'),
    "Remove its <!DOCTYPE>": graphml("&x;", head='<!DOCTYPE g [<!ENTITY x SYSTEM "other.txt">]>'),
    "GraphML file is nested too deeply": graphml("<a>" * 20_000 + "</a>" * 20_000),
    "GML file is nested too deeply": "graph [ " + "a [ " * 50_000,
    "namespace is longer": graphml("<y:a/>", root=f'xmlns:y="{"u" * 9999}"'),
    "key or namespace": graphml(PAIR, f'<key id="k" attr.name="{"k" * 9999}"/>'),
    "over 200 keys": graphml(PAIR, KEYS * 101),
    "too long for a number": graphml(
        BODY, KEYS.replace("double", "string").replace(".5", "0" * 999)
    ),
    "too large": "*Vertices 999999999999",
    "over 10,000": "*Vertices 2\n*Arcslist\n" + ("1" + " 2" * 900 + "\n") * 200,
    "Pajek file 500,000": graphml(" " * 500_000),
    "not valid GraphML: .* line 1": graphml(PAIR)[:-9],
    "edge in line 1 has no target": graphml(PAIR + '<edge source="a"/>'),
    "'c', which is no node's id": graphml(PAIR + '<edge source="a" target="c"/>'),
    "several or nested": graphml(PAIR + '</graph><graph><edge source="a" target="b"/>'),
    "has no edges": graphml(PAIR),
    "'Zoë' to .* weight '-1.0'": graphml(BODY.replace(">1<", ">-1<"), KEYS),
    "not valid GML: .*undefined target 7": "graph [ node [ id 0 ] edge [ source 0 target 7 ] ]",
    "is malformed": "graph [ node 5 ]",
    "name of node '1' must be text of at most": f"*Vertices 2\n1 {'n' * 99}\n*Edges\n1 2",
    "line 3 needs the numbers of two vertices": "*Vertices 2\n*Edges\n1 3",
    "'1' to '2' has the weight 'much'": "*Vertices 2\n*Edges\n1 2 much",
    "read in two ways": "*Vertices 2\n*Edges\n1 2 1,200",
    "line 3 is no row": "*Vertices 2\n*Matrix\n0 1 1\n1 0",
    "several networks": "*Vertices 2\n*Edges\n1 2\n*Network b\n*Vertices 2",
}


@pytest.mark.parametrize("words", REFUSED)
def test_what_is_damaged_or_costly_is_refused_by_its_cause(words):
    with pytest.raises(ValueError, match=words):
        read_edge_list(REFUSED[words].encode())


def test_only_a_graph_file_loads_networkx():
    script = (
        "import sys; from socialfield.models.network.edge_list import read_edge_list as read;"
        "read(b'A,B'); assert 'networkx' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[3])
