"""The built decks, for the tests that read them with or without a browser."""

from functools import cache

from bs4 import BeautifulSoup

LECTURES = [f"lecture-{number}" for number in range(1, 5)]
DECKS = ["one-lecture", *LECTURES]
ROUTES = {"50": [None], "60": [None, "optional"], "all": [None, "optional", "extra"]}


@cache
def slides(site, deck):
    page = (site / "slides" / f"{deck}.html").read_text(encoding="utf-8")
    return BeautifulSoup(page, "html.parser").select(".slides > section > section")


def route(site, deck, name):
    return [s for s in slides(site, deck) if s.get("data-optional") in ROUTES[name]]


def minutes(some_slides):
    return sum(int(slide["data-timing"]) for slide in some_slides) / 60


def shown(some_slides):
    return {f["data-name"] for slide in some_slides for f in slide.select("figure")}
