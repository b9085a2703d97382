"""Turn a page's MyST into plain Markdown, with the site's numbers."""

import base64
import mimetypes
import re
from html import escape
from pathlib import Path
from urllib.parse import unquote

from markdown_it.token import Token

from bookkit.chapters.chapter import exercise_marks
from bookkit.chapters.myst import LISTINGS, Block, blocks, role_parts, roles, spans
from bookkit.export.citations import Bibliography
from bookkit.export.names import Names, key_of
from bookkit.runs.written_files import SCRATCH

UNSEEN = {"target", "comment", "solution-end", "tabularcolumns", "index"}
# What follows the name of one of these boxes is its text, and no title.
UNTITLED = {"attention", "caution", "danger", "error", "hint", "important", "note"}
UNTITLED |= {"seealso", "tip", "warning"}
_OUTSIDE = re.compile(r"[a-z]+:")


class Converter:
    """Leaves ordinary Markdown as it is written. Raises ValueError with the cure."""

    def __init__(
        self, root: Path, page: str, code: str, names: Names, bibliography: Bibliography
    ) -> None:
        self._root, self._page, self._code = root, page, code
        self._names, self._bibliography = names, bibliography

    def markdown(self, text: str) -> str:
        lines = text.split("\n")
        for block in reversed(blocks(text)):
            start, stop = block.lines.start, block.lines.stop
            written = "\n".join(lines[start:stop])
            if block.kind in ("text", "heading"):
                lines[start:stop] = [self._inline(written)]
            elif block.kind == "$$":
                head, _, _ = written.rpartition("$$")
                margin = _margin(written.partition("$$")[0])
                lines[start:stop] = [f"{head}{self._tag(block, margin)}$$"]
            elif block.kind in UNSEEN:
                del lines[start:stop]
            else:  # a directive, which may stand in a list or a quotation
                opening = written.partition(block.marker)[0]
                margin = _margin(opening)
                plain = opening + self._directive(block).replace("\n", f"\n{margin}")
                before = [margin] * bool(start and lines[start - 1].strip())
                after = [margin] * bool("".join(lines[stop : stop + 1]).strip())
                lines[start:stop] = [*before, plain, *after]
        return "\n".join(lines).strip()

    def references(self, texts: list[str]) -> str:
        """Return a section that lists the works that the texts cite, if any."""
        cited = [r[2] for text in texts for r in roles(text) if r[0].startswith("cite")]
        keys = {key for target in cited for key in _keys(target)}
        return f"## References\n\n{self._bibliography.references(keys)}" if keys else ""

    def _tag(self, equation: Block, margin: str = "") -> str:
        number = self._names.numbers.get(equation.label)
        return f"\\tag{{{number[1:-1]}}}\n{margin}" if number else ""

    def _directive(self, block: Block) -> str:
        kind, title = block.kind, self._inline(block.title)
        if kind == "math":
            formula = f"{block.title}\n{block.body}".strip()
            return f"$$\n{formula}\n{self._tag(block)}$$"
        if kind == "raw":
            return block.body * (title == "html")
        if kind in LISTINGS or kind == "eval-rst":
            return f"````{title}\n{block.body}\n````"
        body = self.markdown(block.body)
        name = self._names.numbers.get(key_of(block, self._page), "")
        lead = f"**{name}.** " * bool(name)
        if kind in UNTITLED:
            title, body = "", f"{title}\n{body}".strip()
        heading = f"{name} ({title})" if name and title else name or title
        heading = heading or kind.removeprefix("prf:").replace("-", " ").capitalize()
        match kind:
            case "figure" | "image":
                image = self._image(block.options.get("alt", ""), block.title)
                return f"{image}\n\n{lead}{body}".strip()
            case "table" | "list-table":
                return f"{lead}{title}\n\n{body}".strip()
            case "div" | "only":
                return body
            case "exercise":
                marks = exercise_marks(block.classes)
                return f"### {heading}\n\n" + f"*{marks}*\n\n" * bool(marks) + body
            case "solution-start":
                return f"#### Solution to {self._number(title)}\n\n{body}".strip()
            case "side-trip":
                return f"---\n\n**Side trip: {title}** (optional)"
            case "side-trip-end":
                return "*End of the side trip.*\n\n---"
            case "prf:proof":
                return f"*Proof.* {body}\n\n∎"
            case "hint" | "dropdown" | "toggle" | "solution":
                return f"<details><summary>{heading}</summary>\n\n{body}\n\n</details>"
        return f"---\n\n**{heading}**\n\n{body}\n\n---"

    def _inline(self, text: str) -> str:
        parts, done, in_site_link = [], 0, False
        for start, end, token in spans(text):
            plain = text[start:end]
            if token.type == "myst_role":
                plain = self._role(token)
            elif token.type == "image":
                plain = self._image(token.content, str(token.attrs["src"]))
            elif token.type == "link_open":
                shown, bracket, rest = plain[1:].rpartition("](")
                shown = self._inline(shown)
                if bracket and not _OUTSIDE.match(str(token.attrs["href"])):
                    plain = shown or rest[:-1]  # a download is far from the site
                elif bracket:
                    plain = f"[{shown}]({rest}"
            elif re.match(r'<a href="(?![a-z]+:)', plain):
                plain, in_site_link = "", True
            elif plain == "</a>" and in_site_link:
                plain, in_site_link = "", False
            parts += [text[done:start], plain]
            done = end
        return "".join(parts) + text[done:]

    def _image(self, alt: str, address: str) -> str:
        """Put the picture itself in the notebook, unless a cell writes it."""
        folder = "" if address.startswith("/") else Path(self._page).parent
        path = self._root / folder / unquote(address).lstrip("/")
        # A run starts in an empty folder, so its code names only files that it writes.
        is_written = path.name in self._code or path.is_relative_to(
            self._root / SCRATCH
        )
        if not (_OUTSIDE.match(address) or is_written):
            if not path.is_file():
                raise ValueError(
                    f"there is no picture {path}. Correct its name, or have a cell "
                    "write it in the folder downloads."
                )
            content = base64.b64encode(path.read_bytes()).decode()
            address = f"data:{mimetypes.guess_type(path)[0]};base64,{content}"
        alt = re.sub(r"[][]", r"\\\g<0>", " ".join(alt.split()))
        return f"![{alt}]({address})"

    def _role(self, role: Token) -> str:
        kind, text, target = role_parts(role)
        if kind.startswith("cite"):
            in_brackets = kind in ("cite", "cite:p", "cite:ps")
            cited = [self._bibliography.citation(k, in_brackets) for k in _keys(target)]
            return f"({'; '.join(cited)})" if in_brackets else ", ".join(cited)
        match kind:
            case "download" | "code" | "file":
                return f"`{target}`"
            case "math":
                return f"${role.content}$"
            case "kbd" | "sub" | "sup":
                return f"<{kind}>{escape(role.content)}</{kind}>"
            case "doc":
                if not (title := self._names.titles.get(f"{Path(target).name}.html")):
                    raise ValueError(f"_toc.yml has no page {target}. Correct this.")
                return f"{text or title} (on the book's site)"
            case "ref" if text or target in self._names.titles:
                return text or f"“{self._names.titles[target]}”"
            case "eq" | "numref" | "prf:ref" | "ref":
                name = self._number(target)
                number = name.split()[-1]
                return text.replace("%s", number).replace("{number}", number) or name
        return text or target

    def _number(self, label: str) -> str:
        if label not in self._names.numbers:
            raise ValueError(
                f"nothing numbered has the label {label}. Correct it, or add it there."
            )
        return self._names.numbers[label]


def _margin(opening: str) -> str:
    """Return what starts the later lines of a list's item or a quotation."""
    return re.sub(r"[^>\t]", " ", opening)


def _keys(target: str) -> list[str]:
    return [key.strip() for key in target.split(",")]
