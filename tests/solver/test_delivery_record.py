"""asrs.records.lead_times reads records as people save them, and never guesses."""

import ast
import io
import re
import subprocess
import sys
from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asrs.records import lead_times

HEADER, EARLY, LATE = "ordered,delivered\n", "2025-03-03 09:00", "2025-03-04 10:30"
ROW = f"{EARLY},{LATE}\n"


def hours(record, **options):
    file = io.BytesIO(record) if isinstance(record, bytes) else io.StringIO(record)
    return lead_times(file, **options).tolist()


def between(start, end, **options):
    (result,) = hours(f'{HEADER}"{start}","{end}"', **options)
    return result


def test_a_file_is_read_by_name_and_in_its_own_order(tmp_path):
    path = tmp_path / "orders.csv"
    path.write_text(f"{HEADER}{ROW}{EARLY},{EARLY}\n")
    assert lead_times(path).tolist() == lead_times(str(path)).tolist() == [25.5, 0]


@pytest.mark.parametrize(
    "record",
    [
        f"{HEADER}{EARLY},{LATE}\r\n,\n\n",
        f"ordered,delivered\r{EARLY},{LATE}\r",
        f'note,delivered,ordered\n"a,b",{LATE},{EARLY}',
        f'"unit\nprice",ordered,delivered\n"1\n2",{ROW}',
        f"ordered;delivered;price\n{EARLY};{LATE};1,5",
        f"ordered\tdelivered\n{EARLY}\t{LATE}",
        f"ordered|delivered\n{EARLY}|{LATE}",
        f"\ufeffsep=^\nordered^delivered\n{EARLY}^{LATE}",
        f'"Acme" orders; March, 2025\n\n{HEADER}{ROW}',
        f' Ordered , "DELIVERED" \n {EARLY}\xa0, "{LATE}" ',
        f"{HEADER}{EARLY},{LATE},",
        f"ordered,delivered,\n{ROW}",
        f"{HEADER}{ROW}{HEADER}",
    ],
)
def test_layouts(record):
    assert hours(record) == [25.5]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac-roman"]
)
def test_western_encodings(encoding):
    assert hours(f"note,{HEADER}Café Müller,{ROW}".encode(encoding)) == [25.5]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
def test_japanese_excel(encoding):
    rows = "2024年3月5日 9時30分,2024/3/6 9:00,完了\n2024/3/5 9:00,,キャンセル\n"
    names = {"ordered": "発注日", "delivered": "納品日"}
    record = f"発注一覧表\n発注日,納品日,状態\n{rows}".encode(encoding)
    assert hours(record, **names, leave_out={"状態": "キャンセル"}) == [23.5]
    assert hours(f"{HEADER}2024年3月5日,2024年3月7日".encode(encoding)) == [48]


def test_western_text_that_is_also_valid_shift_jis():
    record = f"status,{HEADER}ok,{ROW}annulée,{ROW}".encode("cp1252")
    assert record.decode("cp932")
    assert hours(record, leave_out={"status": "annulée"}) == [25.5]


def test_another_encoding_is_asked_for():
    record = f"заказ,delivered\n{ROW}".encode("cp1251")
    with pytest.raises(ValueError, match="encoding="):
        hours(record, ordered="заказ")
    assert hours(record, ordered="заказ", encoding="cp1251") == [25.5]


@pytest.mark.parametrize(
    "spelling",
    [
        "2024-03-15T21:30:00.000",
        "2024/3/15 21:30",
        "15.03.2024 21.30",
        "15. 3. 2024 21:30",
        "15/03/2024 21h30",
        "3/15/2024 9:30:00 PM",
        "3/15/24, 9:30\u202fp.m.",
        "15-Mar-2024 21:30",
        "15MAR2024 21:30",
        "Friday, March 15th, 2024 at 9:30pm",
        "Fri Mar 15 21:30:00 2024",
        "20240315T213000",
        "202403152130",
        "20240315 21:30",
        "2024年3月15日(金) 21時30分",
        "2024年3月15日 午後9:30",
        "２０２４／３／１５\u3000２１：３０",
    ],
)
def test_spellings(spelling):
    assert between("2024-03-15 00:00", spelling) == 21.5


@pytest.mark.parametrize("zone", ["+09:00", " +0900", "+09", " GMT+9", " UTC+09:00"])
def test_offsets_count(zone):
    assert between(f"2024-03-15 09:00{zone}", "2024-03-15T01:00Z") == 1


def test_offsets_behind_greenwich_count():
    for start in "T09:00-05:00", " 09:00:00-05:00", " 09:00 -0500", " 9:00 GMT-05:00":
        assert between(f"2024-03-15{start}", "2024-03-15 15:00 UTC") == 1


def test_a_change_of_the_clocks_counts_only_with_offsets():
    assert between("2025-03-29 12:00", "2025-03-30 12:00") == 24
    assert between("2025-03-29 12:00+01:00", "2025-03-30 12:00+02:00") == 23


@pytest.mark.parametrize(
    ("start", "end", "days"),
    [
        ("03/04/2025", "05/04/2025", {"DMY": 2, "MDY": 61}),
        ("24/03/05", "25/03/07", {"DMY": 731, "YMD": 367}),
        ("05-Mar-24", "06-Mar-24", {"DMY": 1, "YMD": 365}),
    ],
)
@pytest.mark.filterwarnings("ignore:Check the dates")
def test_an_ambiguous_order_is_asked_for(start, end, days):
    with pytest.raises(ValueError, match="Line 2 .* date_order=") as refusal:
        between(start, end)
    for order, expected in days.items():
        assert order in str(refusal.value)
        assert between(start, end, date_order=order) == 24 * expected


def test_a_negative_lead_time_does_not_settle_the_order():
    with pytest.raises(ValueError, match="date_order="):
        between("05/03/2025", "02/04/2025")


def test_a_day_that_does_not_exist_does_not_settle_the_order():
    with pytest.raises(ValueError, match="date_order="):
        between("28/02/25", "30/02/25")
    with pytest.raises(ValueError, match="past the end of its month"):
        between("28/02/25", "30/02/25", date_order="DMY")


def test_one_date_settles_the_order_if_the_lead_times_agree():
    record = f"{HEADER}03/04/2025,05/04/2025\n"
    assert hours(f"{record}13/04/2025,14/04/2025") == [48, 24]
    assert hours(f"{record}2025-04-01,2025-04-02", date_order="DMY") == [48, 24]
    with pytest.raises(ValueError, match="Line 2 .*: '04/13/2025' is not"):
        between("04/13/2025", "04/14/2025", date_order="DMY")
    with pytest.raises(ValueError, match="date_order="):
        hours(f"{HEADER}13/04/2025,14/04/2025\n04/13/2025,04/14/2025")


def test_two_digit_years_cross_the_century():
    assert between("12/31/99", "1/1/00") == 24


def test_a_format_reads_anything_else():
    dates = "2025-063 09:00 JST", "2025-064 10:30 JST"
    assert between(*dates, date_format="%Y-%j %H:%M JST") == 25.5


@pytest.mark.parametrize(
    "text",
    ["5-Mar", "3/5", "March 2024", "Mon March 2024", "9:00", "Tuesday", "3月5日"]
    + ["2024-13-01", "9999-12-31", "1900-01-01", "R6.3.5", "n/a", "########"]
    + ["2024-03-05 9", "2024-03-05 25:00", "2024-03-05 9:00 EST", "2024-03-05?"]
    + ["2024-03-05 9:00-10:00", pytest.param("x" + "1" * 100_000, id="very long")],
)
def test_no_part_of_a_date_is_made_up(text):
    with pytest.raises(ValueError, match="Line 2 .* is not a whole date"):
        between(text, text)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    st.datetimes(datetime(1990, 1, 1), datetime(2060, 1, 1)),
    st.integers(0, 100_000),
    st.sampled_from(["%d/%m/%Y", "%m/%d/%y", "%y.%m.%d", "%d-%b-%y", "%B %d, %Y"]),
    st.sampled_from(["%H:%M", "%I:%M:%S %p"]),
)
def test_the_answer_is_right_or_a_question(start, minutes, day, clock):
    dates = [f"{start + timedelta(minutes=t):{day} {clock}}" for t in (0, minutes)]
    try:
        assert between(*dates) == pytest.approx(minutes / 60)
    except ValueError as refusal:
        assert "date_order=" in str(refusal)


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ("", "Need a row"),
        (HEADER, "no orders"),
        (ROW + ROW, "'ordered' and 'delivered'"),
        (f"ordered,{HEADER}{EARLY},{ROW}", "once each"),
        (f"Title\nsent;came\n{EARLY};{LATE}", r"nearest is \['sent', 'came'\]"),
        (f"{HEADER}{EARLY},", "no delivery date"),
        (f"{HEADER}{LATE},{EARLY}", "before it was ordered"),
        (f"{HEADER}{EARLY},{ROW}", "3 entries under 2 headings"),
        (f"ordered,delivered,paid\n{EARLY},{ROW}{ROW}", "Line 3 .*: it has 2 entries"),
        (f'note,{HEADER}"a,{ROW}b,{ROW}', "quotation marks on line 2"),
        (f"{HEADER}45356.375,45357.5", "is a number"),
        (f"{HEADER}2.02501E+11,2.02502E+11", "digits are lost. Export again"),
        (f"{HEADER},{LATE}", "no order date"),
        (f"{HEADER}{EARLY},2025-03-05", "only one .* time of day"),
        (f"{HEADER}{EARLY},{LATE}Z", "only one .* time zone"),
        (b"PK\3\4", "Save the sheet as CSV"),
    ],
)
def test_a_doubtful_record_is_refused(record, message):
    with pytest.raises(ValueError, match=message):
        hours(record)


def test_bad_rows_are_counted_by_cause_and_their_lines_named():
    record = f"Title\n{HEADER}{ROW}\n{EARLY},soon\n{EARLY},\n{LATE},\n{LATE},{EARLY}"
    with pytest.raises(ValueError) as refusal:
        hours(record)
    for part in [
        "4 of 5 rows",
        "1 unreadable date, on line 5.",
        "2 still open, on lines 6, 7.",
        "1 delivered before ordered, on line 8.",
        "records.read",
    ]:
        assert part in str(refusal.value)


def test_a_mistyped_day_does_not_turn_the_days_into_years():
    record = f"{HEADER}13/03/25,14/03/25\n20/03/25,22/03/25\n"
    assert hours(record) == [24, 48]
    assert hours(f"{HEADER}25/03/13,25/03/14\n25/03/20,25/03/22") == [24, 48]
    with pytest.raises(ValueError, match="1 of 3 rows.\n.* unreadable date, on line 4"):
        hours(f"{record}30/03/25,32/03/25")


@pytest.mark.parametrize(
    "own",
    [
        "03/04/2025,03/05/2025\n",
        "03/04/2025,03/05/2025\n04/01/2025,04/03/2025\n",
        "01/01/2025,03/01/2025\n02/01/2025,04/01/2025\n",  # shorter if misread
        "03/04/2025,03/05/2025\n03/14/2025,03/15/2025\n",
    ],
)
@pytest.mark.parametrize("copies", [1, 20])
def test_one_foreign_order_does_not_flip_the_record(own, copies):
    with pytest.raises(ValueError, match="MDY does not fit lines? 2.*date_order="):
        hours(HEADER + "13/05/2025,13/05/2025\n" * copies + own)


def test_many_dates_settle_the_order_whatever_the_lead_times():
    late = "".join(f"{day}/01/2025,{day}/03/2025\n" for day in (1, 13, 14, 15))
    assert hours(HEADER + late) == [59 * 24] * 4


@pytest.mark.parametrize("options", [{}, {"date_order": "DMY"}])
@pytest.mark.parametrize("row", ["2025-03-04,2025-04-04", "4-Mar-2025,13/04/2025"])
def test_a_column_that_a_spreadsheet_half_converted(row, options):
    record = f"{HEADER}{row}\n13/04/2025,14/04/2025\n"
    with pytest.raises(ValueError, match="1 day and month perhaps swapped, on line 2"):
        hours(record, **options)
    assert hours(f"{record}2025-04-20,2025-04-21", **options)[1:] == [24, 24]


@pytest.mark.parametrize("typed", ["11.04.2025,14/04/2025", "2025-04-20,23/04/2025"])
def test_a_date_typed_in_afterwards_does_not_hide_the_swap(typed):
    rows = [f"2025-0{d}-04,2025-0{d + 1}-04" for d in (1, 3, 5)]
    rows += [f"{d}/04/2025,{d + 1}/04/2025" for d in (13, 15, 17)]
    with pytest.raises(ValueError, match="3 day and month perhaps swapped"):
        hours(HEADER + "\n".join([*rows, typed]))


def test_a_lead_time_of_years_warns():
    with pytest.warns(UserWarning, match="line 3: a year or more") as caught:
        assert hours(f"{HEADER}{ROW}2024-03-03,2025-03-04") == [25.5, 366 * 24]
    assert caught[0].filename == __file__


@pytest.mark.parametrize("word", ["Café", "–", "à"])
def test_an_accent_does_not_swallow_a_bar(word):
    record = f"from|ordered|delivered|paid\n{word}|{EARLY}|{LATE}|2025-04-20 09:00"
    assert hours(record.encode("cp1252")) == [25.5]


def test_half_of_a_japanese_character_is_no_bar():
    record = f"item|ordered|delivered\nAポb|{EARLY}|{LATE}"
    assert hours(record.encode("cp932")) == [25.5]


@pytest.mark.parametrize("line", ['",{},{}\n', '{},{},"\n'])
def test_ditto_marks_do_not_swallow_orders(line):
    headings = line.format("ordered", "delivered").replace('"', "supplier")
    with pytest.raises(ValueError, match="quotation marks on line 2"):
        hours(headings + 2 * line.format(EARLY, LATE))


def test_whole_days_ignore_the_times():
    record = f"{HEADER}1/13/2025,1/15/25 14:30\n1/14/2025 23:00,1/17/25 9:00"
    with pytest.raises(ValueError, match="whole_days=True"):
        hours(record)
    assert hours(record, whole_days=True) == [48, 72]


@pytest.mark.parametrize("blank", ["  /  /    ", "00.00.0000", "0000-00-00", "NULL"])
def test_a_blank_date_is_an_open_order(blank):
    with pytest.raises(ValueError, match="1 still open, on line 3"):
        hours(f"{HEADER}{ROW}{EARLY},{blank}")


def test_the_columns_with_dates_are_named_among_many():
    others = [f"column_number_{k}" for k in range(400)]
    record = f"{','.join(others)},po_date,receipt\n{'x,' * 400}{ROW}"
    with pytest.raises(ValueError, match=r"dates under \['po_date', 'receipt'\]"):
        hours(record)


@pytest.mark.parametrize(
    "mark",
    ["Cancelado", "ANNULÉE", "annullato", "Отменён", "已取消", "Cancelled by buyer"]
    + ["PO_CANCELLED", "CANCELLED_BY_BUYER"],
)
def test_cancellations_are_noticed_whatever_else_is_left_out(mark):
    record = f"id,status,{HEADER}1,done,{ROW}2,{mark},{ROW}3,done,{ROW}"
    with pytest.raises(ValueError, match="1 cancelled, on line 3"):
        hours(record, leave_out={"id": 3})
    assert hours(record, leave_out={"id": 3, "status": mark}) == [25.5]


def test_a_remark_about_another_order_need_not_cost_a_row():
    with pytest.raises(ValueError, match="To count a row that did arrive, empty"):
        hours(f"note,{HEADER}replaces 7 (cancelled),{ROW}")


def test_words_that_only_resemble_a_cancellation():
    for entry in "Stornoway", "annular seal", "NOT_CANCELLED", "未取消", "Total":
        assert hours(f"note,{HEADER}{entry},{ROW}") == [25.5]


@pytest.mark.parametrize("total", ["Total,,,2", "Total"])
def test_the_advice_on_a_total_and_a_cancellation_can_be_followed(total):
    record = f"id,ordered,delivered,status\n1,{EARLY},{LATE},done\n"
    record += f"2,{EARLY},{EARLY},cancelled\n{total}"
    with pytest.raises(ValueError, match="1 totals row, on line 4") as refusal:
        hours(record)
    advised = re.search(r"leave_out=({.*})", str(refusal.value))[1]
    assert hours(record, leave_out=ast.literal_eval(advised)) == [25.5]


def test_a_summary_shows_a_pooled_supplier(capsys):
    rows = [f"{k},{'North' if k else 'South'},,{ROW}" for k in range(10)]
    hours(f"id,supplier,note,{HEADER}{''.join(rows)}", summary=True)
    assert capsys.readouterr().out.splitlines() == [
        "id: 0 (1), 1 (1), 2 (1) and 7 more",
        "supplier: North (9), South (1)",
    ]


def test_a_notebook_shows_the_advice_with_no_traceback(tmp_path):
    """IPython shows what this method returns, in place of the traceback."""
    with pytest.raises(ValueError) as refusal:
        hours(f"{HEADER}{EARLY},")
    assert refusal.value._render_traceback_() == [str(refusal.value)]
    with pytest.raises(FileNotFoundError) as missing:
        lead_times(tmp_path / "oders.csv")
    assert re.match("There is no file .*oders", *missing.value._render_traceback_())


def test_cancelled_orders_are_not_counted_silently():
    record = f"Status,{HEADER}done,{ROW}Cancelled ,{EARLY},{EARLY}\n"
    with pytest.raises(ValueError, match="leave_out={'status': 'cancelled'}"):
        hours(record)
    assert hours(record, leave_out={"status": "cancelled"}) == [25.5]
    assert hours(f"{record}void,,", leave_out={"STATUS": ["cancelled", "Void"]}) == [
        25.5
    ]
    assert hours(record, leave_out={}) == [25.5, 0]
    with pytest.warns(UserWarning, match="No row matches"):
        hours(f"status,{HEADER}void,{ROW}", leave_out={"status": "viod"})
    with pytest.raises(ValueError, match="'state'"):
        hours(record, leave_out={"state": "cancelled"})


def test_limits():
    with pytest.raises(ValueError, match="100,000 orders"):
        hours(HEADER + "a,b\n" * 100_001)
    with pytest.raises(ValueError, match="20 MB"):
        hours(bytes(20_000_001))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"date_order": "day first"}, "date_order must"),
        ({"leave_out": "cancelled"}, "a column and its entry"),
        ({"delivered": "Ordered"}, "different columns"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        hours(HEADER + ROW, **options)


def test_text_in_place_of_a_name():
    with pytest.raises(ValueError, match="StringIO"):
        lead_times(HEADER + ROW)


def test_only_this_module_needs_dateutil():
    program = "import sys; sys.modules['dateutil'] = None; import asrs; print('solver')"
    command = [sys.executable, "-c", f"{program}; import asrs.records"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.stdout == "solver\n"
    assert "pip install python-dateutil" in run.stderr


def test_a_csv_file_needs_neither_pandas_nor_openpyxl():
    program = f"""import io, sys
sys.modules["pandas"] = sys.modules["openpyxl"] = None
from asrs import records
print(records.lead_times(io.StringIO({HEADER + ROW!r}), summary=True))
records.read(io.StringIO({HEADER + ROW!r}))"""
    command = [sys.executable, "-c", program]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.stdout.endswith("[25.5]\n")
    assert "pip install pandas" in run.stderr
