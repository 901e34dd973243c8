import re
from dataclasses import replace
from html.parser import HTMLParser

import pytest

from tests.results.conftest import START
from tests.support.studies import add_subject
from tui_actrec.basics import i18n
from tui_actrec.basics.times import day_bounds, moment
from tui_actrec.reports.shapes import clock_path
from tui_actrec.workflows.wear.episodes import overrule


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.html, self.tags, self.attributes, self.text = html, set(), set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= {name for name, _value in attributes}

    def handle_data(self, data):
        self.text += data + " "


@pytest.fixture
def report(actrec, classified):
    def run(*arguments, **options):
        return Page(actrec("report", "--study", classified.root, "--out", "-", *arguments, **options).out)

    return run


def test_a_report_is_whole_and_needs_nothing_else(report):
    page = report()
    for expected in (
        "at a glance",
        "Week 43 of 2025",
        "25 hours",
        "Compliance: tibia",
        "8.0 h a day prescribed (default setting)",
        "no real night",
        "1 day has less than 0.1 h of measured time",
        "Valid day (h)",
        "moveit",
        "test scores",
        "ENMO",
    ):
        assert expected in page.text
    assert "There are no results yet." in page.text
    assert "imulated" not in page.text
    assert not page.tags & {"script", "link", "img"}
    assert not page.attributes & {"src", "href"}
    assert set(re.findall(r"url\((.*?)\)", page.html)) <= {f"#{name}" for name in re.findall('id="(.*?)"', page.html)}


def test_one_subject_in_german(report):
    page = report("--subject", "S01", "--lang", "de")
    assert '<html lang="de">' in page.html
    assert "Tragezeit: Schienbein" in page.text
    assert "Messzeit (h)" in page.text
    assert "wear." not in page.text
    assert "S02" not in page.text


def test_users_text_is_escaped(report, actrec, classified):
    name = '<b onclick="x">{{ 7*7 }}'
    classified.add_subject(name)
    classified.add_subject("\x1b[31m")
    actrec("phases", "set", name, "2025-10-25", "2025-10-26", "--study", classified.root)
    overrule(classified.subject("S01"), "tibia", START, START + 60, "not_worn", name)
    classified.change_catalogue(
        lambda catalogue: replace(catalogue, activities=tuple(replace(each, name=name) for each in catalogue))
    )
    page = report()
    assert page.text.count(name) > 10
    assert "b" not in page.tags
    assert "\x1b" not in page.html
    assert "onclick" not in page.attributes


def test_simulated_data_and_stale_results_are_said_plainly(report, classified):
    classified.change_settings(lambda settings: replace(settings, simulated=True))
    add_subject(classified, "S01", bouts=[("walking", 20)], labelled=False, start=START + 5000)
    alerts = " ".join(re.findall('class="alert">(.*?)<', report().html))
    assert "Simulated data" in alerts
    assert "out of date" in alerts


def test_an_unreadable_subject_stops_no_other(report, classified):
    (classified.subject("S01").folder / "phases.json").write_text("{")
    page = report(fails=True)
    assert "phases.json is damaged" in page.text
    assert "Compliance: hip" in page.text


def test_wear_is_drawn_by_the_wall_clock(study):
    midnight, end = day_bounds(moment(START + 3600, study.zone).date(), study.zone)
    assert clock_path([(midnight + 13 * 3600, end)], midnight, study.zone).startswith("M360.0 0h360.0")


def test_a_report_keeps_its_umlauts_when_the_app_draws_in_ascii(report):
    i18n.set_ascii_only(True)
    assert "Hüfte" in report("--lang", "de").text
