import io

import networkx as nx
import pytest

from socialfield import ScenarioError, load, save
from socialfield.formats.links import from_token, to_token
from socialfield.models.network.edge_list import read_edge_list

PLAIN = "Ann Lee,Zoë,2.5\nZoë,Bob,1\nBob,Ann Lee,1\n"
TIES = [("Ann Lee", "Zoë", 2.5), ("Zoë", "Bob", 1), ("Bob", "Ann Lee", 1)]


@pytest.mark.parametrize(
    "text",
    [
        *(PLAIN.replace(",", mark) for mark in (";", "\t", " | ", ", ", ",\t", "    ", ",,")),
        *(PLAIN.replace("\n", end) for end in ("\r\n", "\r", ",\n", "\n\n,,\n", " # met\n")),
        "sep=;\nVon;Nach;Gewicht\n" + PLAIN.replace(",", ";").replace(".", ","),
        "Class 7b\n\nSource,Target,Weight\n" + PLAIN + "Source,Target,Weight\n",
        "mentor,pupil,weight\n" + PLAIN,
        "People,,Values\nsource,target,weight\n,,hours\n" + PLAIN + "Total,,4.5\n",
        PLAIN.replace("2.5", "\uff12\uff0e\uff15"),
        "'Ann Lee' Zoë 2.5\nZoë\tBob\nBob 'Ann Lee'",
        "# one\n% two\n// three\n```\n" + PLAIN,
        '"Ann Lee" Zoë 2.5\nZoë Bob\nBob "Ann Lee"',
        '"Ann Lee" Zoë 2,5\nZoë Bob 1,0\nBob "Ann Lee" 1',
        '"Ann\u00a0Lee" , "Zoe\u0308","2,5"\nZoë\u200b,Bob\nBob,Ann Lee,',
        ",weight,to,type,from\n0,2.5,Zoë,x,Ann Lee\n1,1,Bob,x,Zoë\n2,1,Ann Lee,x,Bob",
    ],
)
def test_a_list_is_read_however_it_is_laid_out(text):
    assert read_edge_list(text.encode()).edges == TIES


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_a_list_is_read_in_any_common_encoding(encoding):
    edges, reading = read_edge_list(PLAIN.encode(encoding))
    assert edges == TIES
    assert ("Windows-1252" in reading) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("A,B\nB,C", ("A", "B", 1)),
        ("i j\n1 2\n2 3", ("1", "2", 1)),
        (" 1  2 3\n10 11 4", ("1", "2", 3)),
        ("Lee, Ann;Ray, Bob", ("Lee, Ann", "Ray, Bob", 1)),
        ("Agent #7,Jean-Luc", ("Agent #7", "Jean-Luc", 1)),
        ("Ann Lee -> Bob\nBob -- Cy", ("Ann Lee", "Bob", 1)),
        ("Person 1  Person 2\nPerson 3  Person 4", ("Person 1", "Person 2", 1)),
        ("source,target,year\nAnn,Bob,1999", ("Ann", "Bob", 1)),
        ("Ann;Bob;1\u00a0200,5", ("Ann", "Bob", 1200.5)),
    ],
)
def test_names_headers_and_weights_are_told_apart(text, first):
    assert read_edge_list(text.encode()).edges[0] == first


@pytest.mark.parametrize("data", [True, False, ["weight"]])
def test_it_reads_what_networkx_writes(data):
    graph, file = nx.karate_club_graph(), io.BytesIO()
    nx.write_edgelist(graph, file, data=data)
    expected = [(str(a), str(b), w if data else 1) for a, b, w in graph.edges(data="weight")]
    assert read_edge_list(file.getvalue()).edges == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("# nothing", "no ties"),
        ("a,b\n\n# note\nb\nb,c\nc,a,-1", "Line 4 needs two names.* Line 6 has the weight '-1'"),
        ("a,b\nb,c,nan", "Line 2 has the weight 'nan'"),
        ("a,b\nb,NA", "Line 2 needs two names"),
        ("a,b\nb,c,2b", "Line 2 has the weight '2b'"),
        ("source,target,weight\n,,3\na,b,1\nb,,2", "Line 2 needs two names.* Line 4 needs two"),
        ("a,b\nb,c\nc;a,2", "Line 3 has a second separator"),
        ("a b\nb c\nc,a 2", "Line 3 has a comma"),
        ("a,b,0,5", "Line 1 has 4 cells"),
        ("a;b;1,200", "Line 1 .* two ways"),
        ('a,b\nb,"c', "Line 2 has a stray quote"),
        ("Ann Lee Bob\nBob Cy", "Line 1 .* double quotes"),
        ("Ann,Bob\nBob,ann", "Line 2 has 'ann', and line 1 has 'Ann'"),
        ("1,2\n2.0,3", "Line 2 has '2.0'"),
        ("Mentor,Pupil\na,b\nb,c", "Line 1 may be a header or a tie"),
        ("Ann Bob\t3\nBob Cy\t1", "a name and a number"),
        ("1,,0.5\n2,,1", "a name and a number"),
        ("0 1 1\n1 0 0\n1 0 0", "a matrix"),
        ("a -> b: 3", "Line 1 may have a weight"),
        ("digraph G {\n graph [rankdir=LR]\n a -> b }", "another format"),
        ("PK\x03\x04\x14\0\0\0", "not plain text"),
        pytest.param("a,b\n" * 50_001, "at most 200,000 bytes", id="large"),
    ],
)
def test_what_is_bad_or_ambiguous_is_refused_by_its_line(text, words):
    with pytest.raises(ValueError, match=words):
        read_edge_list(text.encode())


def test_a_list_in_another_code_page_is_read_and_says_so():
    edges, reading = read_edge_list("Иван,Ольга\nОльга,Пётр".encode("cp1251"))  # noqa: RUF001
    assert edges[0] == ("Иван", "Ольга", 1)
    assert "Windows-1251" in reading


def test_lines_that_are_left_out_are_named():
    _, reading = read_edge_list(f"source,target,weight\n,,hours\n{PLAIN}Total,,4.5".encode())
    assert "Line 2 was taken for the units" in reading
    assert "Line 6 is a total" in reading


def test_two_encodings_in_one_file_are_refused():
    with pytest.raises(ValueError, match="Line 2"):
        read_edge_list("Zoë,Bob\n".encode() + "Zoë,Cy".encode("cp1252"))


def test_a_scenario_file_names_a_list_beside_it_and_then_holds_it(tmp_path):
    (tmp_path / "ties.csv").write_text(PLAIN + "Zoë,Ann Lee,1.5\nCy,Cy\n", "utf-8")
    (tmp_path / "s.toml").write_text('model = "network"\nduration = 1\nedges = "ties.csv"')
    scenario = load(tmp_path / "s.toml")
    assert scenario.names == ("Ann Lee", "Zoë", "Bob", "Cy")
    for words in ("4 people and 3 ties", "mean weight: 1", "only add the person: 1"):
        assert words in scenario.remarks[0]
    (tmp_path / "ties.csv").unlink()
    save(scenario, tmp_path / "saved.toml")
    assert load(tmp_path / "saved.toml") == from_token(to_token(scenario)) == scenario
    with pytest.raises(ScenarioError, match=r"Cannot read the edges in .*ties\.csv"):
        load(tmp_path / "s.toml")
