"""Find the MyST in a text with MyST's own parser, and say where each piece stands."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from docutils.parsers.rst.directives.misc import TestDirective as AnyDirective
from markdown_it import rules_inline
from markdown_it.parser_inline import RuleFuncInlineType
from markdown_it.renderer import RendererHTML
from markdown_it.token import Token
from mdit_py_plugins.myst_role.index import myst_role
from myst_parser.config.main import MdParserConfig
from myst_parser.parsers.directives import parse_directive_text
from myst_parser.parsers.mdit import create_md_parser

EXTENSIONS = {"colon_fence", "dollarmath", "deflist"}  # as in _config.yml
LISTINGS = {"code", "code-block", "sourcecode"}
_NOT_MARKDOWN = LISTINGS | {"text", "$$", "math", "raw", "eval-rst"}


@dataclass(frozen=True)
class Block:
    """A directive, or else "text", a "heading", a "target", a "comment" or "$$"."""

    kind: str
    lines: range
    title: str = ""
    body: str = ""
    options: dict[str, str] = field(default_factory=dict)
    marker: str = ""  # a directive's fence, or the signs that start a heading
    is_garbled: bool = False  # its options could not be read

    @property
    def label(self) -> str:
        return self.options.get("label") or self.options.get("name", "")

    @property
    def classes(self) -> list[str]:
        return self.options.get("class", "").split()


class Span(NamedTuple):
    """A role, link, image or HTML tag: `text[start:end]`, and its first token."""

    start: int
    end: int
    token: Token


@cache
def blocks(text: str) -> tuple[Block, ...]:
    """Return the blocks of a text, without those inside its directives."""
    found: dict[int, Block] = {}  # by first line, since a table's cells share one
    tokens = _PARSER.parse(text)
    for token, following in zip(tokens, [*tokens[1:], None], strict=False):
        if token.map and (block := _block(token, following, range(*token.map))):
            found.setdefault(block.lines.start, block)
    return tuple(found.values())


def all_blocks(text: str) -> Iterator[Block]:
    """Yield the blocks of a text, each directive followed by those inside it."""
    for block in blocks(text):
        yield block
        if block.kind not in _NOT_MARKDOWN:
            yield from all_blocks(block.body)


def spans(text: str) -> list[Span]:
    """Return the spans of a paragraph in order, without those inside a link."""
    found: list[Span] = []
    _PARSER.inline.parse(text, _PARSER, {"spans": found, "text": text}, [])
    return found


def roles(text: str) -> Iterator[tuple[str, str, str]]:
    """Yield the kind, the shown text and the target of every role in a text."""
    for block in all_blocks(text):
        for span in spans(block.body if block.kind == "text" else block.title):
            if span.token.type == "myst_role":
                yield role_parts(span.token)


def role_parts(role: Token) -> tuple[str, str, str]:
    shown, bracket, target = role.content.rpartition("<")
    if bracket and target.endswith(">"):
        return role.meta["name"], shown.strip(), target[:-1]
    return role.meta["name"], "", role.content


def _block(token: Token, following: Token | None, lines: range) -> Block | None:
    info = token.info.strip()
    match token.type:
        case "fence" | "colon_fence" if info.startswith("{"):
            kind, _, title = info[1:].partition("}")
            # Else a directive that opens another would pass for its options.
            content = "\n" * token.content.startswith(":::") + token.content
            parsed = parse_directive_text(AnyDirective, "", content)
            body = "\n".join(parsed.body).strip("\n")
            options, is_garbled = parsed.options, bool(parsed.warnings)
            return Block(
                kind, lines, title.strip(), body, options, token.markup, is_garbled
            )
        case "colon_fence":
            return Block("div", lines, body=token.content, marker=token.markup)
        case "math_block" | "math_block_label":
            return Block("$$", lines, body=token.content, options={"label": info})
        case "heading_open" if following:
            level = int(token.tag[1])
            return Block("heading", lines, following.content, marker="#" * level)
        case "myst_target":
            return Block("target", lines, options={"label": token.content})
        case "myst_line_comment" | "myst_block_break":
            return Block("comment", lines)
        case "inline" | "html_block":
            return Block("text", lines, body=token.content)
    return None


def _placed(rule: RuleFuncInlineType) -> RuleFuncInlineType:
    """Have a rule note where it matched, which the parser's tokens do not say."""

    def placing(state: rules_inline.StateInline, silent: bool) -> bool:
        start, count = state.pos, len(state.tokens) + bool(state.pending)
        is_match = rule(state, silent)
        if is_match and not silent and state.env.get("text") == state.src:
            found = state.env["spans"]
            found[:] = [span for span in found if span.start < start]
            found.append(Span(start, state.pos, state.tokens[count]))
        return is_match

    return placing


_PARSER = create_md_parser(MdParserConfig(enable_extensions=EXTENSIONS), RendererHTML)
_PARSER.inline.ruler.at("myst_role", _placed(myst_role))
for _name in "link", "image", "html_inline":
    _PARSER.inline.ruler.at(_name, _placed(getattr(rules_inline, _name)))
