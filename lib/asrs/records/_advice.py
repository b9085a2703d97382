"""Refusals whose cause is in the user's file, where a traceback would not help."""

from asrs._support.checks import Refusal


class RecordError(Refusal):
    pass


class MissingRecordError(FileNotFoundError):
    def _render_traceback_(self) -> list[str]:
        return [f"There is no file {self.filename!r}. Check its name and its folder."]


def name_lines(lines: list[int]) -> str:
    """Name the first few of some lines of the record."""
    more = f" and {len(lines) - 10:,} more" * (len(lines) > 10)
    return f"line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:10]))}{more}"
