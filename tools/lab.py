"""Fill a folder with plain notebooks, keeping any file already there."""

import sys
from pathlib import Path

import nbformat

from bookkit.export.notebooks import Book


def main(folder: Path) -> None:
    book = Book(Path(__file__).parents[1])
    paths = {page: folder / book.file_name(page) for page in book.pages}
    book.run([page for page, path in paths.items() if not path.exists()])
    folder.mkdir(exist_ok=True)
    for page, path in paths.items():
        if path.exists():
            print(f"kept {path}; delete it for a new copy")
        else:
            nbformat.write(book.plain(page), path)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
