import csv
import io
import math

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vrptw_toolkit as vt
from support.matrices import all_legs

IDS = ["Depot", "Mill", "Quay", "Inn", "Forge", "Chapel"]
SQUARE = ",Depot,Mill,Quay,Inn\nDepot,0,5,6,7\nMill,8,0,9,4\nQuay,3,2,0,1\nInn,5,4,6,0\n"
FIGURES = [[0, 5, 6, 7], [8, 0, 9, 4], [3, 2, 0, 1], [5, 4, 6, 0]]


def labelled(labels, figures=FIGURES):
    rows = [["", *labels], *([label, *row] for label, row in zip(labels, figures, strict=True))]
    return saved(rows)


def saved(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def random_legs(size, seed):
    legs = np.random.default_rng(seed).integers(40, 9000, (size, size)) / 4
    np.fill_diagonal(legs, 0)
    return legs


@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    size=st.integers(3, 6),
    half=st.sampled_from(["lower", "upper"]),
    diagonal=st.sampled_from(["0", "-", None]),
    gap=st.sampled_from(["", "0", "NA", None]),
    labels=st.sampled_from([None, "ids", 0, 1]),
    trimmed=st.booleans(),
)
def test_any_triangle_is_mirrored(read, size, half, diagonal, gap, labels, trimmed):
    legs = random_legs(size, seed=size)
    legs += legs.T

    def cell(row, column):
        if row == column:
            return gap if diagonal is None else diagonal
        return legs[row, column] if (column < row) == (half == "lower") else gap

    rows = [[cell(row, column) for column in range(size)] for row in range(size)]
    down = across = IDS[:size] if labels in ("ids", None) else [*range(labels, labels + size)]
    if trimmed and diagonal is None and not gap:  # Leave out the empty row and column.
        rest, most = slice(1, None), slice(-1)
        kept_rows, kept_columns = (rest, most) if half == "lower" else (most, rest)
        rows = [row[kept_columns] for row in rows[kept_rows]]
        down, across = down[kept_rows], across[kept_columns]
    rows = [[cell for cell in row if cell is not None] for row in rows]
    if labels is not None:
        rows = [["km", *across], *([label, *row] for label, row in zip(down, rows, strict=True))]
    instance = read(saved(rows), IDS[:size])
    assert all_legs(instance.distance, size).tolist() == legs.tolist()
    assert f"only the {half} half" in instance.notes[-1]


@settings(max_examples=100, deadline=None, derandomize=True)
@given(
    down=st.permutations(range(5)),
    across=st.permutations(range(5)),
    delimiter=st.sampled_from(",;\t|"),
    spelling=st.sampled_from(["{}", "{:,.2f}", "{:e}", " {} ", "{} km", "{:,.2f}km"]),
    decimal_comma=st.booleans(),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    title=st.sampled_from([[], [["Monday's roads"], []], [["Saved on", "3 May"]]]),
    margin=st.sampled_from([[], [""]]),
)
def test_a_square_is_the_same_however_it_was_saved(
    read,
    down,
    across,
    delimiter,
    spelling,
    decimal_comma,
    quoting,
    newline,
    encoding,
    title,
    margin,
):
    ids, legs = ["Depot", "Café, Quay", "Mill", 'The "Inn"', "007"], random_legs(5, seed=1)
    legs[1, 2] = legs[3, 4] = math.inf
    marks = str.maketrans(".,", ",.") if decimal_comma else {}
    cells = [
        ["" if math.isinf(x) else spelling.format(x).translate(marks) for x in r] for r in legs
    ]
    rows = [["", *(ids[column] for column in across)]]
    rows += [[ids[row], *(cells[row][column] for column in across)] for row in down]
    rows = title + [margin + row for row in rows]
    text = saved(rows, delimiter=delimiter, quoting=quoting, lineterminator=newline)
    instance = read(text.encode(encoding), saved([["id", "demand"], *([id, ""] for id in ids)]))
    assert all_legs(instance.distance, 5).tolist() == legs.tolist()


@pytest.mark.parametrize(
    ("ids", "labels"),
    [
        ("D A B C", "0 1 2 3"),
        ("D A B C", "1 2 3 4"),
        ("D A B C", "V1 V2 V3 V4"),
        ("D A B C", "d a b c"),
        ("D Caf\u00e9 B C", "D Cafe\u0301 B C"),
        ("D 1 2 3", "0 1 2 3"),
        ("1 2 3 4", "0 1 2 3"),
        ("0 1 2 3", "1 2 3 4"),
        ("10 40 30 20", "1 2 3 4"),
        ("2 0 3 1", "2 0 3 1"),
        ("010 007 003 020", "10 7 3.0 20"),
    ],
)
def test_labels_are_ids_or_else_count_the_rows(read, ids, labels):
    assert all_legs(read(labelled(labels.split()), ids.split()).distance).tolist() == FIGURES


def test_labels_that_are_the_ids_are_never_places(read):
    assert read(labelled("0123"), [2, 0, 3, 1]).distance(0, 1) == FIGURES[2][0]


def test_numbered_labels_count_the_rows_wherever_the_depot_is(read):
    assert read(labelled("0123"), ["A", "B", "Depot", "C"]).distance(0, 1) == FIGURES[2][0]


def test_labels_may_be_names(read):
    instance = read(SQUARE, "id,name\n1,Depot\n2,Inn\n3,Quay\n4,Mill\n")
    assert instance.distance(0, [1, 2, 3]).tolist() == [7, 6, 5]


@pytest.mark.parametrize("ids", ["3 1 2 4", "D 3 1 2", "0 1 2 9"])
def test_labels_that_could_be_ids_or_places_are_refused(read, ids):
    with pytest.raises(vt.InputError, match=r"row \d: the label '\d' could be the id .* a place"):
        read(labelled("0123"), ids.split())


@pytest.mark.parametrize(("answer", "distance"), [("labels-are-ids", 7), ("labels-count-rows", 5)])
def test_the_user_settles_what_labels_mean(read, answer, distance):
    instance = read(labelled("0123"), ["D", 3, 1, 2], assumed={"matrix labels": answer})
    assert instance.distance(0, 1) == distance


@pytest.mark.parametrize(("answer", "distance"), [("decimal-point", 9.25), ("decimal-comma", 9250)])
def test_the_user_settles_the_decimal_mark(read, answer, distance):
    text = SQUARE.replace(",", ";").replace("9", "9.250")
    assert read(text, assumed={"decimals": answer}).distance(1, 2) == distance


@pytest.mark.parametrize(
    ("start", "distance"),
    [
        ("miles", 8.04672),
        ("Distance (mi)", 8.04672),
        ("Mileage", 8.04672),
        ("From / to (metres)", 0.005),
        ("Road distances in miles\n", 8.04672),
        ("The second depot's roads\n", 5),
        ("Export time 10:00\n", 5),
    ],
)
def test_a_corner_or_a_title_gives_the_unit(read, start, distance):
    assert read(start + SQUARE, has_speed=True).distance(0, 1) == pytest.approx(distance)


@pytest.mark.parametrize(
    ("corner", "cell", "minutes"),
    [
        ("drive time (h)", "1.5", 90),
        ("hours", "1.5", 90),
        ("", "1:30", 90),
        ("time (mm:ss)", "1:30", 1.5),
        ("time", "1 h 30 min", 90),
        ("time (s)", "2 min", 2),
    ],
)
def test_times_become_minutes(read, corner, cell, minutes):
    text = corner + SQUARE.replace("Depot,0,5", f"Depot,0,{cell}")
    assert read(text).travel_time(0, 1) == pytest.approx(minutes)
    with pytest.raises(vt.InputError, match="leave out --speed"):
        read(text, has_speed=True)


def test_what_numpy_saves_is_read(read):
    text = io.StringIO()
    np.savetxt(text, FIGURES)
    assert all_legs(read(text.getvalue()).distance).tolist() == FIGURES


def test_a_workbook_is_read(read):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in (["miles", *IDS[:3]], ["Depot", 0], ["Mill", 1.125, 0], ["Quay", 2, 3, 0]):
        book.active.append(row)
    book.save(content)
    assert read(content.getvalue(), IDS[:3]).distance(0, 1) == pytest.approx(1.810512)
    book.active["B3"] = "=2*3"  # Its value was never saved.
    book.save(content := io.BytesIO())
    with pytest.raises(vt.InputError, match="row 3"):
        read(content.getvalue(), IDS[:3])
    book.active.insert_rows(1)
    for column in range(1, 202):
        book.active.cell(1, column, column)
    book.save(content := io.BytesIO())
    with pytest.raises(vt.InputError, match="save it as CSV"):
        read(content.getvalue(), range(201))


@pytest.mark.parametrize(
    ("text", "legs"),
    [
        ("0,1,\n,0,2\n3,,0", [[0, 1, math.inf], [math.inf, 0, 2], [3, math.inf, 0]]),
        ("0,1,2\n0,0,3\n0,4,0", [[0, 1, 2], [0, 0, 3], [0, 4, 0]]),
        (",1,2\n1,,3\n2,4,", [[0, 1, 2], [1, 0, 3], [2, 4, 0]]),
        ("0,inf,inf\n1,0,inf\n2,3,0", [[0, math.inf, math.inf], [1, 0, math.inf], [2, 3, 0]]),
        ("0,1,2\n,0,\n,,0", [[0, 1, 2], [math.inf, 0, math.inf], [math.inf, math.inf, 0]]),
        (",Depot,Mill,Quay,\n0,1,2,\n3,0,4,\n5,6,0,", [[0, 1, 2], [3, 0, 4], [5, 6, 0]]),
    ],
    ids=["ring", "free return", "blank diagonal", "inf", "two one-way roads", "stray commas"],
)
def test_what_only_resembles_a_triangle_is_left_alone(read, text, legs):
    assert all_legs(read(text, IDS[:3]).distance, 3).tolist() == legs


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,1,2,3,4,5\nnever read", "row 1: it has 6 cells, but there are 4 stops"),
        (",0,1,2\n0,0,5,6\n1,5,0,7\n2,6,7,0", "3 rows, but there are 4 stops"),
        ("0\n5,0\n6,7,0", "not a square or a triangle for 4 stops"),
        ("0,5,6\n0,7\n0", "not a square or a triangle for 4 stops"),
        ("1\n2,3\n4,5,6\n7,8,9,1", "not a square or a triangle for 4 stops"),
        (",Depot,Mill,Quay,Inn\nDepot,0\nMill,5,0\nQuay,6,7,0", "labels"),
        (SQUARE.replace("\nInn", "\nMill"), "row 3: the label 'Mill' is given twice"),
        (SQUARE.replace("9,4", "9,far"), r"row 3: 'far' is not a number \(cell 5\)"),
        (SQUARE.replace("3,2", "3,-2"), r"row 4: -2 is not 0 or more \(cell 3\)"),
        (SQUARE.replace("3,2", "3,2 m"), "row 4: '2 m' could be metres or minutes"),
        (SQUARE.replace(",", ";").replace("9", "9.250"), "row 3: '9.250' could be 9.25 or 9250"),
    ],
)
def test_a_bad_square_is_refused_with_its_place(read, text, message):
    with pytest.raises(vt.InputError, match=f"roads.*{message}"):
        read(text)


def test_a_square_of_zeros_is_flagged(read):
    assert "Caution: every leg in the matrix is 0" in read("0,0,0,0\n" * 4).notes


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.integers(0, len(SQUARE)), st.integers(0, 30), st.text('01.,;-"\n x', max_size=5))
def test_a_damaged_square_is_read_or_refused_by_name(read, start, cut, inserted):
    try:
        assert read(SQUARE[:start] + inserted + SQUARE[start + cut :]).distances.shape == (4, 4)
    except vt.InputError as error:
        assert "roads" in str(error)
