"""records.read keeps every row, and both readers take workbooks and DataFrames."""

import io
import zipfile
from datetime import date, datetime

import openpyxl
import pandas as pd
import pytest

from asrs.records import lead_times, read

LINES = """Purchases in 2025

Order,Supplier,line,code,ordered,delivered
1,North,1,007,2025-01-13,2025-01-14
1,North,2,008,2025-01-13,2025-01-15

2,North,1,007,2025-02-03,2025-02-13
3,South,1,009,2025-02-04,2025-03-06
4,South,1,009,2025-02-05,2025-02-01
5,South,1,009,2025-02-06,
"""
HEADINGS = ["ordered", "delivered"]
START, END = datetime(2025, 3, 3, 9), datetime(2025, 3, 4, 10, 30)


def table_of(text, **options):
    return read(io.StringIO(text), **options)


def workbook(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file)
    file.seek(0)
    return file


def rewritten(file, change):
    result = io.BytesIO()
    with (
        zipfile.ZipFile(file) as old,
        zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            data = old.read(name)
            new.writestr(name, change(data) if "sheet2" in name else data)
    result.seek(0)
    return result


def test_every_row_has_its_own_columns_its_line_and_hours_or_a_problem():
    table = table_of(LINES)
    own = ["Order", "Supplier", "own_line", "code", *HEADINGS]
    assert list(table) == [*own, "line", "hours", "problem"]
    assert table.line.tolist() == [4, 5, 7, 8, 9, 10]
    assert table.hours.fillna(-1).tolist() == [24, 48, 240, 720, -1, -1]
    problems = ["delivered before ordered", "still open"]
    assert table.problem.tolist() == [""] * 4 + problems
    assert (table.Order[0], table.code[0]) == (1, "007")


def test_choosing_joining_and_dropping_take_a_line_each():
    table = table_of(LINES)
    assert lead_times(table[table.Supplier == "North"]).tolist() == [24, 48, 240]
    assert table.groupby("Order").hours.max().dropna().tolist() == [48, 240, 720]
    assert lead_times(table[table.problem == ""]).tolist() == [24, 48, 240, 720]


def test_a_table_that_comes_back_keeps_its_lines_and_is_judged_afresh():
    table = table_of(LINES).iloc[::-1].copy()
    pd.testing.assert_frame_equal(read(table), table)
    with pytest.raises(ValueError, match="still open, on line 10"):
        lead_times(table)
    table.loc[[4, 5], "delivered"] = "2025-02-07"
    assert lead_times(table).tolist()[:2] == [24, 48]


def test_a_table_that_comes_back_keeps_the_faults_that_it_no_longer_shows():
    slipped = "ordered,delivered\n2025-01-13,2025-01-14,2025-01-20"
    swapped = "ordered,delivered\n2025-03-04,2025-04-04\n13/04/2025,14/04/2025"
    for record, cause in (slipped, "out of line"), (swapped, "swapped"):
        with pytest.raises(ValueError, match=cause):
            lead_times(table_of(record).head(1))


def test_rows_that_are_left_out_are_shown_and_stay_out():
    table = table_of(LINES, leave_out={"order": [3, 4, 5]})
    assert table.problem.tolist() == [""] * 3 + ["left out"] * 3
    assert lead_times(table).tolist() == [24, 48, 240]


def test_a_doubt_about_the_order_of_dates_costs_only_the_rows_that_it_touches():
    table = table_of("ordered,delivered\n3/4/2025,5/4/2025\n2025-01-13,2025-01-14")
    assert table.problem.tolist() == ["date_order needed", ""]
    assert lead_times(table, date_order="DMY").tolist() == [48, 24]


@pytest.mark.parametrize(
    ("name", "encoding"), [("Hélène", "cp1252"), ("山田商事", "cp932"), ("é", "utf-16")]
)
def test_names_are_legible(name, encoding):
    record = f"supplier,ordered,delivered\n{name},{START},{END}".encode(encoding)
    assert read(io.BytesIO(record)).supplier[0] == name


def test_a_workbook_with_a_cover_a_title_and_dates_of_both_kinds(tmp_path):
    rows = [["Orders"], [], ["id", *HEADINGS], [1, START, END], []]
    rows += [[2, "13/03/2025 00:00", datetime(2025, 3, 14)], [3, START]]
    path = tmp_path / "orders.xlsx"
    path.write_bytes(workbook([["Cover"]], rows).read())
    table = read(path)
    assert table.line.tolist() == [4, 6, 7]
    assert table.problem.tolist() == ["", "", "still open"]
    for source in path, table:
        assert lead_times(source, leave_out={"id": 3}).tolist() == [25.5, 24]


def test_a_workbooks_plain_date_is_not_taken_for_a_midnight():
    rows = [HEADINGS, [START.date(), END]]
    with pytest.raises(ValueError, match="whole_days"):
        lead_times(workbook(rows))
    assert lead_times(workbook(rows), whole_days=True).tolist() == [24]


def test_a_half_converted_workbook():
    rows = [HEADINGS, [date(2025, 3, 4), date(2025, 4, 4)], ["13/4/2025", "14/4/2025"]]
    table = read(workbook(rows), date_format="%d/%m/%Y")
    assert table.problem.tolist() == ["day and month perhaps swapped", ""]


def test_a_sheet_that_understates_its_size_is_read_to_the_end():
    file = workbook([HEADINGS, *[[START, END]] * 3])
    short = rewritten(file, lambda xml: xml.replace(b'ref="A1:B4"', b'ref="A1:B2"'))
    assert lead_times(short).tolist() == [25.5] * 3


def test_workbooks_that_are_refused():
    sheet = [HEADINGS, [START, END]]
    for file, message in [
        (workbook(sheet, sheet), "all hold orders.*sheet_name"),
        (workbook([["sent", "came"], sheet[1]]), r"dates under \['sent', 'came'\]"),
        (rewritten(workbook(sheet), lambda xml: xml + b" " * 20_000_000), "20 MB"),
        (rewritten(workbook(sheet), lambda xml: xml[:-200]), "damaged"),
        (io.BytesIO(b"\xd0\xcf\x11\xe0"), "old.*as .xlsx"),
    ]:
        with pytest.raises(ValueError, match=message):
            lead_times(file)


def test_a_dataframe_keeps_its_index_and_is_left_alone():
    frame = pd.DataFrame({"ordered": START, "delivered": [END, None]}, index=[7, 3])
    before = frame.copy()
    table = read(frame)
    assert (table.hours[7], table.problem[3]) == (25.5, "still open")
    pd.testing.assert_frame_equal(frame, before)
    pd.testing.assert_frame_equal(table[HEADINGS], before)


def test_a_dataframes_time_zone_counts():
    noons = pd.date_range("2025-03-29 12:00", periods=2, tz="Europe/Berlin")
    frame = pd.DataFrame({"ordered": noons[:1], "delivered": noons[1:]})
    assert lead_times(frame).tolist() == [23]


def test_the_limits_hold_for_a_dataframe_and_for_short_rows_under_many_headings():
    with pytest.raises(ValueError, match="100,000 orders"):
        read(pd.DataFrame({"ordered": range(100_001), "delivered": 0}))
    with pytest.raises(ValueError, match="20 MB"):
        table_of("ordered,delivered" + ",x" * 10_000 + "\na" * 2001)
