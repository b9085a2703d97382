"""Ordinary MyST, as it comes out in a download."""

import pytest
import yaml
from helpers import ROOT
from small_book import chapter, write

from bookkit.chapters.chapter import ChapterError
from bookkit.chapters.myst import EXTENSIONS


def plain(root, myst):
    """Convert a cell that follows the chapter's one figure."""
    cells = chapter()
    book = write(root, [*cells[:6], myst, *cells[6:]])
    (root / "book" / "rack.png").write_bytes(b"PNG")
    return book.markdown("book/racks", book.describe("book/racks").cells[6])


def box(title, body):
    return f"---\n\n**{title}**\n\n{body}\n\n---"


@pytest.mark.parametrize(
    ("myst", "expected"),
    [
        ("{term}`sparse`, {term}`lumps\n<lumpable>`", "sparse, lumps"),
        ("{doc}`methods`", "Methods (on the book's site)"),
        ("{doc}`the page <methods>`", "the page (on the book's site)"),
        ("{ref}`sec-fast`, {ref}`there <sec-fast>`", "“Fast”, there"),
        (
            "{numref}`fig-brief`, {numref}`Fig. {number} <fig-rack>`",
            "Figure 1, Fig. 1.1",
        ),
        ("[a](methods.md#fast), $[b](1)$", "a, $[b](1)$"),
        ("[{term}`cut`](https://example.org)", "[cut](https://example.org)"),
        ("{cite:p}`norris, law`", "(Norris, 1997; Law, 2015)"),
        ("{cite}`norris`", "(Norris, 1997)"),
        ("{kbd}`Tab`, {math}`a<b>`, {guilabel}`Run`", "<kbd>Tab</kbd>, $a<b>$, Run"),
        ("| a |\n|--|\n| {term}`cut` |", "| a |\n|--|\n| cut |"),
        ("% A comment\n\nText", "Text"),
        ("$$ x $$ (eq-x)\n\n{eq}`eq-x`", "$$ x \\tag{1}\n$$\n\n(1)"),
        ("![A](rack.png)", "![A](data:image/png;base64,UE5H)"),
        ("![A](downloads/made.png)", "![A](downloads/made.png)"),
        ("Text\n:::{tip}\nGo.\n:::\nOn", f"Text\n\n{box('Tip', 'Go.')}\n\nOn"),
        (
            "::::{note}\n:::{tip}\n```{warning}\n{term}`cut`\n```\n:::\n::::",
            box("Note", box("Tip", box("Warning", "cut"))),
        ),
        ("- One\n\n  ```{math}\n  x\n  ```", "- One\n\n  $$\n  x\n  $$"),
    ],
)
def test_markup_becomes_plain(tmp_path, myst, expected):
    assert plain(tmp_path, myst) == expected


@pytest.mark.parametrize("fence", [":::", "```", "~~~~"])
@pytest.mark.parametrize(
    ("myst", "expected"),
    [
        ("{important}\nMind.", box("Important", "Mind.")),
        ("{note} Mind\nthis.", box("Note", "Mind\nthis.")),
        ("{sidebar} Aside\nText", box("Aside", "Text")),
        ("{unheard-of}\nText", box("Unheard of", "Text")),
        ("{prf:example} Five\nText", box("Example 1.1 (Five)", "Text")),
        ("{prf:theorem}\n:nonumber:\nText", box("Theorem", "Text")),
        ("{math}\n:label: eq-y\ny", "$$\ny\n\\tag{1}\n$$"),
        ("{code-block} python\n{a}`b`", "````python\n{a}`b`\n````"),
        ("{hint}\nTry.", "<details><summary>Hint</summary>\n\nTry.\n\n</details>"),
        (
            "{exercise} Go\n---\nlabel: ex-go\nclass: code hard\n---\nText",
            "### Exercise 1.1 (Go)\n\n*Code, hard*\n\nText",
        ),
        (
            "{figure} rack.png\n:alt: A rack\n\nFive {term}`slots`.",
            "![A rack](data:image/png;base64,UE5H)\n\n**Figure 1.2.** Five slots.",
        ),
        ("{table} Rates\n| a |\n|--|", "**Table 1.1.** Rates\n\n| a |\n|--|"),
    ],
)
def test_a_directive_becomes_plain_in_any_fence(tmp_path, fence, myst, expected):
    assert plain(tmp_path, f"{fence}{myst}\n{fence}") == expected


@pytest.mark.parametrize(
    "text", ["`` {eq}`x` ``", "```text\n:::{note}\n{eq}`x`\n:::\n```", "$${a}`b`$$"]
)
def test_code_and_mathematics_are_left_alone(tmp_path, text):
    assert plain(tmp_path, text) == text


@pytest.mark.parametrize(
    "myst",
    ["{eq}`lost`", "{ref}`lost`", "{doc}`lost`", "{cite}`lost`", "![](lost.png)"],
)
def test_an_error_names_the_chapter_and_the_cell(tmp_path, myst):
    with pytest.raises(ChapterError, match=r"^book/racks.ipynb, cell 7 .*\): .*lost"):
        plain(tmp_path, myst)


def test_a_page_before_the_chapters_is_no_appendix(tmp_path):
    book = write(tmp_path, chapter())
    names = [book.file_name(page) for page in book.pages]
    assert names == ["00-intro.ipynb", "00-brief.ipynb", "01-racks.ipynb"]


def test_the_downloads_read_the_same_markdown_as_the_site():
    config = yaml.safe_load((ROOT / "_config.yml").read_bytes())
    assert set(config["parse"]["myst_enable_extensions"]) == EXTENSIONS
