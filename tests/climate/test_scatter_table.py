import numpy as np
import openpyxl
import pytest

from operability.climate.formats.scatter_table import read_scatter
from operability.core.errors import InputError
from operability.core.record import capturing
from tests.climate.generated import save

CELLS = np.array([[10, 20, 0], [5, 40, 5], [0, 10, 10]])
CLEAN = "Hs [m] \\ Tz [s],4-6,6-8,8-10\n0-1,10,20,0\n1-2,5,40,5\n2-3,0,10,10\n"
TYPED = {
    "clean": CLEAN,
    "transposed": "Tz/Hs,0-1,1-2,2-3\n4-6,10,5,0\n6-8,20,40,10\n8-10,0,5,10\n",
    "midpoints and blanks": "Hm0/Tm02,5,7,9\n0.5,10,20\n1.5,5,40,5\n2.5,-,10,10\n",
    "descending fractions": "Hs\\Tz,9,7,5\n2.5,.1,.1,0\n1.5,.05,.4,.05\n0.5,0,.2,.1\n",
    "decimal commas": "Hs\\Tz;5;7;9\n0,5;10,0%;20%;\n1,5;5%;40%;5%\n2,5;;10%;10%\n",
    "open ends": "Hs\\Tz,<6,6 to 8,8+\n≤1,10,20,0\n1–2,5,40,5\n> 2,0,10,10\n",
    "upper ends": "Hs\\Tz,<6,<8,<10\n<1,10,20,0\n<2,5,40,5\n<3,0,10,10\n",
    "pandas": 'tz,"(4, 6]","(6, 8]","(8, 10]"\nhs,,,\n"(0, 1]",10,20,0\n"(1.0, 2.0]",5,40,5\n"(2.0, 3.0]",0,10,10\n',
    "text attached": ",Tz=5 s,Tz=7 s,Tz=9 s\n0<Hs<=1 m,10,20,0\n1<Hs<=2 m,5,40,5\n2<Hs<=3 m,0,10,10\n",
    "totals": "Hs/Tz,5,7,9,Sum,Cum.\n0.5,10,20,0,30,30\n1.5,5,40,5,50,80\n2.5,0,10,10,20,100\nTotal,15,70,15,100\n",
    "unlabelled totals": "Hs/Tz,5,7,9\n0.5,10,20,0,30\n1.5,5,40,5,50\n2.5,0,10,10,20\n,15,70,15,100\n",
    "titles": "Site T1,2020\n\n,,Tz [s]\n,,5,7,9\nHs [m],0.5,10,20,0\n,1.5,5,40,5\n,2.5,0,10,10\nSource: none\n",
    "empty corner": "Hs-Tz scatter\n,5,7,9\n0.5,10,20,0\n1.5,5,40,5\n2.5,0,10,10\n",
    "blanks between": "Hs \\ Tz   5  7  9\n0.5  10 20 0\n1.5   5 40 5\n2.5   0 10 10\n",
    "remarks and units": "Hs/Tz,5.0E+00,7,9,Remarks\nm,s,s,s\n0.5,10,20,0,calm\n1.5,5,40,5\n2.5,0,10,10\n",
    "ends apart": ",Tz from,4,6,8\nHs from,to,6,8,10\n0,1,10,20,0\n1,2,5,40,5\n2,3,0,10,10\n",
    "ends apart and open": "Hs [m],,,Tz [s]\n,,,4-6,6-8,8-10\n2,-,,0,10,10\n1,-,2,5,40,5\n0,-,1,10,20,0\n",
    "ends beside the corner": ",Hs/Tz,5,7,9\n0,1,10,20,0\n1,2,5,40,5\n2,3,0,10,10\n",
    "a depth in feet": "Hs-Tz scatter at 200 ft depth\nHs/Tz,5,7,9\n0.5,10,20,0\n1.5,5,40,5\n2.5,0,10,10\n",
    "centimetres": "Hs [cm] \\ Tz,5,7,9\n50,10,20,0\n150,5,40,5\n250,0,10,10\n",
}


def read(tmp_path, text, **keys):
    return read_scatter(save(text, tmp_path / "scatter.csv"), **keys)


def assert_clean(scatter):
    np.testing.assert_allclose(scatter.hs_edges, [0, 1, 2, 3])
    np.testing.assert_allclose(scatter.period_edges, [4, 6, 8, 10])
    np.testing.assert_allclose(scatter.occurrences / scatter.occurrences.sum(), CELLS / 100)
    assert scatter.period_kind == "tz"


@pytest.mark.parametrize("way", TYPED)
def test_every_way_of_typing_gives_the_clean_table(tmp_path, way):
    assert_clean(read(tmp_path, TYPED[way]))


def test_a_range_of_a_sheet_finds_the_titles_just_outside_it(tmp_path):
    book = openpyxl.Workbook()
    for row in ([None, None, "Tz"], [None, None, 5, 7, 9], ["Hs", 0.5, *CELLS[0]], [None, 1.5, *CELLS[1]]):
        book.active.append(row)
    book.active.append([None, 2.5, *CELLS[2]])
    book.active.append([None, 3.5, 99, 99, 99])
    book.save(tmp_path / "a.xlsx")
    assert_clean(read_scatter(tmp_path / "a.xlsx", sheet="Sheet", cells="B2:E5"))


def test_single_numbers_may_be_stated_to_be_ends(tmp_path):
    text = "Hs/T,6,8,10\n1,10,20,0\n2,5,40,5\n3,0,10,10\n"
    assert_clean(read(tmp_path, text, period="tz", labels="upper"))
    with capturing() as said:
        read(tmp_path, text, period="tz")
    assert "look like ends of classes" in said.warnings[0]


@pytest.mark.parametrize(
    ("labels", "edges"),
    [
        ("0.25 0.75 1.5 2.5", [0, 0.5, 1, 2, 3]),
        ("0.5 1.5 3.5", [0, 1, 2, 3, 4]),
        ("0-0.9 1-1.9 2-2.9", [0, 0.95, 1.95, 2.9]),
        ("<1 1.5 2.5 >3", [0, 1, 2, 3, 4]),
    ],
)
def test_uneven_classes_get_their_edges(tmp_path, labels, edges):
    text = "Hs/Tp,7,9\n" + "".join(f"{label},1,1\n" for label in labels.split())
    np.testing.assert_allclose(read(tmp_path, text).hs_edges, edges)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("Tz", "T"), "does not say which period"),
        ("Site T1\n" + CLEAN.replace("Tz", "T"), "does not say which period"),
        (CLEAN.replace("Hs [m] \\ Tz [s]", "Tz/Hs"), "steeper than waves can be"),
        (CLEAN.replace("1-2", "01-Feb"), "line 3: '01-Feb' is not a class"),
        (CLEAN.replace("2-3", "02-Mar"), "line 4: '02-Mar' is not a class"),
        (CLEAN.replace("0-1", "O-1"), "line 2: 'O-1' is not a class"),
        (CLEAN.replace("2-3,0,10,10", "2-e,0,0,10"), "'2-e' is not a class"),
        (CLEAN.replace("8-10", "8_10"), "line 1: '8_10' is not a class"),
        (CLEAN.replace("4-6", "4_6"), "line 1: '4_6' is not a class"),
        (CLEAN.replace("2-3", ""), "without a label"),
        (CLEAN.replace(",8-10", ""), "without a label"),
        (CLEAN.replace("1-2", "0.5-2"), "overlaps another"),
        (CLEAN.replace("40", "-40"), "line 3, column '6-8'.*negative"),
        (CLEAN.replace("40", "#REF!"), "not a finite number"),
        (CLEAN + "\n" + CLEAN, "several tables"),
        ("hs,tp,count\n1,5,10\n2,6,20\n3,7,30\n", "holds no scatter diagram"),
    ],
)
def test_a_doubtful_table_is_refused_with_the_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_a_stated_period_must_agree_with_the_table(tmp_path):
    with pytest.raises(InputError, match="says tz, but tp is stated"):
        read(tmp_path, CLEAN, period="tp")


def test_totals_that_do_not_match_are_warned_of(tmp_path):
    with capturing() as said:
        read(tmp_path, TYPED["totals"].replace(",40,", ",4,"))
    assert "totals of the rows do not match" in said.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "All heights in feet\nHs/Tp,5,7\n0-1,1,2\n1-2,3,1\n",
        "Hs/Tp,5,7\n0-1,1,2\n1-2,3,1\nUnits: ft and s\n",
        "Hs/Tp,5,7\n0-1',1,2\n1-2',3,1\n",
        "Hs in m elsewhere\nH_m0 [ft]/Tp,5,7\n0-1,1,2\n1-2,3,1\n",
    ],
)
def test_feet_are_found_wherever_they_are_named(tmp_path, text):
    with capturing():
        np.testing.assert_allclose(read(tmp_path, text).hs_edges, [0, 0.3048, 0.6096])


def test_ranges_of_whole_numbers_meet_half_way(tmp_path):
    scatter = read(tmp_path, "Hs/Tp,6-7,8-9,10-11\n0-1,1,2,1\n1-2,3,1,1\n")
    np.testing.assert_allclose(scatter.period_edges, [6, 7.5, 9.5, 11])


def test_counts_that_happen_to_follow_each_other_are_not_ends_of_classes(tmp_path):
    scatter = read(tmp_path, "Hs/Tp,4-6,6-8,8-10\n0-1,1,2,3\n1-2,2,3,4\n2-3,3,4,1\n")
    np.testing.assert_array_equal(scatter.occurrences, [[1, 2, 3], [2, 3, 4], [3, 4, 1]])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Hs/Tp,5,7\n<1,10,20\n<2,15,60\n<3,15,85\n", "cumulative"),
        ("Hs/Tp,5,7\n>0,15,85\n>1,5,65\n>2,0,25\n", "cumulative"),
        (CLEAN + "Calm,30\n", "calms"),
        ("Calms (Hs < 0.1 m): 3.5 %\n" + CLEAN, "calms"),
        ("Hs/Tp,5,7,,Hs/Tp,5,7\n0.5,1,2,,0.5,3,4\n1.5,2,1,,1.5,1,1\n", "side by side"),
        ("Hs/Tp  5  7  9\n0.5    9  5  1\n1.5       4  2\n", "too few cells"),
        (CLEAN.replace("Hs", "Maximum wave height"), "maximum wave height"),
        ("Hs/Tp,04-Jun,06-Aug\n0-1,1,2\n1-2,2,1\n", "made a date"),
    ],
)
def test_a_table_that_only_looks_like_a_whole_scatter_diagram_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)
