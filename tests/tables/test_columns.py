import subprocess
import sys

import numpy as np
import openpyxl
import pytest

from dwt_fmu.errors import InputError
from dwt_fmu.tables import Column, read_columns

COLUMNS = [
    Column("radius", ("r",), {"m": 1.0, "mm": 0.001}),
    Column("force"),
    Column("thickness", units={"%": 0.01}, required=False),
]


def lists(table):
    return {name: values.tolist() for name, values in table.items()}


@pytest.mark.parametrize(
    "text",
    [
        "radius,force\n0.5,-2\n1,1200\n",
        "RADIUS ; Force\n0,5;-2\n1;1.200\n",
        "r\tforce\n0,5\t−2\n1\t1\u00a0200\n",
        'r,force\n"0.5","(2)"\n"1","1,200"\n',
        "# r force\n  5e-1  -2\n  1  1.2E3\n",
        "r [mm]  force [-]\n500 -2\n1000 1200\n",
        "force,note,r_mm\n-2,root,500\n1200,,1000\n",
        "r,force,note\n0.5,-2,root\n1,1200\n",
        "r,force\nmm,-\n500,-2\n1000,1200\n",
        "r (mm),force\n(-),(-)\n500,-2\n1000,1200\n",
        "r,force\n500 mm,-2\n1000 mm,1200\n",
        '"r\n(mm)",force\n500,-2\n1000,1200\n',
        "sep=;\nBlade 7, as built\n\nr;force;\n\n0,5;-2;\n;;\n1;1200;\nTotal;1198;\n",
        "```\nr,force\n0.5,-2\n# tip\n1,1200\n```\nMeasured by the maker, 2020-2021\n",
        "r,force,thickness\n0.5,-2,\n1,1200,\n",
    ],
)
def test_a_table_reads_the_same_however_it_is_typed(csv, text):
    assert lists(read_columns(csv(text), COLUMNS)) == {"radius": [0.5, 1], "force": [-2, 1200]}


@pytest.mark.parametrize("seed", range(40))
def test_random_numbers_survive_any_dialect(csv, seed):
    random = np.random.default_rng(seed)
    values = np.round(random.normal(0, 10.0 ** random.integers(0, 5), (12, 2)), 2)
    delimiter, decimal, thousands = [
        (",", ".", ""), (";", ",", ""), (";", ",", "."), ("\t", ",", " "), ("\t", ".", ","),
        ("|", ".", "'"), (" ", ".", ""),
    ][seed % 7]  # fmt: skip
    marks = str.maketrans({".": decimal, ",": thousands})
    rows = [delimiter.join(f"{value:,.2f}".translate(marks) for value in row) for row in values]
    rows.insert(random.integers(0, 12), "")
    lines = ["Test 12"] * random.integers(0, 3) + [f"Radius{delimiter}FORCE", *rows]
    text = random.choice(["\n", "\r\n"]).join(lines)
    table = read_columns(csv(text, random.choice(["utf-8-sig", "utf-16", "cp1252"])), COLUMNS)
    assert np.column_stack([table["radius"], table["force"]]).tolist() == values.tolist()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("<!DOCTYPE html><p>Not found", "HTML"),
        ("r,force\n", "no rows of data"),
        ("1,2\n3,4\n", "has no header"),
        ("r,lift\n1,2\n", "line 1: has no force column among 'r', 'lift'"),
        ("r,force\n1,2\n2,about 3\n", "line 3, column force: 'about 3' is not a number"),
        ("r,force\n1,2\n2,\n", "line 3, column force: an empty cell"),
        ("r,force\n1,2\n#N/A,3\n", "line 3, column radius: '#N/A'"),
        ("r,force\n1,inf\n", "line 2, column force: 'inf'"),
        ("r;force\n1;900\n2;1.200\n", "line 3, column force: '1.200' may be 1200 or just over 1"),
        ("r,force\n1,2\n1,5,3\n", "line 3: has 3 cells, but the table has 2 columns"),
        ("r,force,\n1,2,\n1,5,3\n", "line 3: has 3 cells"),
        ("r,force,x\n1,2,7\n1,2,7\n2,7\n", "line 4: has only 2 of the 3 cells"),
        ("r,force\nyards,\n1,2\n", "radius cannot be in 'yards'"),
        ("r,force\n1,5_0\n", "'5_0' is not a number"),
        ("r (yd),force\n1,2\n", "radius cannot be in 'yd'"),
        ("r (m),force\n1 mm,2\n", "both m and mm"),
        ("r,force\n1 mm,2\n2,3\n", "line 3, column radius: '2' is not in the same unit"),
        ("r,force,force\n1,2,3\n", "could each be the force column"),
        ("r,force,thikness\n1,2,3\n", "is 'thikness' the thickness column"),
        ("r,force\n1,2\n\nr,force\n1,3\n", "line 4: 'r,force' interrupts the table"),
        ('r,force,note\n1,2,"open\n2,3,x\n', "line 2: a quotation mark is never closed"),
    ],
)
def test_a_doubtful_table_is_refused_with_place_and_cause(csv, text, message):
    with pytest.raises(InputError, match=rf"table\.csv.*{message}"):
        read_columns(csv(text), COLUMNS)


def test_the_caller_can_raise_the_row_limit(csv):
    path = csv("r,force\n" + "1,2\n" * 30_000)
    with pytest.raises(InputError, match="more than 5,000 rows"):
        read_columns(path, COLUMNS)
    assert read_columns(path, COLUMNS, max_rows=30_000)["force"].sum() == 60_000


def test_a_workbook_is_read_from_the_sheet_that_holds_the_table(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Blade")
    for row in (["Blade"], [], [None, "r", "force", "thickness (%)"], [None, 1, 1.234, 0.18]):
        sheet.append(row)
    sheet["D4"].number_format = "0%"
    book.save(tmp_path / "a.xlsx")
    table = read_columns(tmp_path / "a.xlsx", COLUMNS)
    assert lists(table) == {"radius": [1], "force": [1.234], "thickness": [0.18]}

    book.copy_worksheet(sheet)
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="'Blade Copy' holds such a table too"):
        read_columns(tmp_path / "a.xlsx", COLUMNS)


def test_tables_load_no_heavy_library():
    code = "import sys, dwt_fmu.tables; print({'pandas', 'scipy', 'openpyxl'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
