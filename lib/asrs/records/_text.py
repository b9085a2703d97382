"""The text of a record: its encoding, and the differences that do not matter."""

import re
import unicodedata
from contextlib import suppress

_JAPANESE = re.compile(r"([A-Za-z]?)(?:[\u3040-\u9fff]+|[\uff66-\uff9f]{3,})([a-z]?)")


def fold(entry: object) -> str:
    """Drop the differences of capitals, spaces and full-width characters."""
    if isinstance(entry, float) and entry.is_integer():
        entry = int(entry)
    text = unicodedata.normalize("NFKC", "" if entry is None else str(entry))
    return " ".join(text.casefold().split())


def decode(data: bytes, words: set[str]) -> str:
    """Take the encoding in which our words are legible, and the rows are whole."""
    if b"\0" not in data:
        with suppress(UnicodeDecodeError):
            return data.decode("utf-8")
    # Western accents also pass for Japanese, but then they touch Latin letters.
    neighbours = _JAPANESE.findall(data.decode("cp932", "replace"))
    is_japanese = 2 * sum(map(any, neighbours)) < len(neighbours)
    legacy = ["cp932", "cp1252"] if is_japanese else ["cp1252", "cp932"]

    def merits(text: str) -> tuple[int, int, int]:
        # In Shift-JIS, the byte of a bar may be the second half of a character.
        bars = [line.count("|") for line in text.splitlines() if "|" in line]
        return (
            sum(map(fold(text[:100_000]).__contains__, words)),
            -text.count("\ufffd") - text.count("\uf8f0"),  # bytes with no meaning
            -len(set(bars)),
        )

    names = ["utf-8", *legacy, "utf-16-le", "utf-16-be"]
    return max((data.decode(name, "replace") for name in names), key=merits)
