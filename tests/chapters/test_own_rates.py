"""Chapter 9 lets a reader change one line, and draws Fig. 6 for those rates."""

import ast

import matplotlib.pyplot as plt
import numpy as np
import pytest
from helpers import assert_close, warehouse
from the_book import BOOK

import asrs

CELLS = [c.source for c in BOOK.read("book/figure-6").cells if c.cell_type == "code"]
(LINE,) = [k for k, source in enumerate(CELLS) if "change this line" in source]
(DRAW,) = [k for k, source in enumerate(CELLS) if "figure_6, axes" in source]
(SAVE,) = [k for k, source in enumerate(CELLS) if "figure-6.csv" in source]


@pytest.mark.filterwarnings("ignore:.*non-interactive")
def test_the_figure_and_its_data_follow_the_readers_rates(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    with plt.rc_context():
        for k, source in enumerate(CELLS):
            if k <= DRAW or k == SAVE:
                exec("rates = [0.003, 2, 0.003]" if k == LINE else source, names)
    legend = [text.get_text() for text in names["axes"].get_legend().get_texts()]
    plt.close("all")
    assert legend == ["λ = 0.003", "λ = 2"]

    data = tmp_path / "downloads" / "figure-6.csv"
    assert data.read_text().splitlines()[0] == "slot,lambda=0.003,lambda=2"
    columns = np.loadtxt(data, delimiter=",", skiprows=1).T
    for rate, column in zip([0.003, 2], columns[1:], strict=True):
        assert_close(column, asrs.inventory_distribution(warehouse(100, 200, rate)))


def test_the_line_stands_alone_and_only_the_figure_and_its_files_depend_on_it():
    (statement,) = ast.parse(CELLS[LINE]).body
    assert [target.id for target in statement.targets] == ["rates"]
    for source in CELLS[DRAW + 1 : SAVE] + CELLS[SAVE + 1 :]:
        used = {getattr(node, "id", None) for node in ast.walk(ast.parse(source))}
        assert not used & {"rates", "curves", "figure_6"}, source
