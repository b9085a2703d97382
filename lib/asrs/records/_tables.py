"""Find the headings and the rows in a CSV file, a workbook or a DataFrame."""

import csv
import io
import os
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from asrs.records._advice import MissingRecordError, RecordError
from asrs.records._text import decode, fold

_MOST_BYTES, _MOST_ORDERS, _MOST_TITLE_ROWS = 20_000_000, 100_000, 100
_ROWS_OF_A_SHEET = 2**20
_LIKE_A_DATE = re.compile(r"\s*(\d+[-/.年]\w+[-/.月]\d+|\d{8}\b|\w+ \w+,? \d{4})")

Row = tuple[int, Sequence[Any]]  # its line, and its entries


class Table(NamedTuple):
    headings: Sequence[Any]
    rows: list[Row]


def load(
    source: Any, columns: list[str], words: set[str], encoding: str | None
) -> Table:
    """Return the table that has these columns. Its text should hold these words."""
    if isinstance(source, str) and "\n" in source:
        raise RecordError("Give a file's name, or io.StringIO(text) for the text.")
    if isinstance(source, str | os.PathLike):
        try:
            with open(os.path.expanduser(source), "rb") as file:
                return load(file, columns, words, encoding)
        except FileNotFoundError as error:
            raise MissingRecordError(*error.args, error.filename) from None
    if hasattr(source, "itertuples"):
        return _from_frame(source, columns)
    if not hasattr(source, "read"):
        raise TypeError(f"Give a file, its name or a DataFrame, not {type(source)}.")
    data = source.read(_MOST_BYTES + 1)
    _check_size(size=len(data))
    if isinstance(data, str):
        return _from_csv(data, columns)
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        return _from_workbook(data, columns)
    return _from_csv(
        data.decode(encoding) if encoding else decode(data, words), columns
    )


def _check_size(size: int, orders: int = 0) -> None:
    if orders > _MOST_ORDERS:
        raise RecordError(f"The record is over the limit of {_MOST_ORDERS:,} orders.")
    if size > _MOST_BYTES:
        raise RecordError(
            f"The record is over the limit of {_MOST_BYTES // 10**6} MB, or would be "
            "once unpacked. Save only the rows and columns that you need, as CSV."
        )


def _table(headings: Sequence[Any], rows: Iterable[Row]) -> Table:
    table = Table(headings, [])
    for line, entries in rows:
        if any(map(fold, entries)):
            table.rows.append((line, entries))
            # In a CSV file, even an empty entry would take a byte.
            _check_size(len(table.rows) * len(headings), len(table.rows))
    return table


def _reach_headings(rows: Iterable[Any], columns: list[str], seen: list[Any]) -> bool:
    """Move rows into `seen`, until the last of them holds the headings."""
    for row in islice(rows, _MOST_TITLE_ROWS + 1):
        seen.append(row)
        if all(list(map(fold, row)).count(column) == 1 for column in columns):
            return True
    return False


def _no_headings(attempts: list[list[Any]], columns: list[str]) -> RecordError:
    tops = [[list(map(fold, row)) for row in seen] for seen in attempts]
    tables = [top[k:] for top in tops for k in range(len(top))] or [[[]]]
    nearest, *below = max(
        tables, key=lambda rows: (len({*rows[0]} & {*columns}), sum(map(bool, rows[0])))
    )
    entries = (pair for row in below for pair in zip(nearest, row, strict=False))
    dated = list(dict.fromkeys(name for name, e in entries if _LIKE_A_DATE.match(e)))
    shown = str(list(filter(None, nearest)))
    return RecordError(
        f"Need a row with the headings {' and '.join(map(repr, columns))}, once each. "
        + f"There seem to be dates under {str(dated):.2000}. " * bool(dated)
        + f"The nearest is {shown:.2000}{'...' * (len(shown) > 2000)}. Name your own "
        "columns with ordered= and delivered=, and give encoding= if the letters look "
        "wrong."
    )


def _from_csv(text: str, columns: list[str]) -> Table:
    text = text.replace("\ufeff", "").rstrip("\x1a")
    # csv.Sniffer is misled by titles, so try each separator until the headings appear.
    attempts: list[list[Any]] = []
    for separator in [*re.findall(r'(?i)\A"?sep=([^\r\n" ])', text), *",;\t|"]:
        tidy = re.sub(rf'" +(?=[\r\n{re.escape(separator)}]|\Z)', '"', text)
        lines = io.StringIO(tidy, newline=None)
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        attempts.append([])
        with suppress(csv.Error):
            if _reach_headings(reader, columns, attempts[-1]):
                rows = _csv_rows(lines, separator, reader.line_num)
                return _table(attempts[-1][-1], rows)
    raise _no_headings(attempts, columns)


def _csv_rows(lines: Iterable[str], separator: str, above: int) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    line = above + 1
    try:
        for row in reader:
            for parts in (e.split(separator) for e in row if "\n" in e):
                if len(parts) >= max(len(row), 2) and any(
                    map(_LIKE_A_DATE.match, parts)
                ):
                    raise csv.Error("they enclose another order, as ditto marks would")
            yield line, row
            line = above + reader.line_num + 1
    except csv.Error as error:
        advice = f"Check the quotation marks on line {line}: {error}."
        raise RecordError(advice) from None


def _from_workbook(data: bytes, columns: list[str]) -> Table:
    try:
        from openpyxl import load_workbook

        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
        _check_size(sum(member.file_size for member in members))
        with warnings.catch_warnings(action="ignore"):  # about styles that it drops
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return _from_sheets(book.worksheets, columns)
    except ImportError as error:
        raise ImportError("A workbook needs `pip install openpyxl`.") from error
    except (RecordError, MemoryError):
        raise
    except Exception as error:  # openpyxl fails in many ways on a damaged file
        raise RecordError(
            "This is an archive, or a workbook that is old, locked or damaged. "
            "Save the sheet as CSV or as .xlsx."
        ) from error


def _from_sheets(sheets: Any, columns: list[str]) -> Table:
    attempts: list[list[Any]] = [[] for _ in sheets]
    found = []
    for sheet, seen in zip(sheets, attempts, strict=True):
        sheet.reset_dimensions()  # some programs state too few rows
        if _reach_headings(sheet.values, columns, seen):
            found.append((sheet, seen[-1], len(seen) + 1))
    if not found:
        raise _no_headings(attempts, columns)
    if len(found) > 1:
        raise RecordError(
            f"The sheets {[sheet.title for sheet, _, _ in found]} all hold orders. "
            "Save one alone, or pass pandas.read_excel(file, sheet_name=...)."
        )
    sheet, headings, first = found[0]
    width = max(k for k, heading in enumerate(headings, 1) if fold(heading))
    rows = sheet.iter_rows(min_row=first, max_col=width, values_only=True)
    return _table(headings[:width], enumerate(islice(rows, _ROWS_OF_A_SHEET), first))


def _from_frame(frame: Any, columns: list[str]) -> Table:
    """Number the rows as they would be in a file, below one line of headings."""
    _check_size(frame.size, len(frame))
    headings = list(frame.columns)
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    if not _reach_headings([headings], columns, []):
        raise _no_headings([[headings, *rows[:_MOST_TITLE_ROWS]]], columns)
    return _table(headings, enumerate(rows, 2))
