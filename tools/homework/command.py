"""Write numbered homework sheets for the four lectures, and a key for each set."""

import argparse
import os
import re
import sys
import textwrap
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from homework.pages import key_page, sheets_page, student_page
from homework.sets import MOST_SHEETS, SETS

_NO_PROTECTION = (
    "The seed is no protection: all seeds deal from the same problems, and anyone with "
    "this program can make their keys. Marks that count need supervised work."
)


def main(arguments: Sequence[str] | None = None) -> None:
    options = _parser().parse_args(arguments)
    count, seed, folder = options.count, options.seed, options.folder
    pages = {}
    for homework in SETS:
        sheets = homework.deal(count, seed)
        if options.separate:
            for number, sheet in enumerate(sheets, start=1):
                name = f"homework-{homework.number}-sheet-{number:03}.html"
                page = student_page(homework, number, sheet)
                pages[f"sheets-{homework.number}/{name}"] = page
        else:
            pages[f"sheets-{homework.number}.html"] = sheets_page(homework, sheets)
        pages[f"key-{homework.number}.html"] = key_page(homework, sheets, seed)
    try:
        _write_all_or_none(folder, pages)
    except OSError as error:
        sys.exit(
            f"homework: nothing was written to {folder}: {error.strerror or error}"
        )
    plural = "" if count == 1 else "s"
    if options.separate:
        written = f"the folders sheets-1 to sheets-{len(SETS)}"
        advice = f"{count} file{plural}. Send one to each student."
    else:
        written = f"sheets-1.html to sheets-{len(SETS)}.html"
        advice = f"{count} page{plural}. Print them from a browser."
    print(f"Wrote {written}, and a key for each, in {folder}.\nEach has {advice}")
    print(textwrap.fill(_NO_PROTECTION, 80))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="homework", description=__doc__, epilog=_NO_PROTECTION
    )
    parser.add_argument(
        "--count",
        type=_count,
        required=True,
        help=f"sheets in each set, from 1 to {MOST_SHEETS}",
    )
    parser.add_argument(
        "--seed",
        type=_whole_number,
        required=True,
        help="a whole number; the same seed gives the same sheets",
    )
    parser.add_argument(
        "--folder",
        type=_folder,
        default="homework",
        help="where to write; nothing in it is overwritten (default: homework)",
    )
    parser.add_argument(
        "--separate",
        action="store_true",
        help="write each student's sheet as a file of its own, to hand out online",
    )
    return parser


def _whole_number(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,12}", text):
        raise argparse.ArgumentTypeError(
            f"must be a whole number of 1 to 12 digits, with no sign, not {text[:30]!r}"
        )
    return int(text)


def _count(text: str) -> int:
    count = _whole_number(text)
    if count == 0:
        raise argparse.ArgumentTypeError("must be at least 1")
    if count > MOST_SHEETS:
        raise argparse.ArgumentTypeError(
            f"must be at most {MOST_SHEETS}, not {count}: beyond that, sheets repeat"
        )
    return count


def _folder(text: str) -> Path:
    if not text:
        raise argparse.ArgumentTypeError("must not be empty")
    folder = os.path.expanduser(text)  # make passes ~ on as it is
    if os.path.realpath(folder) == os.path.realpath(Path(__file__).parent):
        raise argparse.ArgumentTypeError(
            f"{text} holds this program; name another folder"
        )
    return Path(folder)


def _write_all_or_none(folder: Path, pages: dict[str, str]) -> None:
    if os.path.lexists(folder) and not folder.is_dir():
        raise NotADirectoryError("it is not a folder")
    # A set's folder must be new too, so that it holds nothing but this run's sheets.
    entries = {Path(name).parts[0] for name in pages}
    if taken := [name for name in entries if os.path.lexists(folder / name)]:
        raise FileExistsError(
            f"it already has {', '.join(sorted(taken))}. "
            "Move or delete what is there, or name another folder."
        )
    folder.mkdir(parents=True, exist_ok=True)
    made, written = [], []
    try:
        for name in entries - pages.keys():
            (folder / name).mkdir()
            made.append(folder / name)
        for name, page in pages.items():
            with (folder / name).open("xb") as file:
                written.append(folder / name)
                file.write(page.encode())
    except BaseException:
        for path in written:
            with suppress(OSError):
                path.unlink()
        for path in made:
            with suppress(OSError):
                path.rmdir()
        raise
