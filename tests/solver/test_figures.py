"""The plots, and the explorers' live form, without a browser."""

from itertools import combinations

import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
import pytest
from helpers import assert_close, warehouse
from matplotlib.figure import Figure

import asrs
from asrs import explorers, plots
from asrs.explorers._mechanism import Control, Explorer
from asrs.explorers._partitions import PARTITIONS, draw_blocks

plt.switch_backend("agg")
RACK = asrs.Rack(
    columns=6,
    levels=5,
    slot_width=1,
    slot_height=1,
    horizontal_speed=1,
    vertical_speed=1,
)


def test_a_diagram_shows_every_rate_and_no_labels_overlap():
    w = warehouse(2, 3, 0.7, 2)
    chain = asrs.aggregation2.chain(w, 4)
    axes = plots.state_diagram(chain, lambda s: (1.4 * s[0], 1.6 * s[1]), warehouse=w)
    labels = [text.get_text() for text in axes.texts]
    assert len(labels) == len(chain.states) + (chain.generator > 0).sum()
    assert labels.count("λ") == 5 and {"4μ/5", "μ/5", "μ"} <= set(labels)
    axes.figure.canvas.draw()
    boxes = [text.get_window_extent() for text in axes.texts]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_a_diagram_puts_each_state_where_it_is_told():
    chain = asrs.markov.Chain("ab", [[-1, 1], [3, -3]])
    axes = plots.state_diagram(chain, {"a": (0, 0), "b": (2, 1)}.get)
    places = {text.get_text(): text.get_position() for text in axes.texts}
    assert_close([places["a"], places["b"]], [(0, 0), (2, 1)])
    assert set(places) == {"a", "b", "1", "3"}


def cells(axes):
    """Return what a mesh shows, by the (x, y) of each cell's centre."""
    mesh = axes.collections[0]
    corners = mesh.get_coordinates()
    centres = ((corners[:-1, :-1] + corners[1:, 1:]) / 2).reshape(-1, 2).tolist()
    return dict(zip(map(tuple, centres), mesh.get_array().ravel(), strict=True))


def test_curves_start_at_slot_1():
    axes = Figure().subplots()
    plots.slot_curves(axes, {"a": [0.9, 0.5, 0.2], "b": [0.3]})
    assert {line.get_label(): line.get_xydata().tolist() for line in axes.lines} == {
        "a": [[1, 0.9], [2, 0.5], [3, 0.2]],
        "b": [[1, 0.3]],
    }


def test_racks_show_each_slot_in_its_row():
    axes = Figure().subplots()
    plots.racks(axes, {"before": [1, 0], "after": [1, 2]})
    assert cells(axes) == {(1, 0): 1, (2, 0): 0, (1, 1): 1, (2, 1): 2}
    marks = {text.get_position(): text.get_text() for text in axes.texts}
    assert marks == {(1, 0): "1", (2, 0): "0", (1, 1): "1", (2, 1): "+"}
    assert [label.get_text() for label in axes.get_yticklabels()] == ["before", "after"]


def test_a_history_shows_the_rack_after_each_event():
    axes, w = Figure().subplots(), warehouse(2, 3, 1)
    plots.history(axes, w, 20, seed=3)
    log, expected = asrs.simulate(w, events=20, seed=3).log, {}
    for event, slot in np.ndindex(21, 5):
        past = log[(log["event"] <= event) & (log["slot"] == slot)]
        is_new = event > 0 and event in past["event"][past["change"] > 0]
        expected[event, slot + 1] = past["change"].sum() + is_new
    assert cells(axes) == expected


def test_a_heat_map_puts_each_value_at_its_slot():
    axes = Figure().subplots()
    plots.heat_map(axes, RACK, RACK.slot_times(), "seconds")
    (image,) = axes.images
    assert image.origin == "lower" and list(image.get_extent()) == [0, 6, 0, 5]
    assert_close(image.get_array(), 2 * np.indices((5, 6)).max(axis=0) + 1)


def test_a_sweep_points_from_the_states_that_really_flow_in():
    w, line = warehouse(3, 4, 1), {(4, g): 2 for g in range(3)}
    chain, done = asrs.aggregation2.chain(w, 5), {}
    for step in range(1, 16):
        plots.sweep(axes := Figure().subplots(), w, 5, step)
        arrows = [text for text in axes.texts if not text.get_text()]
        (state,) = {arrow.xy for arrow in arrows}
        inflow = chain.generator.toarray()[:, chain.states.index(state)]
        sources = {chain.states[k] for k in np.flatnonzero(inflow > 0)}
        assert {arrow.xyann for arrow in arrows} == sources <= set(done | line)
        done[state] = 1
        assert {xy: v for xy, v in cells(axes).items() if v} == done | line


def test_a_crowded_diagram_warns():
    chain = asrs.aggregation2.chain(warehouse(2, 3, 1), 4)
    with pytest.warns(UserWarning, match="overlap"):
        plots.state_diagram(chain, lambda s: (0.65 * s[0], 0.4 * s[1]))


def test_text_in_a_table_stays_text():
    markdown = plots.table(["a|b"], [["<b>*x*</b>"], [-1e-9]])._repr_markdown_()
    assert markdown.splitlines() == [
        r"| a\|b |",
        "| :-- |",
        r"| &lt;b&gt;\*x\*&lt;/b&gt; |",
        "| 0.0000 |",
    ]


def test_a_table_prints_as_aligned_text():
    table = plots.table(["item", "share"], [["a|b", 0.5], ["<pallets>", 12.0]], 2)
    assert str(table).splitlines() == [
        "item       share",
        "a|b         0.50",
        "<pallets>  12.00",
    ]


@pytest.mark.parametrize("name", [n for n in explorers.__all__ if "live" not in n])
def test_every_box_redraws_or_shows_the_librarys_message(name):
    explorer = getattr(explorers, name)(*[RACK] * (name == "travel"))
    *rows, message, picture = explorer._live().children
    start = picture.value
    for box in (row.children[0] for row in rows):
        if isinstance(box, ipywidgets.Text):
            good, box.value = box.value, "<i>"
            assert f">{box.description} must be a number" in message.value
            assert "<i>" not in message.value
            box.value = good
            assert "alert" not in message.value and picture.value == start
    boxes = {row.children[0].description: row.children[0] for row in rows}
    boxes["reorder point r"].value = str(int(boxes["reorder point r"].value) - 1)
    assert "alert" not in message.value and picture.value != start


def test_a_live_slider_fills_its_box_and_follows_the_rack():
    _, slot, r, q, *_, message, _ = explorers.lumping()._live().children
    box, slider = slot.children
    slider.value = 3
    assert box.value == "4" and message.value.startswith("Not lumpable")
    q.children[0].value = "6"
    assert slider.max == 7 and message.value.startswith("Lumpable: 256 racks")
    r.children[0].value = "6"
    assert "reorder point r (6) must be less than order quantity q" in message.value
    assert "asrs" not in message.value
    q.children[0].value = "20"
    assert ">this figure is limited to 16 slots, and this needs 26<" in message.value


@pytest.mark.parametrize("partition", PARTITIONS)
def test_every_rack_of_five_slots_is_drawn_large_and_apart(partition):
    figure = Figure(figsize=(6, 2.8), layout="constrained")
    draw_blocks(axes := figure.subplots(), warehouse(2, 3, 1), PARTITIONS[partition], 3)
    figure.draw_without_rendering()
    slots = [path.get_extents() for path in axes.collections[0].get_paths()]
    assert len(slots) == 5 * 2**5
    assert not any(a.fully_overlaps(b.padded(-0.01)) for a, b in combinations(slots, 2))
    assert slots[0].transformed(axes.transData).width > figure.bbox.width / 50


def test_the_static_form_states_what_its_controls_cannot_change():
    moved = Control("r", "reorder point r", 1, [1])
    fixed = Control("q", "order quantity q", 3), Control("seed", "seed", 4)
    page = Explorer("Nothing.", lambda figure, **_: "", moved, *fixed)._static()
    assert ">Throughout: q = 3, seed = 4<" in page.replace("\xa0", " ")
