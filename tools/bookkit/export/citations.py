"""Write citations and references as plain Markdown."""

import re
from collections.abc import Iterable
from pathlib import Path

from pybtex.backends.markdown import Backend
from pybtex.database import parse_file
from pybtex.richtext import Text
from pybtex.style.formatting.plain import Style


class Bibliography:
    def __init__(self, path: Path) -> None:
        self._entries = parse_file(path, encoding="utf-8").entries
        # Made once: each search for a plugin by name reads every installed package.
        self._style, self._markdown = Style(), Backend()

    def citation(self, key: str, in_brackets: bool = False) -> str:
        if key not in self._entries:
            raise ValueError(f"references.bib has no {key}. Add it, or correct this.")
        entry = self._entries[key]
        *first, last = (
            str(Text.from_latex(" ".join(person.prelast_names + person.last_names)))
            for person in entry.persons.get("author") or entry.persons["editor"]
        )
        names = f"{', '.join(first)} and {last}" if first else last
        if len(first) >= 3:
            names = f"{first[0]} et al."
        year = entry.fields["year"]
        return f"{names}, {year}" if in_brackets else f"{names} ({year})"

    def references(self, keys: Iterable[str]) -> str:
        """Return a list in the style of the site's bibliography."""
        entries = self._style.format_entries([self._entries[k] for k in sorted(keys)])
        lines = (entry.text.render(self._markdown).split() for entry in entries)
        listed = "\n".join(f"- {' '.join(words)}" for words in lines)
        return re.sub(r"\\([.()-])", r"\1", listed)  # these need no escape
