"""Quick questions and checks: marking, authors' errors, and what a cell gives away."""

import json
import math
import pickle
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from marking_cases import CASES, CHOICE, COUNT, MEAN, SHARE, SLOT, STOCK, TRIP

from asrs import practice
from asrs.practice._marking import mark, mark_step


def test_every_entry_gets_its_verdict():
    marked = [(entry[:40], mark(question, entry)[0]) for question, entry, _ in CASES]
    assert marked == [(entry[:40], verdict) for _, entry, verdict in CASES]


def test_an_entry_with_two_meanings_is_told_how_it_was_read():
    assert mark(COUNT.content, "1,024")[1] == "Right. Your entry was read as 1024."
    assert mark(MEAN.content, "1,024")[1] == "Right. Your entry was read as 1.024."
    assert "read as 1.000 and as 1000." in mark(MEAN.content, "1,000")[1]
    assert mark(SHARE.content, "0,750")[1] == "Right."
    assert mark(SLOT.content, "0·617")[1] == "Right. Your entry was read as 0.617."
    assert "read as 37/60 = 0.617." in mark(SLOT.content, "37/60 (0.617)")[1]
    assert "read as 1/2 = 0.5 and as 1/2*(0.5)." in mark(SLOT.content, "1/2 (0.5)")[1]


@pytest.mark.parametrize(
    ("question", "entry", "words"),
    [
        (SHARE, "0.333", "Not yet. A third."),
        (SHARE, "1/2(3)", "Your entry comes to 1.5."),
        (SHARE, "9^9^9", "too large"),
        (SHARE, "0.75 s", "Give the number alone"),
        (SHARE, "0.1", "Not yet. See the hint or the text above."),
        (SLOT, "61.7", "looks like a percentage"),
        (TRIP, "27.5 min", "Not yet. Give the answer in seconds."),
        (STOCK, "7", "Not yet. Check your steps below"),
        (CHOICE, "c", "The options have changed"),
    ],
)
def test_a_reply_says_what_to_do_next(question, entry, words):
    assert words in mark(question.content, entry)[1]


def test_a_step_has_its_own_digits_and_unit():
    first, second = STOCK.content["steps"]
    assert mark_step(first, "8/35") == ("right", "Right. Go on from here.")
    assert "in this step, or before it" in mark_step(first, "0.5")[1]
    verdicts = [mark_step(second, e)[0] for e in ("2.04 h", "2 min", "2 pallets")]
    assert verdicts == ["right", "unit", "unit"]


def test_released_seals_open_and_gain_the_unit_in_their_text():
    path = Path(__file__).parents[1] / "released" / "released_seals.json"
    questions = [practice.sealed(seal) for seal in json.loads(path.read_text())]
    numbers = [question.content for question in questions if not question.options]
    right = ["2μ/3", "5*2^4 arrows", "0.316 per hour", "27.5 s"]
    other_unit = ["2/(3μ)", "80 s", "0.316 per day", "27.5 min"]
    for question, *entries in zip(numbers, right, other_unit, strict=True):
        assert [mark(question, entry)[0] for entry in entries] == ["right", "unit"]
    (choice,) = [question for question in questions if question.options]
    assert [mark(choice.content, o)[0] for o in choice.options].count("right") == 1


def test_a_question_pickled_without_its_units_gains_them():
    old = practice.number("How long, in seconds?", 2)
    del old.content["units"], old.content["unit_advice"]
    assert mark(pickle.loads(pickle.dumps(old)).content, "2 s")[0] == "right"


@given(st.floats(0.6, 1e7), st.sampled_from([-1, 1]), st.integers(0, 4))
def test_a_rounded_answer_is_right_however_it_is_written(size, sign, digits):
    answer = sign * size
    question = practice.number("What?", answer, digits).content
    plain, grouped = f"{answer:.{digits}f}", f"{answer:,.{digits}f}"
    for entry in plain, plain.replace(".", ","), grouped, grouped.replace(",", " "):
        assert mark(question, entry)[0] == "right"
    assert mark(question, f"{answer + 2 / 10**digits:.{digits}f}")[0] != "right"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"answer": math.nan}, "answer must be finite"),
        ({"answer": "0.75"}, "answer must be a number"),
        ({"answer": 0.0002}, "rounds to 0"),
        ({"answer": 1e10}, "over 12 figures"),
        ({"digits": -1}, "digits must be at least 0"),
        ({"question": " "}, "question is empty"),
        ({"mistakes": {0.7503: "No."}}, "cannot be told from the answer"),
        ({"answer": 0.7496, "mistakes": {0.7504: "No."}}, "told from the answer"),
        ({"mistakes": {0.5: "No.", 0.5001: "Nor."}}, "cannot be told from the mistake"),
        ({"mistakes": {math.nan: "No."}}, "a mistake must be finite"),
        ({"mistakes": {0.5: ""}}, "is empty"),
        ({"mistakes": [0.5]}, "mistakes must be a dict"),
        ({"unit": " "}, "unit is empty"),
        ({"unit": 60}, "unit must be text"),
        ({"steps": [0.5]}, "steps must be a dict"),
        ({"steps": {"Half?": "0.5"}}, "step 'Half.': answer must be a number"),
        ({"steps": {"Half?": (0.5, -1)}}, "step 'Half.': digits must be at least 0"),
        ({"steps": {"Tiny?": 0.0002}}, "step 'Tiny.': the answer 0.0002 rounds to 0"),
    ],
)
def test_a_faulty_number_question_is_refused(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        practice.number(**{"question": "What?", "answer": 0.75} | arguments)


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"a": "No."}, "'a' is given twice"),
        ({"b": "No.", "b ": "Nor."}, "'b' is given twice"),
        ({}, "needs a wrong option"),
        ({2: "No."}, "must be text"),
    ],
)
def test_a_faulty_choice_is_refused(wrong, message):
    with pytest.raises((TypeError, ValueError), match=message):
        practice.choice("Which?", right="a", because="So.", wrong=wrong)


def test_the_order_of_options_says_nothing_of_the_answer():
    def options(question, right):
        wrong = {option: "No." for option in "abc" if option != right}
        return practice.choice(question, right, "So.", wrong).options

    assert options("Which?", "a") == options("Which?", "b") == options("Which?", "c")
    places = Counter(options(f"Which, {k}?", "a").index("a") for k in range(900))
    assert all(250 < places[place] < 350 for place in range(3))


@pytest.mark.parametrize("answer", [0.75, 3 / 16, 0.12345, 32, 0])
def test_the_stored_text_hides_the_answer_and_changes_with_it(answer):
    def stored(value, mistake=99):
        return repr(practice.number("What?", value, mistakes={mistake: "No."}))

    assert set(filter(str.isdigit, stored(answer))) == {"3"}  # the decimal places
    assert stored(answer - 1e-14) == stored(answer) == stored(answer + 1e-14)
    assert stored(answer + 0.001) != stored(answer) != stored(answer, mistake=98)


def test_the_stored_text_changes_with_the_unit_and_with_each_step():
    extras = [{}, {"unit": "s"}, {"unit": "min"}, {"steps": {"First?": 2}}]
    extras += [{"steps": {"First?": 3}}, {"steps": {"First?": (2, 1)}}]
    stored = {repr(practice.number("What?", 0.75, **extra)) for extra in extras}
    assert len(stored) == len(extras)


def test_a_sealed_question_is_the_same_question():
    assert mark(practice.sealed(SHARE.seal).content, "1/3") == mark(
        SHARE.content, "1/3"
    )
    for damaged in SHARE.seal[:-9], "", "e30=", None:
        with pytest.raises(ValueError, match="damaged"):
            practice.sealed(damaged)
