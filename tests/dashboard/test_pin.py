"""A pinned run: its curves, its words, and its place in a link."""

import numpy as np
import pytest

from socialfield import load, simulate
from socialfield.dashboard.animations.pin import differences
from socialfield.dashboard.components.run_page import opening
from socialfield.dashboard.components.share import shortest
from socialfield.formats.links import to_token
from socialfield.models.line.outcome.measures import on_fewer_points
from tests.dashboard.wire import unpack

USUAL = load("compromise").with_values(frames=11)


def compared(client, scenario, pinned):
    """The animation, and a function that gives the frames of one of its arrays."""
    data = client.post(f"/api/run?pin={to_token(pinned)}", data=scenario.model_dump_json()).data
    return unpack(data), np.asarray


def pinned_traces(screen):
    return {k: t for k, t in enumerate(screen["traces"]) if t.get("name", "").endswith(", pinned")}


def test_the_pale_curve_is_the_pinned_run_at_the_same_times_on_axes_that_fit_it(client):
    animation, frames = compared(client, USUAL.with_values(L2=6, duration=120, points=40), USUAL)
    fine = simulate(USUAL.with_values(frames=51))  # a frame every 12, like the animation's
    tracks = {track["trace"]: frames(track["frames"]) for track in animation["tracks"]}
    opinions = [k for k, trace in pinned_traces(animation).items() if trace["yaxis"] == "y"]
    for a, k in zip(range(2), opinions, strict=True):
        density = animation["traces"][k]["meta"]["knee"] * np.sinh(tracks[k])
        assert np.abs(density * fine.dx - fine.P[:11, a]).sum(axis=1).max() < 1e-4
        assert tracks[k].max() < animation["layout"]["yaxis"]["range"][1]
    assert animation["pin"]["outcome"].startswith("Compromise at its own end, t = 600: both groups")
    assert animation["pin"]["differences"] == (
        "Changed: Indifference of Flexible 12 → 6; Duration 600 → 120; Grid points 96 → 40."
    )


def test_apart_is_half_the_l1_distance_of_the_furthest_group(client):
    edited = USUAL.with_values(L2=6)
    gaps = np.abs(simulate(edited).P - simulate(USUAL).P).sum(axis=2).max(axis=1)
    assert compared(client, edited, USUAL)[0]["pin"]["apart"] == pytest.approx(gaps / 2, abs=1e-5)
    assert not any(compared(client, USUAL, USUAL)[0]["pin"]["apart"])


def test_a_broadcaster_does_not_count_for_apart(client):
    unheeded = load("slow-campaign").with_values(s12=0, frames=11)
    moved = unheeded.with_values(x2=0.7)
    assert max(compared(client, moved, unheeded)[0]["pin"]["apart"]) < 1e-3
    assert max(compared(client, moved.with_values(x1=0.5), unheeded)[0]["pin"]["apart"]) > 0.01


def test_cells_are_shared_out_to_a_coarser_grid():
    """Five points on two: the middle one lies on the border. On three, two do."""
    P = np.array([0.1, 0.2, 0.4, 0.25, 0.05])
    assert on_fewer_points(P, 2) == pytest.approx([0.5, 0.5])
    assert on_fewer_points(P, 3) == pytest.approx([0.2, 0.625, 0.175])


def test_groups_are_followed_by_name(client):
    apart = USUAL.with_values(s12=0, s21=0)
    lone = apart.with_values(groups=[apart.groups[1].model_dump()], sympathy=[[1]])
    animation, _ = compared(client, lone, apart)
    assert animation["pin"]["differences"] == "Changed: Firm removed."
    assert max(animation["pin"]["apart"]) < 1e-4  # it ignored the other group all along
    looks = {t["name"]: t["line"]["dash"] for t in pinned_traces(animation).values()}
    assert looks == {"Flexible, pinned": "solid", "Firm, pinned": "9px,4px"}
    assert compared(client, apart, lone)[0]["pin"]["differences"] == "Changed: Firm added."


def test_every_kind_of_edit_is_put_in_words():
    groups = [group.model_dump() for group in USUAL.groups]
    groups[0] |= {"name": "Stern", "start": {"shape": "gaussian"}, "preferred": 0.3000001}
    changes = [{"at": 5, "set": {"R": 1}}]
    edited = USUAL.with_values(groups=groups, equation="fokker-planck", changes=changes)
    assert differences(USUAL, edited) == [
        "Preferred position of Stern 0.3 → 0.3000001",
        "Start of Stern Even → Bell curve",
        "Different timed changes",
        "Equation Boltzmann-like → Fokker-Planck",
        "Firm is now Stern",
    ]


def test_individuals_take_a_pale_curve_and_can_be_one(client):
    crowd = load("small-crowd").with_values(frames=11, duration=5)
    for pair in (crowd, USUAL), (USUAL.with_values(duration=5), crowd):
        assert len(pinned_traces(compared(client, *pair)[0])) == 4


def test_a_pin_that_is_too_large_for_these_times_costs_only_the_pale_curve(client):
    pinned = USUAL.with_values(points=1000, frames=2, duration=0.01)
    animation, _ = compared(client, USUAL.with_values(frames=700, points=10), pinned)
    assert "cannot be drawn for these times" in animation["pin"]["differences"]
    assert (pinned_traces(animation), animation["pin"]["apart"]) == ({}, None)


def test_the_pale_curve_of_logistic_growth_follows_the_closed_form(client):
    pinned = load("logistic-growth").with_values(giving_up=0, frames=11)
    animation, _ = compared(client, pinned.with_values(giving_up=5, duration=3), pinned)
    _, adopters = pinned_traces(animation["screens"][0]).values()
    odds = (1 / pinned.start - 1) * np.exp(-pinned.imitation * np.linspace(0, 3, 11))
    assert adopters["y"] == pytest.approx(1 / (1 + odds), rel=1e-6)


@pytest.mark.parametrize(
    ("name", "pinned", "counts", "words"),
    [
        ("transport", "transport", [2, 8], "Now change something"),
        ("hawk-dove", "hawk-dove", [2, 2], "Now change something"),
        ("hysteresis", "pitchfork", [2, 2, 0], "Different timed changes"),
        ("hawk-dove", "coordination", [0, 0], "cannot share a plot"),
        ("hawk-dove", "transport", [0, 0], "Another model"),
        ("cliques", "cliques", [0, 0], "no room for a second run"),
    ],
)
def test_other_models_get_a_pale_curve_where_it_has_a_meaning(client, name, pinned, counts, words):
    animation, _ = compared(
        client, *(load(n).with_values(frames=5, duration=1) for n in (name, pinned))
    )
    assert [len(pinned_traces(screen)) for screen in animation["screens"]] == counts
    assert words in animation["pin"]["differences"]


def test_a_link_keeps_the_pin_and_a_bad_one_costs_only_the_pin(client):
    query = shortest({"preset": "trendsetters", "pin": to_token(USUAL), "pinned": "compromise"})
    assert query == {"preset": "trendsetters", "pinned": "compromise,v1,frames:11"}
    assert opening(query, "compromise").options["pin"] == to_token(USUAL)
    start = opening({"preset": "trendsetters", "pin": "1.cut"}, "compromise")
    assert (start.scenario, start.options) == (load("trendsetters"), {})
    assert start.message.startswith("The pinned run is left out. The link is damaged")
    assert client.post("/api/run?pin=1.cut", data=USUAL.model_dump_json()).status_code == 400
