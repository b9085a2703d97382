"""Turn the MyST that the chapters use into plain Markdown, with the site's numbers."""

import re
from collections import Counter
from pathlib import Path

from nbformat import NotebookNode

from bookkit.export.citations import Bibliography

DIRECTIVE = re.compile(
    r"^:::\{(?P<kind>[\w:-]+)\} *(?P<title>.*)\n(?P<options>(?::[\w-]+:.*\n)*)"
    r"(?P<body>(?s:.*?))^:::$",
    re.MULTILINE,
)
EQUATION = re.compile(r"^\$\$ \(([\w-]+)\)$", re.MULTILINE)
TARGET = re.compile(r"^\(([\w-]+)\)=(?:\n|\Z)", re.MULTILINE)
HEADING = re.compile(r"^((?:\([\w-]+\)=\n+)*)(#+) (.*)", re.MULTILINE)
ROLE = re.compile(r"\{([\w:]+)\}`(?:([^`<]*)\s<)?([^`>]+)>?`")
SITE_LINK = re.compile(
    r'<a href="[^"]*">(.*?)</a>'
    r"|\[([^][]+)\]\((?:[\w/-]+\.(?:md|ipynb|html)(?:#[\w-]+)?|#[\w-]+)\)"
)
NUMBERED = {"exercise", "prf:theorem", "prf:lemma", "prf:definition", "prf:algorithm"}
BOXES = {"admonition", "note", "tip", "warning"}


class Converter:
    """Knows what the site calls each label and page, once it has been shown them."""

    def __init__(self, bibliography: Path) -> None:
        self.bibliography = Bibliography(bibliography)
        self.names: dict[str, str] = {}
        self._titles: dict[str, str] = {}
        self._unnumbered: Counter[str] = Counter()  # one count runs through such pages

    def learn_headings(self, page: str, text: str) -> None:
        for targets, _, title in HEADING.findall(text):
            self._titles.setdefault(f"{Path(page).name}.html", title)
            self._titles |= dict.fromkeys(TARGET.findall(targets), title)

    def learn_numbers(self, chapter: int | None, cells: list[NotebookNode]) -> None:
        counts = Counter[str]() if chapter else self._unnumbered
        counts["equation"] = 0

        def name(label: str, kind: str) -> None:
            counts[kind] += 1
            number = f"{chapter}.{counts[kind]}" if chapter else counts[kind]
            self.names[label] = f"{kind.removeprefix('prf:').title()} {number}"
            if kind == "equation":
                self.names[label] = f"({counts[kind]})"

        if chapter and (target := TARGET.match(cells[0].source)):
            self.names[target[1]] = str(chapter)
        for cell in cells:
            if label := cell.metadata.get("mystnb", {}).get("figure", {}).get("name"):
                name(label, "figure")
            for label in EQUATION.findall(cell.source):
                name(label, "equation")
            for directive in DIRECTIVE.finditer(cell.source):
                if directive["kind"] in NUMBERED:
                    name(label_of(directive), directive["kind"])

    def markdown(self, text: str) -> str:
        text = TARGET.sub("", text)
        text = EQUATION.sub(lambda m: f"\\tag{{{self.names[m[1]][1:-1]}}}\n$$", text)
        text = DIRECTIVE.sub(self._directive, text)
        text = SITE_LINK.sub(lambda link: link[1] or link[2], text)
        try:
            return ROLE.sub(self._role, text).strip()
        except KeyError as name:
            raise ValueError(f"the book has no page, label or source {name}") from None

    def references(self, text: str) -> str:
        """Return a section that lists the works that the text cites, if any."""
        cited = [role[3] for role in ROLE.finditer(text) if role[1].startswith("cite")]
        keys = {key for target in cited for key in _keys(target)}
        return f"## References\n\n{self.bibliography.references(keys)}" if keys else ""

    def _directive(self, directive: re.Match[str]) -> str:
        kind, title = directive["kind"], directive["title"]
        body = directive["body"].strip()
        if kind in NUMBERED:
            title = self.names[label_of(directive)] + f" ({title})" * bool(title)
        if kind == "solution-end":
            return ""
        if kind == "solution-start":
            return f"#### Solution to {self.names[title]}"
        if kind == "exercise":
            marks = exercise_marks(classes_of(directive))
            return f"### {title}\n\n" + f"*{marks}*\n\n" * bool(marks) + body
        if kind == "side-trip":
            return f"---\n\n**Side trip: {title}** (optional)"
        if kind == "side-trip-end":
            return "*End of the side trip.*\n\n---"
        if kind == "prf:proof":
            return f"*Proof.* {body}\n\n∎"
        if kind == "hint":
            return f"<details><summary>Hint</summary>\n\n{body}\n\n</details>"
        if kind in NUMBERED | BOXES:
            return f"---\n\n**{title or kind.title()}**\n\n{body}\n\n---"
        raise ValueError(f"plain_markdown.py has no rule for the directive {kind}")

    def _role(self, role: re.Match[str]) -> str:
        kind, text, target = role.groups()
        if kind == "download":
            return f"`{target}`"
        if kind == "term":
            return text or target
        if kind == "doc":
            title = self._titles[f"{Path(target).name}.html"]
            return f"{text or title} (on the book's site)"
        if kind == "cite:t":
            return ", ".join(map(self.bibliography.citation, _keys(target)))
        if kind == "cite:p":
            cited = (self.bibliography.citation(key, True) for key in _keys(target))
            return f"({'; '.join(cited)})"
        if kind == "ref" and (text or target in self._titles):
            return text or f"“{self._titles[target]}”"
        if kind in {"eq", "numref", "prf:ref", "ref"}:
            name = self.names[target]
            return text.replace("%s", name.split()[-1]) if text else name
        raise ValueError(f"plain_markdown.py has no rule for the role {role[0]}")


def label_of(directive: re.Match[str]) -> str:
    if label := re.search(r":label: *(\S+)", directive["options"]):
        return label[1]
    raise ValueError(f"this needs a :label: line: {directive[0][:80]!r}")


def classes_of(directive: re.Match[str]) -> list[str]:
    return "".join(re.findall(r":class:(.*)", directive["options"])).split()


def exercise_marks(classes: list[str]) -> str:
    """Say what an exercise needs and whether it is hard, as in "Pencil, hard"."""
    return ", ".join(m for m in ("pencil", "code", "hard") if m in classes).capitalize()


def _keys(target: str) -> list[str]:
    return [key.strip() for key in target.split(",")]
