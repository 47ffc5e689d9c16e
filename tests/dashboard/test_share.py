"""Which address Share gives out, to whom, and how short its links are."""

import random
from html import unescape
from urllib.parse import parse_qsl, urlencode, urlsplit

import pytest
from flask import Flask

from socialfield import ScenarioError, load
from socialfield.dashboard.components.run_page import Opening, opening
from socialfield.dashboard.components.share import shared_link
from socialfield.dashboard.phases import question
from socialfield.dashboard.server.addresses import Reach
from socialfield.formats.links import from_short, to_short, to_token
from socialfield.formats.presets import ALL_PRESETS
from tests.networks import LAPTOP

HERE = "http://127.0.0.1:8050"
OPEN = Reach("", "0.0.0.0", 8050)


@pytest.fixture(autouse=True)
def _laptop(monkeypatch):
    monkeypatch.setattr("ifaddr.get_adapters", lambda: LAPTOP)


def share(address, reach=OPEN, prefix="/", peer="127.0.0.1", headers=(), base=None):
    """What a browser at this address is told."""
    page = urlsplit(address)
    sent = {"Host": page.netloc, "Origin": f"{page.scheme}://{page.netloc}", **dict(headers)}
    with Flask(__name__).test_request_context(headers=sent, environ_base={"REMOTE_ADDR": peer}):
        return shared_link(address, base, reach, prefix)._asdict()


def test_the_lecturer_gets_the_networks_with_the_likeliest_first():
    answer = share(f"{HERE}/data?example=canada&present=1")
    assert answer["link"] == "http://192.168.1.20:8050/data?example=canada"
    assert list(answer["bases"].values()) == ["Wi-Fi", "docker0", "eth0"]
    assert 'src="http://192.168.1.20:8050/data?example=canada&embed=1"' in unescape(
        answer["snippet"]
    )
    assert share(HERE, base="http://172.17.0.1:8050/")["link"] == "http://172.17.0.1:8050/"
    assert share(HERE, base="http://gone.example/")["link"] == "http://192.168.1.20:8050/"
    assert share("http://[::1]:80/", Reach("", "::", 80))["bases"] == {
        "http://[fd00::7]:80/": "Wi-Fi"
    }


@pytest.mark.parametrize(
    ("address", "reach", "link"),
    [
        (f"{HERE}/course/models", OPEN, "http://192.168.1.20:8050/course/models"),
        (f"{HERE}/course", OPEN, "http://192.168.1.20:8050/course/"),
        ("https://uni.example/course/models", OPEN, "https://uni.example/course/models"),
        (f"{HERE}/course/data", Reach("https://uni.example/a/"), "https://uni.example/a/data"),
    ],
)
def test_the_link_is_right_under_a_prefix(address, reach, link):
    answer = share(address, reach, "/course/")
    assert (answer["link"], answer["note"]) == (link, "")


@pytest.mark.parametrize(
    "visit",
    [
        {"address": "http://uni.example/", "peer": "10.0.0.9"},
        {"address": HERE, "peer": "10.0.0.9"},  # as in Docker
        {"address": HERE, "headers": {"X-Forwarded-For": "10.0.0.9"}},
        {"address": HERE, "headers": {"Host": "uni.example"}},
        {"address": HERE, "headers": {"Origin": "https://uni.example"}},
    ],
)
def test_no_other_visitor_learns_the_networks(visit):
    answer = share(**visit)
    assert answer["link"].startswith(visit["address"])
    assert "192.168" not in str(answer)
    assert "172.17" not in str(answer)


def test_there_is_advice_and_no_code_where_no_phone_can_connect(monkeypatch):
    alone = share(HERE, Reach("", "127.0.0.1", 8050))
    assert (alone["code"], alone["command"]) == (None, "socialfield serve --host 0.0.0.0")
    assert "SOCIALFIELD_PUBLIC_URL" in share(HERE, peer="172.17.0.1")["command"]
    monkeypatch.setattr("ifaddr.get_adapters", lambda: LAPTOP[:1])
    assert "on no network" in share(HERE)["note"]


def shared_query(**query):
    return urlsplit(share(f"{HERE}/?{urlencode(query)}")["link"]).query


def test_links_are_as_short_as_they_can_be():
    usual = load("compromise")
    assert shared_query(s=to_token(usual), preset="compromise") == "preset=compromise"
    edited = usual.with_values(L2=6, R=0.1 + 0.2, points=50)
    short = shared_query(s=to_token(edited), preset="compromise", overlay=1)
    assert short == "preset=compromise,v1,R:0.30000000000000004,points:50,L2:6&overlay=1"
    assert opening(dict(parse_qsl(short)), "compromise") == Opening(
        edited, "compromise", {"overlay": "1"}
    )
    other = to_token(usual.with_values(equation="fokker-planck"))
    assert shared_query(s=other, preset="compromise") == f"s={other}&preset=compromise"
    first, _ = question.opening({})
    ready = first.options() | {"s": to_token(first.window.scenario)}
    assert shared_query(map="compromise", **ready) == "map=compromise"
    assert "colour=overlap" in shared_query(map="compromise", **ready | {"colour": "overlap"})


@pytest.mark.parametrize("name", ALL_PRESETS)
def test_every_preset_has_short_links(name):
    edited = load(name).with_values(frames=77)
    assert to_short(edited, name) == f"{name},v1,frames:77"
    assert from_short(f"{name},frames:77") == (name, edited)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("compromise,L2", "reads like L2:6"),
        ("compromise,L2:nan", "from 1 to 50"),
        ("compromise,l2:6", "Unknown parameter"),
        ("compromise,v2,L2:6", "newer version"),
    ],
)
def test_a_bad_short_link_is_explained(text, words):
    assert words in opening({"preset": text}, "compromise").message


def test_a_long_link_is_said_to_be_so():
    def answer(length):
        return share(f"{HERE}/?s={random.Random(0).randbytes(length // 2).hex()}")

    assert "dense" in answer(400)["note"]
    assert answer(400)["code"].startswith("data:image/svg+xml")
    assert "too many for a code" in answer(1400)["note"]
    assert answer(1400)["code"] is None


@pytest.mark.parametrize("address", [None, "lab", "http://[", "javascript:1", "http://a/\ud800"])
def test_what_is_no_address_is_refused(address):
    with pytest.raises(ScenarioError, match="must be that of a page"):
        shared_link(address, None, OPEN, "/")
