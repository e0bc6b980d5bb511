"""Tables as railways keep them give the line, or a question."""

import random
import zipfile
from itertools import pairwise

import numpy as np
import pytest
import xlwt
from openpyxl import Workbook

from crankpin.core.errors import InputError
from crankpin.core.formats.imported import ImportOptions, QuestionError
from crankpin.core.formats.registry import read_file
from support import CASES, KMH, written

FAULTS, MILE, MPH = CASES / "faults", 1609.344, 0.44704


def read(folder, text, **options):
    return read_file(written(folder, "line.csv", text), ImportOptions(**options)).track


def rise(track):
    return track.height[-1] - track.height[0]


@pytest.mark.parametrize(
    ("name", "length", "risen", "warning"),
    [
        ("down-line.csv", 4 * MILE, 48.28, ""),
        ("brackets.csv", 2 * MILE, 5.63, ""),
        ("two-limits.csv", 2 * MILE, MILE / 200 - MILE / 300, "in pairs"),
        ("up-dn.csv", 1200, 1, ""),
        ("level-blank.csv", 2000, 1, "level is assumed"),
        ("last-gradient.csv", 6800, 102, ""),
        ("us-stations.csv", MILE, 16.65, ""),
        ("small-gaps.csv", 2200, 3.5, "gap"),
        ("start-end.xlsx", 2000, 7, ""),
        ("two-row-header.xlsx", 1400, 0, ""),
        ("french-open-data.csv", 1600, -1.2, "mm/m"),
    ],
)
def test_the_faulty_profiles(name, length, risen, warning):
    track = read_file(FAULTS / name).track
    assert (track.length, rise(track)) == pytest.approx((length, risen), abs=0.01)
    assert warning in track.warnings[0] if warning else not track.warnings


def test_the_faulty_limits_curves_and_places():
    limits, sheets, degrees, stop, stray = (
        read_file(FAULTS / name).track
        for name in ("two-limits.csv", "three-sheets.xlsx", "degrees.csv", "stop-time.csv", "stray-byte.csv")
    )
    assert limits.speed_limit[:2] == pytest.approx([30 * MPH, 60 * MPH])
    assert sheets.position.tolist() == [0, 200, 500, 1000, 2000] and sheets.speed_limit[:4] == pytest.approx(40 * KMH)
    assert sheets.curvature[:4] == pytest.approx([0, 1 / 180, 0, 0])
    assert 1 / degrees.curvature[1] == pytest.approx(291.2, abs=0.05)
    assert stop.dwell[1] == 30 and stray.place[:2].tolist() == ["Mühlau", "Höfen"]


@pytest.mark.parametrize(
    ("text", "flag", "answer", "risen"),
    [
        ("km,‰,Kierunek\n0,10,W\n1,4,S\n2,,\n", '--falling "W" or "S" or "none"', {"falling": "S"}, 6),
        ("km,‰,Kierunek\n0,10,W\n1,4,S\n2,,\n", "--falling", {"falling": "none"}, 14),
        ("km,‰,Direction\n0,10,Down\n1,4,Down\n2,,\n", "--falling", {"falling": "down"}, -14),
        ("From km,To km,‰\n0,1,10\n2,3,4\n", "--gaps", {"gaps": "level"}, 14),
        ("From km,To km,‰,Radius (m)\n0,1,10,\n1,2,,300\n", "--gaps", {"gaps": "continue"}, 20),
        ("Line,km,‰\nUp,0,10\nUp,1,\nDown,0,4\nDown,1,\n", "--part", {"part": "Down"}, 4),
        ("Distance (km),‰\n1,10\n2,4\n", "--columns", {"columns": ("length", "gradient")}, 18),
        ("km,‰,Height (m)\n0,10,0\n1,4,90\n2,,20\n", "--columns", {"columns": ("position", "gradient")}, 14),
        ("km,‰,Wind speed (km/h)\n0,10,7\n1,,\n", "--columns", {"columns": ("position", "gradient")}, 10),
    ],
)
def test_a_guess_that_would_change_the_line_is_asked_about(tmp_path, text, flag, answer, risen):
    with pytest.raises(QuestionError, match=flag):
        read(tmp_path, text)
    assert rise(read(tmp_path, text, **answer)) == pytest.approx(risen)


@pytest.mark.parametrize(
    ("text", "risen", "warning"),
    [
        ("km,‰,Height (m)\n0,10,0\n1,4,10\n2,,6\n", 6, "taken from the heights"),
        ("km,‰\n0,\n1,10\n2,-4\n", 6, "section before it"),
        ("km,‰\n0,10\n1,25\n", 10, "25 ‰ is not used"),
        ("Section,Length (m),‰\nA,1000,10\nB,500,-4\nTotal,2500,\n", 8, "total of 2500 m"),
        ("From km,To km,Length (m),‰\n0,1,1000,10\n1,2,400,-4\n", 6, "row 3 the length"),
        ("km,‰,,\n0,10,,x\n1,,,\n", 10, "Column 4 was not used"),
    ],
)
def test_what_a_table_says_twice_or_beside_the_point(tmp_path, text, risen, warning):
    track = read(tmp_path, text)
    assert rise(track) == pytest.approx(risen) and warning in " ".join(track.warnings)


@pytest.mark.parametrize("cell", ["300/450,", ",12/3/4x"])
def test_two_figures_are_never_divided(tmp_path, cell):
    with pytest.raises(InputError, match="row 2"):
        read(tmp_path, f"km,‰,Radius (m),Speed (km/h)\n0,1,{cell}\n1,,\n")


def test_dittos_hands_minutes_of_degrees_and_a_curves_own_length(tmp_path):
    track = read(tmp_path, 'km;‰;Radius (m);Hand\n0;5;300;L\n1;";";L\n2;";;\n3;;;\n')
    assert track.curvature[:3] == pytest.approx([-1 / 300, -1 / 300, 0]) and rise(track) == pytest.approx(15)
    track = read(tmp_path, "MP (mi),Grade %,Degree of curve,Curve length (ft)\n0,1,2°30' L,1000\n1,,,\n")
    assert track.position[1] == pytest.approx(304.8) and not track.curvature[1]
    assert 1 / track.curvature[0] == pytest.approx(-2292.01 * 0.3048, rel=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        "km,‰\n0,10\n2,\n\nCurves\nFrom km,To km,Radius (m)\n0.5,0.7,250\n",
        "km,‰,,Curve start (km),Curve length (m),Radius (m)\n0,10,,0.5,200,250\n2,,,,,\n",
    ],
)
def test_two_tables_in_one_sheet(tmp_path, text):
    track = read(tmp_path, text)
    assert track.position.tolist() == [0, 500, 700, 2000] and track.curvature[:3].tolist() == [0, 0.004, 0]


def test_separate_files_are_merged(tmp_path):
    limits = written(tmp_path, "limits.csv", "From km,To km,Speed (km/h)\n10,12,60\n10.5,11,30\n15,16,20\n")
    places = written(tmp_path, "places.csv", "Station,km,Dwell (min)\nBirch,11.5,2\nAlder,10,\n")
    track = read(tmp_path, "km,‰\n10,10\n12,\n", others=(limits, places))
    assert track.speed_limit[:-1] / KMH == pytest.approx([60, 30, 60, 60]) and track.dwell[3] == 120
    assert track.place.tolist() == ["Alder", "", "", "Birch", ""] and "does not reach row 4" in track.warnings[0]


def ods(path, rows):
    names = "".join(
        f' xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    body = f'<office:body><office:spreadsheet><table:table table:name="A">{rows}</table:table></office:spreadsheet>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml", f"<office:document-content{names}>{body}</office:body></office:document-content>"
        )
    return path


def ods_row(*cells, repeated=1):
    written_cells = "".join(
        f'<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>'
        if isinstance(cell, str)
        else f'<table:table-cell office:value-type="{"percentage" if cell % 1 else "float"}" office:value="{cell}"/>'
        for cell in cells
    )
    rest = '<table:table-cell table:number-columns-repeated="1000"/>'
    return f'<table:table-row table:number-rows-repeated="{repeated}">{written_cells}{rest}</table:table-row>'


def test_every_kind_of_workbook_keeps_its_per_cents_and_names_what_is_hidden(tmp_path):
    rows = [("km", "Grade (%)"), (0, 0.01), (1, -0.004), (2,)]
    ods(tmp_path / "line.ods", ods_row(repeated=2) + "".join(ods_row(*row) for row in rows) + ods_row(repeated=10**6))
    old, new = xlwt.Workbook(), Workbook()
    sheet, style = old.add_sheet("A"), xlwt.easyxf(num_format_str="0.0%")
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell, *[style] * column)
            new.active.cell(number + 1, column + 1, cell).number_format = "0.0%" if column else "General"
    old.add_sheet("Old").visibility, new.create_sheet("Old").sheet_state = 1, "hidden"
    old.save(tmp_path / "line.xls")
    new.save(tmp_path / "line.xlsx")
    for ending in ("ods", "xls", "xlsx"):
        track = read_file(tmp_path / f"line.{ending}").track
        assert track.height.tolist() == pytest.approx([0, 10, 6])
        assert ending == "ods" or track.warnings == ('Sheet "Old (hidden)" was not used.',)
    with pytest.raises(InputError, match="beyond the limits"):
        read_file(ods(tmp_path / "swelling.ods", ods_row(*[1] * 100, repeated=10**6)))


def test_a_merged_cell_holds_for_all_its_rows(tmp_path):
    book = Workbook()
    for row in (["From km", "To km", "‰", "Radius (m)"], [0, 1, 10, 400], [1, 2, None, 250], [2, 3, -4, None]):
        book.active.append(row)
    book.active.merge_cells("C2:C3")
    book.active.merge_cells("D3:D4")
    book.save(tmp_path / "line.xlsx")
    track = read_file(tmp_path / "line.xlsx").track
    assert rise(track) == pytest.approx(16) and track.curvature[2] == 1 / 250


UNRELATED = {
    "Line": ["Down"],
    "Track": ["Up"],
    "Direction": ["Up"],
    "Type": ["Cutting", "Bank", "Tunnel"],
    "Surveyor": ["D", "F"],
    "Electrified": ["Y", "N"],
    "Wind speed (km/h)": [5, 12, 30],
    "Bridge height (m)": [4.5, 6, ""],
    "Platform length (m)": [120, 200, ""],
    "Axle load limit (t)": [18, 22.5],
    "Weight limit": [18, 22],
    "Rail weight": ["95 lb", "113 lb"],
    "Embankment slope": ["1:2", "1:3"],
    "Mast distance (m)": [55, 60],
    "Year": [1887, 1902],
    "Remarks": ["", "relaid", "level crossing", "drain falls east"],
    "No.": [1, 2, 3],
}


def random_layout(dice, at, gradients, limits):
    """As columns by heading, with a cell for each section and one for the end."""
    unit, scale = dice.choice([("m", 1), ("km", 1000), ("ft", 0.3048), ("miles", MILE)])
    posts, start = [round(each / scale, 9) for each in at], dice.choice(["Chainage", "Position", "Distance", "From"])
    columns = dice.choice(
        [
            {f"{start} ({unit})": posts},
            {f"From ({unit})": [*posts[:-1], ""], f"To ({unit})": [*posts[1:], ""]},
            {f"Length [{unit}]": [*(round(b - a, 9) for a, b in pairwise(posts)), ""]},
        ]
    )
    unit, shown = dice.choice([("‰", lambda g: 1000 * g), ("%", lambda g: 100 * g), ("1 in", lambda g: g and 1 / g)])
    sizes = [round(shown(abs(each)), 9) for each in gradients]
    up, down = dice.choice([("R", "F"), ("UP", "DN"), ("+", "-"), ("salita", "discesa"), ("Steigung", "Gefälle")])
    marks = [down if each < 0 else up for each in gradients]
    columns |= dice.choice(
        [
            {f"Gradient ({unit})": [-size if g < 0 else size for g, size in zip(gradients, sizes)]},
            {f"Grade ({unit})": [f"({size})" if g < 0 else size for g, size in zip(gradients, sizes)]},
            {f"Gradient ({unit})": sizes, dice.choice([f"{up}/{down}", "Sense", "Code"]): marks},
            {
                f"Rising ({unit})": [size if g >= 0 else "" for g, size in zip(gradients, sizes)],
                f"Falling ({unit})": [size if g < 0 else "" for g, size in zip(gradients, sizes)],
            },
        ]
    )
    columns["Speed limit (km/h)"] = [f"{each}/{each + 20}" if dice.random() < 0.3 else each for each in limits]
    for heading in dice.sample(sorted(UNRELATED), dice.randint(0, 3)):
        columns[heading] = dice.choices(UNRELATED[heading], k=len(gradients))
    return columns


def test_a_random_line_in_a_random_layout_gives_that_line_or_a_question(tmp_path):
    answered = 0
    for seed in range(500):
        dice = random.Random(seed)
        at = np.cumsum([0, *dice.choices(range(100, 3000, 50), k=dice.randint(3, 9))]).tolist()
        gradients, limits = (
            dice.choices([0.02, 0.01, 0.004, 0, -0.005, -0.0125], k=len(at) - 1),
            dice.choices([30, 60], k=len(at) - 1),
        )
        gradients[:2] = dice.sample([0.008, dice.choice([0.002, -0.002])], 2)
        columns = list(random_layout(dice, at, gradients, limits).items())
        dice.shuffle(columns)
        separator, mark = dice.choice([(",", "."), (";", ","), ("\t", "."), (";", ".")])
        rows = [[heading for heading, _ in columns]]
        rows += [[str([*cells, ""][row]).replace(".", mark) for _, cells in columns] for row in range(len(at))]
        text = "Gradient profile\n\n" * dice.randint(0, 1) + "\n".join(map(separator.join, rows))
        try:
            track = read(tmp_path, text)
        except QuestionError:
            continue
        answered += 1
        assert track.position == pytest.approx(at) and track.gradient[:-1] == pytest.approx(gradients), text
        assert track.speed_limit[:-1] / KMH == pytest.approx(limits) and not track.curvature.any(), text
    assert answered > 250


@pytest.mark.parametrize(
    ("text", "length", "risen"),
    [
        ("Miles,Grade (ft per mile)\n0,52.8\n1,\n", MILE, MILE / 100),
        ("km,Gradient (% + = falling)\n0,1\n1,-2\n2,\n", 2000, 10),
        ("Positive is falling\nkm,Gradient (%)\n0,1\n1,-2\n2,\n", 2000, 10),
        ("Gare,PK,Altitude (m)\nA,0,30\nSomme,5,90\nC,9,40\n", 9000, 10),
        ("km,m,Gradient (‰)\n12,000,10\n13,450,-5\n15,200,\n", 3200, 5.75),
        ("Miles,Rise 1 in,Fall 1 in\n0,100,\n1,,200\n2,,\n", 2 * MILE, MILE / 200),
        ("Miles,Up (1 in),Down (1 in)\n0,100,\n1,,200\n2,,\n", 2 * MILE, MILE / 200),
        ("MP,Ascending grade (%),Descending grade (%)\n0,1,\n1,,2\n2,,\n", 2 * MILE, -MILE / 100),
        ("km;Neigung [‰];Zuglänge [m];Ausrundungsradius [m]\n0;10;400;2000\n1;-5;400;\n2;;;\n", 2000, 5),
        ("From,,To,,Gradient,\nM,Ch,M,Ch,1 in,Rise/Fall\n10,0,10,40,100,Rise\n10,40,11,0,200,Fall\n", MILE, MILE / 400),
    ],
)
def test_headings_that_need_reading_whole(tmp_path, text, length, risen):
    track = read(tmp_path, text)
    assert (track.length, rise(track)) == pytest.approx((length, risen)) and not track.curvature.any()


@pytest.mark.parametrize(
    "text",
    [
        "km,Height difference (m)\n0,0\n1,10\n2,10\n",
        "km;Bahnsteighöhe [m]\n0;0,76\n4;0,55\n",
        "km,Gradient (%),Speed of wind (km/h)\n0,1,10\n1,,\n",
        "km,Gradient (%),Average speed (km/h)\n0,1,10\n1,,\n",
        'km,Gradient (‰),Remarks\n0,10,"rising, cutting"\n1,5,"falling, bank"\n2,4,rising\n3,,\n',
        "Mileage,Gradient\n10.00,1 in 100\n10.79,1 in 50\n12.00,\n",
    ],
)
def test_a_column_that_may_be_something_else_is_asked_about(tmp_path, text):
    with pytest.raises(QuestionError):
        read(tmp_path, text)


def test_miles_and_yards_are_an_answer(tmp_path):
    text = "Mileage,Gradient\n234.0440,1 in 100\n236.1320,\n"
    assert read(tmp_path, text, units={"position-unit": "miles.yards"}).length == pytest.approx(2.5 * MILE)


def test_sheets_join_and_none_eases_another(tmp_path):
    book, stretch = Workbook(), ("From km", "To km")
    for name, rows in {
        "First": [("Line", "km", "Gradient (‰)"), ("A", 0, 10), ("A", 5, None)],
        "Second": [("Line", "km", "Gradient (‰)"), ("A", 5, 25), ("A", 9, None)],
        "PSR": [(*stretch, "Speed (km/h)"), (1, 2, 30)],
        "Line speed": [(*stretch, "Speed (km/h)"), (0, 9, 80)],
        "Vertical curves": [(*stretch, "Radius (m)"), (4.9, 5.1, 5000)],
        "Branch": [("Line", *stretch, "Radius (m)"), ("B", 1, 2, 200)],
    }.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "line.xlsx")
    track = read_file(tmp_path / "line.xlsx").track
    assert (rise(track), track.speed_limit.min()) == pytest.approx((150, 30 * KMH)) and not track.curvature.any()
