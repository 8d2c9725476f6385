"""Tables in any layout whose conventions a hull file declares."""

import itertools

import numpy as np
import openpyxl
import pytest

from operability import InputError, respond
from tests.raos.helpers import assert_is_generated_ship, hull_file, load
from tests.raos.programs import ANGLES, IN_DEGREES, KNOT, NAMES, OMEGA, degrees, saved, six

OURS = {
    "heading_0": "head",
    "heading_90": "starboard",
    "heading_unit": "deg",
    "frequency_unit": "rad/s",
    "speed_unit": "kn",
    "rotation_unit": "rad/m",
    "phase": "lead",
    "phase_unit": "deg",
    "axes": ["forward", "port", "up"],
}


def write(path, rows, delimiter=","):
    return saved(path, [delimiter.join(map(str, row)) for row in rows])


def pairs(values):
    return np.column_stack([abs(values), degrees(values)]).ravel().tolist()


def long_rows(speeds=(0, 10), case=lambda u, h, w: (u, h, w), change=lambda values, w: values):
    rows = [["Speed", "Wave direction", "Frequency", "DOF", "Amplitude", "Phase"]]
    for u, h, w in itertools.product(speeds, ANGLES, OMEGA):
        values = change(six(u, h, w), w)
        rows += [[*case(u, h, w), name, abs(v), degrees(v)] for name, v in zip(NAMES, values, strict=True)]
    return rows


def per(size):
    return np.array([1, 1, 1, size, size, size])


@pytest.mark.parametrize(
    ("keys", "case", "change"),
    [
        ({"heading_0": "following"}, lambda u, h, w: (u, 180 - h, w), None),
        ({"heading_90": "port"}, lambda u, h, w: (u, -h, w), None),
        ({"heading_0": "following", "heading_90": "port"}, lambda u, h, w: (u, 180 + h, w), None),
        ({"heading_unit": "rad"}, lambda u, h, w: (u, round(np.radians(h), 2), w), None),
        ({"speed_unit": "m/s", "frequency_unit": "s"}, lambda u, h, w: (u * KNOT, h, 2 * np.pi / w), None),
        ({"frequency_unit": "Hz"}, lambda u, h, w: (u, h, w / 2 / np.pi), None),
        ({"frequency_unit": "m"}, lambda u, h, w: (u, h, 2 * np.pi * 9.81 / w**2), None),
        ({"phase": "lag"}, None, lambda v, w: v.conj()),
        ({"phase_reference": "trough"}, None, lambda v, w: -v),
        ({"rotation_unit": "deg/m"}, None, lambda v, w: v * IN_DEGREES),
        ({"rotation_unit": "deg/ft"}, None, lambda v, w: v * IN_DEGREES * per(0.3048)),
        ({"rotation_unit": "slope"}, None, lambda v, w: v * per(9.81 / w**2)),
        ({"axes": ["aft", "starboard", "up"]}, None, lambda v, w: v * [-1, -1, 1, -1, -1, 1]),
        ({"axes": ["forward", "starboard", "down"]}, None, lambda v, w: v * [1, -1, -1, 1, -1, -1]),
        (
            {"axes": ["forward", "starboard", "up"], "rotations": ["starboard down", "bow up", "bow to starboard"]},
            None,
            lambda v, w: v * [1, -1, 1, 1, -1, -1],
        ),
    ],
)
def test_each_declared_convention_is_undone(keys, case, change, tmp_path):
    rows = long_rows(**{name: given for name, given in {"case": case, "change": change}.items() if given})
    table, warnings = load(write(tmp_path / "raos.csv", rows), conventions=OURS | keys)
    assert table["heading"].values.tolist() == ANGLES.tolist()
    assert_is_generated_ship(table, 1e-6)
    assert warnings == ""


@pytest.mark.parametrize("key", OURS)
def test_no_convention_is_guessed(key, tmp_path):
    with pytest.raises(InputError, match=f"{key} is not declared") as caught:
        load(write(tmp_path / "raos.csv", long_rows()), conventions={k: v for k, v in OURS.items() if k != key})
    assert len(caught.value.problems) == 1


def test_every_missing_convention_is_named_at_once(tmp_path):
    with pytest.raises(InputError) as caught:
        load(write(tmp_path / "raos.csv", long_rows()), conventions={})
    assert {problem.cause.split()[0] for problem in caught.value.problems} == set(OURS)


def test_left_handed_axes_need_their_rotations_spelt_out(tmp_path):
    with pytest.raises(InputError, match="rotations is not declared"):
        load(write(tmp_path / "raos.csv", long_rows()), conventions=OURS | {"axes": ["aft", "port", "up"]})


def test_phases_where_the_ship_overtakes_the_waves_need_their_own_declaration(tmp_path):
    rows = long_rows(speeds=(0, 20))
    for row in rows[1:]:
        if row[2] + row[2] ** 2 / 9.81 * row[0] * KNOT * np.cos(np.radians(row[1])) < 0:
            row[5] = -row[5]
    path = write(tmp_path / "raos.csv", rows)
    with pytest.raises(InputError, match="encounter_frequency is not declared"):
        load(path, conventions=OURS)
    assert_is_generated_ship(load(path, conventions=OURS | {"encounter_frequency": "absolute"})[0])


def case_rows(header):
    return [*header, *([h, 2 * np.pi / w, *pairs(six(0, h, w) * IN_DEGREES)] for h in ANGLES for w in OMEGA)]


UNITS = ["m/m"] * 3 + ["deg/m"] * 3
MERGED = [cell for name in NAMES for cell in (name.title(), "")]
NO_UNITS = {key: OURS[key] for key in ("heading_0", "heading_90", "phase", "axes")}
IN_WORDS = {"heading_unit": "deg", "rotation_unit": "deg/m", "phase_unit": "deg"}
LABELS = [cell for n, unit in zip(NAMES, UNITS, strict=True) for cell in (f"{n} ({unit})", f"{n} phase (°)")]


@pytest.mark.parametrize(
    ("header", "keys"),
    [
        ([["RAOs at rest"], ["Draught", 4], ["Heading [deg]", "Wave period [s]", *LABELS]], {}),
        ([["beta_deg", "period", *(f"{n}_{part}" for n in NAMES for part in ("amp", "phase"))]], IN_WORDS),
        ([["Heading", "Period", *MERGED], ["", "", *["Ampl.", "Phase"] * 6]], IN_WORDS),
        ([["", "", *MERGED], ["Heading", "Period", *["Ampl.", "Phase"] * 6]], IN_WORDS),
        (
            [
                ["Heading", "T", *MERGED],
                ["", "", *["Amp", "Phase"] * 6],
                ["deg", "s", *(cell for unit in UNITS for cell in (unit, "deg"))],
            ],
            {},
        ),
    ],
)
def test_headers_of_up_to_three_rows_are_read_and_their_units_count_as_declared(header, keys, tmp_path):
    path = write(tmp_path / "raos.csv", case_rows(header), ";")
    path.write_text(path.read_text(encoding="utf-8").replace(".", ","), encoding="utf-8")
    assert_is_generated_ship(load(path, speed_kn=0, conventions=NO_UNITS | keys)[0])


def test_a_header_that_contradicts_a_declaration_is_refused(tmp_path):
    path = write(tmp_path / "raos.csv", case_rows([["Heading", "Period", *LABELS]]))
    with pytest.raises(InputError, match="'Period' contradicts frequency_unit"):
        load(path, speed_kn=0, conventions=OURS)


def test_columns_with_other_names_are_explained_in_the_hull_file(tmp_path):
    rows = [[*row, "x"] for row in long_rows(speeds=[0])]
    rows[0] = ["U", "Kurs", "omega", "Mode", "Betrag", "Phase", "Remark"]
    path = write(tmp_path / "raos.csv", rows)
    with pytest.raises(InputError, match=r"'Kurs' is not understood.*raos.columns"):
        load(path, conventions=OURS)
    columns = {"Kurs": "heading", "betrag": "amplitude", "Remark": "ignore"}
    assert_is_generated_ship(load(path, conventions=OURS, columns=columns)[0])


def wide(motion, part, corner=""):
    index = NAMES.index(motion)
    return [[corner, *ANGLES], *([w, *(part(six(0, h, w)[index]) for h in ANGLES)] for w in OMEGA)]


def test_wide_files_of_complex_numbers_take_their_motion_from_their_names(tmp_path):
    files = [write(tmp_path / f"rao_{name}.csv", wide(name, complex)) for name in NAMES]
    assert_is_generated_ship(load(files, across="heading", speed_kn=0, conventions=OURS)[0])
    with pytest.raises(InputError, match='across = "heading" or "frequency"'):
        load(files, speed_kn=0, conventions=OURS)
    with pytest.raises(InputError, match="speed_kn"):
        load(files, across="heading", conventions=OURS)


def test_a_workbook_with_a_sheet_for_each_motion_runs_from_a_hull_file(tmp_path):
    book = openpyxl.Workbook()
    tables = ""
    for name in NAMES:
        sheet = book.create_sheet(name.title())
        for part in (abs, degrees):
            for row in zip(*wide(name, part, "heading \\ omega"), strict=True):
                sheet.append([cell if isinstance(cell, str) else float(cell) for cell in row])
        for cells, quantity in (("A1:K6", "amplitude"), ("A7:K12", "phase")):
            tables += f'[[raos.tables]]\nsheet = "{sheet.title}"\ncells = "{cells}"\nquantity = "{quantity}"\n'
    book.save(tmp_path / "raos.xlsx")
    conventions = "".join(f"{key} = {value!r}\n" for key, value in OURS.items())
    keys = f'across = "frequency"\nspeed_kn = 0\n[raos.conventions]\n{conventions}'
    sea = {"hs": 3, "tp": 9, "speed_kn": 0, "heading_deg": 60}
    found = respond(hull_file(tmp_path, "raos.xlsx", keys + tables), **sea)["responses"]
    write(tmp_path / "long.csv", long_rows(speeds=[0]))
    expected = respond(hull_file(tmp_path, "long.csv", f"[raos.conventions]\n{conventions}"), **sea)["responses"]
    assert [row["value"] for row in found] == pytest.approx([row["value"] for row in expected])


def test_a_wide_table_with_real_and_imaginary_parts_under_each_heading(tmp_path):
    rows = [["", "", *(cell for h in ANGLES for cell in (f"{h:g}°", ""))], ["motion", "omega", *["re", "im"] * 5]]
    for (index, name), w in itertools.product(enumerate(NAMES), OMEGA):
        rows.append([name, w, *np.array([six(0, h, w)[index] for h in ANGLES]).view(float)])
    assert_is_generated_ship(load(write(tmp_path / "a.csv", rows), across="heading", speed_kn=0, conventions=OURS)[0])


def test_files_for_one_speed_each_make_one_table(tmp_path):
    tables = [
        {"file": write(tmp_path / f"{speed}.csv", [row[1:] for row in long_rows([speed])]), "speed_kn": speed}
        for speed in (10, 0)
    ]
    table, _ = load(None, tables=tables, conventions=OURS)
    assert table["speed"].values.tolist() == [0, 10]
    assert_is_generated_ship(table)


def test_amplitudes_alone_need_no_phase_convention_or_axes(tmp_path):
    conventions = {key: value for key, value in OURS.items() if not key.startswith(("phase", "axes"))}
    table, _ = load(write(tmp_path / "raos.csv", [row[:5] for row in long_rows()]), conventions=conventions)
    assert not table.attrs["has_phases"]
    assert table["roll"].values[0, 2, 5] == pytest.approx(abs(six(0, 90, 0.6)[3]))


@pytest.mark.parametrize(
    ("row", "column", "cell", "message"),
    [
        (0, 2, "Encounter frequency", "over encounter frequency"),
        (0, 4, "Amplitude [kN/m]", "forces or drift"),
        (0, 4, "Mean drift", "forces or drift"),
        (0, 4, "Heave velocity", "not understood"),
        (7, 4, "-0.3", "line 8.*cannot be negative"),
        (7, 4, "NaN", "line 8.*not a finite number"),
        (7, 3, "heaving", "line 8.*not known"),
        (7, 2, 0.1, "line 8.*a second row"),
        (7, 2, 0.15, "has a hole"),
    ],
)
def test_a_bad_cell_is_refused_with_its_cause(row, column, cell, message, tmp_path):
    rows = long_rows(speeds=[0])
    rows[row][column] = cell
    with pytest.raises(InputError, match=message):
        load(write(tmp_path / "raos.csv", rows), conventions=OURS)


def test_a_bare_phase_is_that_of_the_motion_to_its_left_and_a_heading_holds_for_its_block(tmp_path):
    rows = case_rows([["heading", "period", *(label for name in NAMES for label in (name, "phase"))]])
    for index, row in enumerate(rows[1:]):
        row[0] = "" if index % len(OMEGA) else row[0]
    conventions = OURS | {"frequency_unit": "s", "rotation_unit": "deg/m"}
    assert_is_generated_ship(load(write(tmp_path / "raos.csv", rows), conventions=conventions, speed_kn=0)[0])


@pytest.mark.parametrize(
    ("column", "label", "cause"),
    [
        (2, "Frequency (encounter) [rad/s]", "over encounter frequency"),
        (2, "omega_e", "over encounter frequency"),
        (4, "Amplitude (acceleration) [m/m]", "not understood"),
        (4, "Amplitude [deg/m]", "contradicts rotation_unit"),
    ],
)
def test_no_word_of_a_header_is_passed_over(column, label, cause, tmp_path):
    rows = long_rows()
    rows[0][column] = label
    with pytest.raises(InputError, match=cause):
        load(write(tmp_path / "raos.csv", rows), conventions=OURS)


@pytest.mark.parametrize("header", [["Heading", "8 s", "10 s"], ["Heading \\ Period", 8, 10]])
def test_periods_along_a_wide_table_are_not_read_as_frequencies(header, tmp_path):
    path = write(tmp_path / "heave.csv", [header, [0, 0.5, 0.8], [90, 1, 1]])
    with pytest.raises(InputError, match="contradicts frequency_unit"):
        load(path, conventions=OURS, across="frequency", speed_kn=0)


def test_a_title_that_names_the_encounter_frequency_gets_a_warning(tmp_path):
    path = write(tmp_path / "raos.csv", [["RAOs against encounter frequency"], *long_rows()])
    assert "encounter frequency" in load(path, conventions=OURS)[1]


@pytest.mark.parametrize(("origin", "finding"), [((0, 0, 0), "at her stern"), ((48, 0, -1), "below the baseline")])
def test_an_origin_left_in_the_programs_own_axes_gets_a_warning(origin, finding, tmp_path):
    assert finding in load(write(tmp_path / "raos.csv", long_rows()), conventions=OURS, origin_m=origin)[1]
