"""In the PDF, move hints, answers and solutions to the back, with page references."""

from collections.abc import Iterable
from itertools import takewhile
from string import ascii_lowercase
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.texescape import escape

from asrs.practice._question import Question
from bookkit.site.questions import PracticeNode

HEADINGS = {"hint": "Hints", "answer": "Answers", "solution": "Solutions"}


class Back:
    """What one page of the book sends to each of the appendices."""

    def __init__(self, page: str) -> None:
        # Labels in LaTeX carry the page's name, which this kind of node supplies.
        self.parts = {kind: addnodes.start_of_file(docname=page) for kind in HEADINGS}

    def send(self, kind: str, title: str, key: str, body: Iterable[nodes.Node]) -> str:
        """Add an entry, and return the LaTeX that points to it."""
        heading = rf"\backentry{{{escape(title)}}}{{{kind}:{key}}}{{asked:{key}}}"
        self.parts[kind] += [_latex(heading), *body]
        return rf"\backpointer{{{kind.title()}}}{{{kind}:{key}}}"


def move_to_the_back(app: Sphinx, doctree: nodes.document, _: str) -> None:
    if app.builder.format != "latex":
        return
    files = doctree.findall(addnodes.start_of_file)
    pages = [page for page in files if page["docname"] in app.env.found_docs]
    backs = []
    for page in pages:
        backs.append(back := Back(page["docname"]))
        numbers = app.env.toc_fignumbers.get(page["docname"], {})
        _pin_numbers(page, numbers.get("figure", {}))
        chapter = app.env.toc_secnumbers.get(page["docname"], {}).get("", ())
        quick = [n for n in page.findall(PracticeNode) if n["kind"] == "question"]
        for count, node in enumerate(quick, start=1):
            number = ".".join(map(str, [*chapter, count]))
            _move_answer(node, number, f"{page['docname']}:{count}", back)
        for box in [n for n in page.findall(nodes.Element) if _is(n, "exercise")]:
            _move_help(box, back)
    appendices: list[nodes.Node] = []
    for kind, heading in HEADINGS.items():
        if parts := [back.parts[kind] for back in backs if back.parts[kind].children]:
            appendices += [_latex(rf"\chapter{{{heading}}}"), *parts]
    end = pages[-1].parent
    end += appendices
    for page in pages:  # LaTeX prints the bibliography's entries at the very end
        if app.env.titles[page["docname"]].astext() == "Bibliography":
            page.parent.remove(page)
            end += page


def _pin_numbers(page: nodes.Element, figures: dict[str, tuple[int, ...]]) -> None:
    """Give figures and equations the site's numbers, wherever they are printed."""
    for figure in page.findall(nodes.figure):
        for number in [figures[name] for name in figure["ids"] if name in figures][:1]:
            text = ".".join(map(str, number))
            figure.insert(0, _latex(rf"\renewcommand{{\thefigure}}{{{text}}}"))
    for formula in list(page.findall(nodes.math_block)):
        if number := formula.get("number"):
            counter = _latex(rf"\setcounter{{equation}}{{{number - 1}}}")
            unspaced = nodes.inline("", "", counter)  # else it ends the paragraph
            formula.parent.insert(formula.parent.index(formula), unspaced)


def _move_help(box: nodes.Element, back: Back) -> None:
    """Move what follows an exercise, and put its checks' questions in its box."""
    title, key = box[0].astext(), box["label"]
    after = box.parent.children[box.parent.index(box) + 1 :]
    hints, answers, solutions = [], [], []
    for node in takewhile(lambda node: not _is(node, "exercise"), after):
        if isinstance(node, nodes.hint):
            hints += node.children
        elif isinstance(node, PracticeNode) and node["kind"] == "check":
            question = Question.from_seal(node["seal"])
            box += _asked(question, lead="Check. ")
            answers += _answered(question, repeat=True)
        elif _is(node, "solution"):
            assert isinstance(node, nodes.Element)
            label = rf"\phantomsection\label{{{node['docname']}:{node['label']}}}"
            solutions += [_latex(label), *node[-1].children]
        else:
            continue
        box.parent.remove(node)
    pointers = [
        back.send(kind, title, key, body)
        for kind, body in zip(HEADINGS, [hints, answers, solutions], strict=True)
        if body
    ]
    box += _pointers(key, pointers)


def _move_answer(node: PracticeNode, number: str, key: str, back: Back) -> None:
    question, title = Question.from_seal(node["seal"]), f"Quick question {number}"
    box = nodes.admonition("", nodes.title(text=title), *_asked(question))
    box += _pointers(key, [back.send("answer", title, key, _answered(question))])
    node.replace_self(box)


def _asked(question: Question, lead: str = "") -> list[nodes.Node]:
    prompt = nodes.paragraph()
    prompt += [nodes.emphasis(text=lead)] * bool(lead) + [nodes.Text(question.prompt)]
    if not question.options:
        return [prompt]
    options = nodes.enumerated_list(enumtype="loweralpha", prefix="(", suffix=")")
    for option in question.options:
        options += nodes.list_item("", nodes.paragraph(text=option))
    return [prompt, options]


def _answered(question: Question, repeat: bool = False) -> list[nodes.Node]:
    """Return the right answer, and then the remark on each wrong one."""
    content = question.content
    if question.options:
        wrong = []
        for letter, (text, is_right, reason) in zip(
            ascii_lowercase, content["options"], strict=False
        ):
            if is_right:
                right, because = f"({letter}) {text.rstrip('.')}.", reason
            else:
                wrong.append((f"({letter})", reason))
    else:
        right = f"{_value(content)}."
        because = " ".join(
            f"Step {number}: {step['text']} {_value(step)}."
            for number, step in enumerate(content.get("steps", []), start=1)
        )
        wrong = [(f"{v:z.{content['digits']}f}", why) for v, why in content["mistakes"]]
    answer = nodes.paragraph(text=f"{content['text']} " * repeat)
    answer += [nodes.strong(text=right), nodes.Text(f" {because}")]
    for entry, remark in wrong:
        answer += [nodes.emphasis(text=f" Not {entry}:"), nodes.Text(f" {remark}")]
    return [answer]


def _value(content: dict[str, Any]) -> str:
    text = f"{content['answer']:z.{content['digits']}f} {content.get('unit', '')}"
    return text.strip().replace(" %", "%")


def _pointers(key: str, pointers: list[str]) -> nodes.raw:
    return _latex(rf"\backpointers{{asked:{key}}}{{{''.join(pointers)}}}")


def _is(node: nodes.Node, kind: str) -> bool:
    return isinstance(node, nodes.Element) and node.get("type") == kind


def _latex(text: str) -> nodes.raw:
    return nodes.raw("", text, format="latex")
