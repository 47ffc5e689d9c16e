import json
import os
import shutil
import sys

import pytest

from socialfield.classroom.lessons import blocks
from socialfield.dashboard.data.cards import TITLES
from socialfield.dashboard.factory import create_app
from socialfield.dashboard.server.api import MAX_SERVED_VALUES
from socialfield.errors import LessonError
from tests.classroom.lessons.test_reading import VERSION_1
from tests.dashboard.callbacks import page_content

OURS = ["social-field", "trendsetters", "compromise", "polarization", "individuals", "migration"]
LEAST = "+++\nversion = 1\n+++\n# {}\n## One step\n"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(VERSION_1, tmp_path / "course")


class Site:
    def __init__(self, folder=None, prefix="/"):
        self.client = create_app(prefix, lessons=folder and str(folder)).server.test_client()
        self.prefix = prefix

    def page(self, search=""):
        """The components that Dash sends for an address."""
        return page_content(self.client, f"{self.prefix}lessons", search)


def found(tree, kind):
    """The properties of each component of a kind, also of those that wait in a store."""
    if isinstance(tree, list):
        return [each for child in tree for each in found(child, kind)]
    if not isinstance(tree, dict):
        return []
    return ([tree["props"]] if tree.get("type") == kind else []) + found([*tree.values()], kind)


def stored(tree, id):
    return next(each["data"] for each in found(tree, "Store") if each["id"] == id)


def links(tree):
    return [each["href"] for each in found(tree, "A")]


def listed(site):
    return [link.partition("=")[2] for link in links(site.page())]


def test_our_lessons_are_listed_and_each_step_leads_to_its_page():
    site = Site()
    assert site.client.get("/lessons?lesson=compromise&step=2").status_code == 200
    assert listed(site)[:6] == OURS
    for name in listed(site):
        for step in stored(site.page(f"?lesson={name}"), "lesson")["steps"]:
            assert sum("Open in" in str(each["children"]) for each in found(step, "A")) == 1


def test_the_format_allows_what_the_dashboard_can_show():
    assert (set(blocks.CARDS), blocks.MOST_VALUES) == (set(TITLES), MAX_SERVED_VALUES)


def test_a_lesson_opens_at_the_step_in_its_address_or_else_at_the_first():
    site = Site()
    for asked, opened in ("3", 3), ("", 1), ("0", 1), ("99", 1), ("two", 1), ("\u00b2", 1):
        assert stored(site.page(f"?lesson=compromise&step={asked}"), "step") == opened


def test_a_teachers_files_come_first_in_natural_order_and_may_replace_ours(folder):
    for name in "10-week", "9-week", "Compromise 2.MD", "compromise", "README", "_draft", ".hidden":
        (folder / (name if "." in name[1:] else f"{name}.md")).write_text(LEAST.format("Mine"))
    site = Site(folder)
    own = ["every-part", "least", "week", "10-week", "Compromise+2", "compromise"]
    assert listed(site)[:8] == [*own, *OURS[:2]]
    assert listed(site).count("compromise") == 1
    assert "Mine" in json.dumps(site.page("?lesson=compromise"))


def test_a_faulty_lesson_is_reported_leaves_the_others_and_can_be_mended_live(folder, caplog):
    (folder / "1-faulty.md").write_text(LEAST.format("Mended") + "![](gone.png)")
    site, fault = Site(folder), "1-faulty.md, line 6: There is no file 'gone.png'"
    assert fault in caplog.text
    for search in "", "?lesson=faulty":
        assert fault in json.dumps(site.page(search))
        assert str(folder) not in json.dumps(site.page(search))
    assert listed(site)[:3] == ["every-part", "least", "social-field"]
    assert links(site.page("?lesson=every-part"))[-1] == "/lessons?lesson=least"
    (folder / "1-faulty.md").write_text(LEAST.format("Mended"))
    assert "faulty" in listed(site)


@pytest.mark.skipif(sys.platform != "linux", reason="Other systems refuse such a name.")
def test_a_file_name_in_another_encoding_still_opens(folder):
    (folder / os.fsdecode(b"3-\xdcbung.md")).write_text(LEAST.format("Practice"))
    site = Site(folder)
    assert "Practice" in json.dumps(site.page(f"?lesson={listed(site)[2]}"))


def test_an_unknown_lesson_gives_the_list_and_a_suggestion():
    page = Site().page("?lesson=polarisation")
    assert "Did you mean 'polarization'?" in json.dumps(page)
    assert "/lessons?lesson=polarization" in links(page)


def test_links_and_pictures_work_under_a_prefix_and_no_other_file_is_served(folder):
    site = Site(folder, "/course/")
    page = site.page("?lesson=every-part")
    assert {"/course/phases", "/course/lessons?lesson=least"} <= set(links(page))
    assert {link for link in links(page) if not link.startswith("/course/")} == {
        "https://example.org/a"
    }
    (picture,) = found(page, "Img")
    with site.client.get(picture["src"]) as reply:
        assert (picture["alt"], reply.mimetype) == ("A dot", "image/svg+xml")
        assert reply.data == (folder / "figures/a dot.svg").read_bytes()
    (folder / "marks.png").write_bytes(b"private")
    for name in "marks.png", "own.toml", "../course/marks.png":
        reply = site.client.get(f"/api/lessons/picture?lesson=every-part&name={name}")
        assert reply.status_code == 404


def test_the_folder_may_come_from_the_environment_and_must_exist(folder, monkeypatch, caplog):
    monkeypatch.setenv("SOCIALFIELD_LESSONS", str(folder))
    assert "every-part" in listed(Site())
    assert "every-part" not in listed(Site(folder / "figures"))
    assert "There is no lesson in" in caplog.text
    with pytest.raises(LessonError, match=r"folder of lessons .*own\.toml.*: Not a directory"):
        Site(folder / "own.toml")


def test_markup_stays_text(folder):
    page = Site(folder).page("?lesson=every-part")
    texts = [each["children"] for each in found(page, "P")]
    markup = '<b onclick="alert(1)">raw</b> <script>alert(1)</script>'
    assert [f"Before the question: {markup} costs $5 or $6."] in texts
    assert [each["children"] for each in found(page, "Markdown")] == ["$L_1$", "$$U = -x^2 / 2$$"]
    assert "dangerously" not in json.dumps(page)
