"""The citation file and the Pages workflow."""

import re
import sys
import tomllib

import pytest
import yaml
from bs4 import BeautifulSoup
from helpers import ROOT, run
from pybtex.database import parse_file

WORKFLOW = ".github/workflows/pages.yml"


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("schema", "name"),
    [("citation-file-format", "CITATION.cff"), ("github-workflows", WORKFLOW)],
)
def test_the_file_fits_its_schema(schema, name):
    checker = sys.executable, "-m", "check_jsonschema"
    run(*checker, "--builtin-schema", f"vendor.{schema}", ROOT / name)


def test_the_citation_agrees_with_the_package_and_the_book():
    citation = yaml.safe_load(text("CITATION.cff"))
    book = yaml.safe_load(text("_config.yml"))
    project = tomllib.loads(text("pyproject.toml"))["project"]
    assert citation["version"] == project["version"]
    assert citation["title"] == book["title"]
    assert citation["authors"] == [{"name": book["author"]}]
    typed = f"{book['author']} ({book['copyright']}). *{book['title']}*"
    assert typed in text("book/bibliography.md")


def test_the_paper_is_cited_alike_in_all_three_places():
    (paper,) = yaml.safe_load(text("CITATION.cff"))["references"]
    entry = parse_file(ROOT / "book/references.bib").entries["yamashita1998"]
    paper |= {"number": paper["issue"], "pages": "{start}--{end}".format(**paper)}
    assert {name: str(paper[name]) for name in entry.fields} == dict(entry.fields)
    names = ["{family-names}, {given-names}".format(**a) for a in paper["authors"]]
    assert names == [str(person) for person in entry.persons["author"]]
    typed = "({year}). {title}. *{journal}*, {volume}({issue}), {start}–{end}."
    assert typed.format(**paper) in text("book/bibliography.md").replace("\n> ", " ")


@pytest.mark.built
def test_the_site_gives_the_version_to_cite(site):
    page = (site / "book" / "bibliography.html").read_text(encoding="utf-8")
    version = yaml.safe_load(text("CITATION.cff"))["version"]
    section = BeautifulSoup(page, "html.parser").select_one("#how-to-cite")
    assert f"Version {version}." in section.text


def test_the_workflow_starts_only_by_hand_and_has_the_tex_that_the_checks_use():
    workflow = yaml.load(text(WORKFLOW), yaml.BaseLoader)  # else "on" means true
    assert workflow["on"] == "workflow_dispatch"
    commands = [step.get("run", "") for step in workflow["jobs"]["build"]["steps"]]
    assert "make publish" in commands
    listed = re.search(r"\$\(cat (\S+)\)", " ".join(commands))[1]
    assert listed in text(".ci/run") and "texlive-xetex" in text(listed)
