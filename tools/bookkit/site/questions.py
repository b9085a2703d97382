"""Show quick questions and checks as plain HTML forms, for practice-page.js to run."""

import json
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from nbformat.v4 import new_markdown_cell
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from asrs.practice._question import Question
from bookkit.chapters.chapter import TITLES, kind_of
from bookkit.chapters.questions import in_reading_order, question_in

INDEX = "practice-index.js"


class PracticeNode(nodes.General, nodes.Element):
    """Has a `kind` and a `seal`, and no text for the search index to find."""


class PracticeDirective(SphinxDirective):
    required_arguments = 2

    def run(self) -> list[nodes.Node]:
        kind, seal = self.arguments
        self.env.metadata[self.env.docname].setdefault("practice", []).append(seal)
        return [PracticeNode(kind=kind, seal=seal)]


def replace_cells(app: Sphinx, page: str, source: list[str]) -> None:
    """Put a directive in the place of each practice cell of an executed notebook."""
    if not str(app.env.doc2path(page)).endswith(".ipynb"):
        return
    notebook = nbformat.reads(source[0], as_version=4)
    try:
        notebook.cells = in_reading_order(notebook.cells, page)
        for position, cell in enumerate(notebook.cells):
            if kind := kind_of(cell):
                text = f":::{{practice}} {kind} {question_in(cell).seal}\n:::"
                notebook.cells[position] = new_markdown_cell(text)
    except ValueError as error:
        logging.getLogger(__name__).error(str(error), location=page)
        return
    notebook.nbformat_minor = max(notebook.nbformat_minor, 5)  # new cells have ids
    source[0] = nbformat.writes(notebook)


def form(kind: str, question: Question, section: str = "") -> str:
    """Return a question's box. `section` is the id of the one that its help names."""
    steps = "".join(
        f"<li><form>{_fields(Question(step), f'Step {number}')}</form></li>"
        for number, step in enumerate(question.content.get("steps", []), start=1)
    )
    # MathJax must leave the text alone, whatever signs it holds.
    return (
        f'<div class="admonition practice {kind} mathjax_ignore">'
        f'<p class="admonition-title">{TITLES[kind]}</p>'
        f'<form data-seal="{question.seal}" data-section="{escape(section)}" '
        'autocomplete="off">'  # or Back selects an option that the reply is not about
        f"{_fields(question, 'Your answer')}"
        "<noscript>Checking needs JavaScript.</noscript></form>"
        + (steps and f'<template><ol class="practice-steps">{steps}</ol></template>')
        + "</div>\n"
    )


def _fields(question: Question, label: str) -> str:
    entry = "".join(
        f'<label><input type="radio" name="entry" value="{escape(option)}">'
        f"<span>{escape(option)}</span></label>"
        for option in question.options
    ) or (
        f'<label>{label} <input type="text" name="entry" autocomplete="off" '
        'autocapitalize="off" spellcheck="false">'
        f"{escape(question.content.get('unit', ''))}</label>"
    )
    return (
        f"<fieldset><legend>{escape(question.prompt)}</legend>{entry}"
        '<button type="submit">Check</button></fieldset><p role="status"></p>'
    )


def write_form(translator: Any, node: PracticeNode) -> None:
    question = Question.from_seal(node["seal"])
    sections = {
        _letters(f"the section {section[0].astext()}"): section["ids"][0]
        for section in translator.document.findall(nodes.section)
        if section["ids"] and section.children and isinstance(section[0], nodes.title)
    }
    section = sections.get(_letters(question.content.get("help", "")), "")
    translator.body.append(form(node["kind"], question, section))
    raise nodes.SkipNode


def _letters(text: str) -> str:
    """Drop the signs, which differ between a heading's source and its typeset form."""
    return "".join(filter(str.isalnum, text))


def write_index(app: Sphinx, env: BuildEnvironment) -> None:
    """Give every page the keys of all chapters, so that it can count right answers."""
    if app.builder.format != "html":
        return
    index = {
        app.builder.get_target_uri(page): [_key(seal) for seal in metadata["practice"]]
        for page, metadata in sorted(env.metadata.items())
        if "practice" in metadata
    }
    path = Path(app.outdir, "_static", INDEX)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"const PRACTICE_INDEX = {json.dumps(index)};\n", encoding="utf-8")


def _key(seal: str) -> str:
    """Return a seal cut down to what decides whether an entry is right."""
    question = Question.from_seal(seal)
    content = question.content
    for name in "text", "chapter", "help", "steps", "unit_advice", "precision":
        content.pop(name, None)
    if question.options:
        content["options"] = [
            (t, True, "") for t, right, _ in content["options"] if right
        ]
    else:
        content["mistakes"] = []
    return question.seal


def register(app: Sphinx) -> None:
    app.add_node(PracticeNode, html=(write_form, None))
    app.add_directive("practice", PracticeDirective)
    for job in "index", "arithmetic", "reading", "marking", "answers", "page":
        app.add_js_file(f"practice-{job}.js", loading_method="defer")  # in this order
