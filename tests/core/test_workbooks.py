import openpyxl
import pytest

from operability.core import workbooks
from operability.core.errors import InputError
from operability.core.tables import read_table


def save(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_the_only_sheet_in_use_is_read_with_its_row_numbers(tmp_path):
    table = read_table(save(tmp_path / "a.xlsx", data=[[], [None, "x", "y"], [None, 1.234, "0,5"]]))
    assert table.lines == [2, 3]
    assert table.numbers(0, [0, 1]).tolist() == [[1.234, 0.5]]


def test_a_sheet_and_a_range_can_be_named(tmp_path):
    path = save(tmp_path / "a.xlsx", one=[[0]], Two=[[1, 2, 3], [4, 5, 6], [7, 8, 9]])
    assert read_table(path, "two", "$b$2:C3").rows == [["5", "6"], ["8", "9"]]
    with pytest.raises(InputError, match="Name the sheet to read: one, Two"):
        read_table(path)
    with pytest.raises(InputError, match="no sheet 'three'"):
        read_table(path, "three")


def test_a_range_applies_to_text_too(tmp_path):
    (tmp_path / "a.csv").write_text("1,2,3\n\n4,5,6\n7,8,9\n")
    assert read_table(tmp_path / "a.csv", cells="B3:C3").rows == [["5", "6"]]


def test_a_formula_without_a_value_is_not_an_empty_cell(tmp_path):
    with pytest.raises(InputError, match="cell B1: the formula has no stored value"):
        read_table(save(tmp_path / "a.xlsx", data=[[1, "=A1*2"]]))


def test_a_workbook_that_unpacks_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="the limit is 1,000"):
        read_table(save(tmp_path / "a.xlsx", data=[[1]]))


def test_columns_set_apart_by_blanks_are_read(tmp_path):
    (tmp_path / "a.txt").write_text("Offsets, 2 points\nx [m]  y [m]\n 1.5   2\n-3   4e-1\n")
    table = read_table(tmp_path / "a.txt")
    assert table.rows[1] == ["x [m]", "y [m]"]
    assert table.numbers(1, [0, 1]).tolist() == [[1.5, 2], [-3, 0.4]]
