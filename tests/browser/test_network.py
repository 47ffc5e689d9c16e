from playwright.sync_api import expect


def test_tolerance_merges_the_cliques_and_an_upload_goes_into_the_link(open_lab):
    lab = open_lab("/models?preset=cliques")
    expect(lab.summary).to_contain_text("2 cliques")
    lab.type("Tolerance, typed", "0.4")
    expect(lab.summary).to_contain_text("One clique")
    lab.give_file("Open an edge list", "ties.csv", "Zoë;Bob\nBob;Cy".encode("utf-16"))
    expect(lab.notices).to_contain_text("3 people and 2 ties")
    assert lab.scenario(lambda scenario: scenario.edges).names == ("Zoë", "Bob", "Cy")
    pajek = b'*Vertices 3\n1 "Di"\n2 "Ed"\n3 "Flo"\n*Arcs\n1 2 3\n' + b"% a long note\n" * 34_000
    lab.give_file("Open an edge list", "class.net", pajek)
    expect(lab.notices).to_contain_text("It is a Pajek file")
    assert lab.scenario(lambda scenario: "Di" in scenario.names).names == ("Di", "Ed", "Flo")
    lab.press("Drop the edge list")
    lab.choose("Network", "Ring")
    assert lab.scenario(lambda scenario: scenario.network == "ring").people == 3
