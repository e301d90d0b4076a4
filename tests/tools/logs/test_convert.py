import csv
import io
import os
import random
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import psychrolib
import pytest
from openpyxl import load_workbook

import humidity
from dewpilot.logs.write.writer import row_writer
from dewpilot.quantities import QUANTITIES

TIME = "2024-03-25 10:00"
LOG = f"time,t,rh,p_hpa\n{TIME},25,60,900\n"


@pytest.mark.parametrize("flags", [[], ["--tidy"]])
def test_the_added_values_agree_with_psychrolib(convert, flags):
    psychrolib.SetUnitSystem(psychrolib.SI)
    row = convert(LOG, "--add", "wet-bulb", *flags).rows[0]
    expected = {
        "dew_point_c": psychrolib.GetTDewPointFromRelHum(25, 0.6),
        "absolute_g_m3": psychrolib.GetVapPresFromRelHum(25, 0.6) / (0.46152 * 298.15),
        "mixing_g_kg": 1000 * psychrolib.GetHumRatioFromRelHum(25, 0.6, 90_000),
        "wet_bulb_c": psychrolib.GetTWetBulbFromRelHum(25, 0.6, 90_000),
    }
    assert {name: float(row[name]) for name in expected} == pytest.approx(expected, rel=0.007)


def test_every_digit_is_the_one_that_the_board_computes(convert):
    pick = random.Random(1).uniform
    airs = [(pick(-60, 85), min(100, pick(0.01, 105)), pick(600, 1100)) for _ in range(5000)]
    lines = (f"{TIME},{t},{rh},{p}" for t, rh, p in airs)
    rows = convert("\n".join(["time,t_c,rh,p_hpa", *lines])).rows
    expected = [[f"{value:z.2f}" for value in humidity.moisture(*air)] for air in airs]
    assert [list(row.values())[4:] for row in rows] == expected


def test_every_added_quantity_has_the_digits_of_calc(convert):
    pick = random.Random(2).uniform
    airs = [(round(pick(-60, 85), 3), rh, 900) for rh in (0.5, 37, 100) for _ in range(200)]
    lines = (f"{TIME},{t},{rh},{p}" for t, rh, p in airs)
    rows = convert("\n".join(["time,t_c,rh,p_hpa", *lines]), "--add", "all").rows
    for quantity in QUANTITIES.values():
        expected = [quantity.format(quantity.compute(*air)) for air in airs]
        assert [row[quantity.column] for row in rows] == expected


def test_the_tidy_layout(tidy):
    header = "time,sensor,t_c,rh,p_hpa,dew_point_c,absolute_g_m3,mixing_g_kg\n"
    assert tidy(LOG).out.startswith(header + "2024-03-25T10:00:00,sensor,25,60,900,")


def test_a_gap_in_pressure_takes_the_logs_own_level(convert):
    first, second = convert(LOG + f"{TIME},25,60,\n").rows
    assert first["mixing_g_kg"] == second["mixing_g_kg"]
    given = convert(f"time,t,rh\n{TIME},25,60\n", "--pressure", "900").rows[0]
    assert given["mixing_g_kg"] == first["mixing_g_kg"]


def test_dry_air_has_no_dew_point(convert):
    row = convert(f"time,t,rh\n{TIME},20,0\n").rows[0]
    assert (row["dew_point_c"], row["absolute_g_m3"]) == ("", "0.00")


def test_the_dialect_and_every_line_are_kept(convert):
    lines = ["Büro", "Zeit;Temperatur;Feuchte;", f'"{TIME}";20,0;100;', f"{TIME};---", "", "Ende"]
    convert("\r\n".join(lines).encode("cp1252"), "-o", "out.csv")
    written = Path("out.csv").read_bytes().decode("cp1252").split("\r\n")
    assert written[:2] == ["Büro", lines[1] + "dew_point_c;absolute_g_m3;mixing_g_kg;"]
    assert written[2].startswith(lines[2] + "20,00;17,")
    assert written[3:] == [f"{TIME};---;;;;", "", "Ende;;;;;", ""]


def test_new_cells_stand_under_their_names_in_ragged_rows(convert):
    rows = convert(f"time,t,rh,note\n{TIME},20,100\n{TIME},20,100,a\n{TIME},20,100,a,b\n").rows
    assert [row["dew_point_c"] for row in rows] == ["20.00"] * 3
    assert rows[2][None] == ["b"]


def test_each_sensor_gets_its_columns(convert):
    row = convert(f"time,t_in,rh_in,t_out,rh_out\n{TIME},12,100,5,100\n").rows[0]
    assert (row["dew_point_c_indoor"], row["dew_point_c_outdoor"]) == ("12.00", "5.00")


FORMULAS = ["=1+1", "@SUM(A1)", "+A1", "-2+3", "-A1", '=HYPERLINK("a,b")']


def log_with_notes(notes, name="note"):
    text = io.StringIO()
    csv.writer(text).writerows([["time", "t", "rh", name]] + [[TIME, -5, 50, n] for n in notes])
    return text.getvalue()


@pytest.mark.parametrize("formula", FORMULAS)
def test_text_stays_text_in_csv(convert, tidy, formula):
    row = convert(log_with_notes([formula], "=name")).rows[0]
    assert (row["'=name"], row["t"]) == ("'" + formula, "-5")
    assert tidy(log_with_notes([formula], "sensor")).rows[0]["sensor"] == "'" + formula


def test_text_stays_text_in_a_workbook(convert):
    notes = [*FORMULAS, "007", "12345678901234567890", "#N/A"]
    convert(log_with_notes(notes), "-o", "out.xlsx")
    rows = list(load_workbook("out.xlsx").active.iter_rows(min_row=2))
    assert [(row[3].value, row[3].data_type) for row in rows] == [(note, "s") for note in notes]
    assert [cell.value for cell in rows[0][:3]] == [datetime(2024, 3, 25, 10), -5, 50]


def test_the_input_is_never_overwritten(convert, write):
    os.link(write(LOG), "twin.csv")
    for name in ("log.csv", "./log.csv", "twin.csv"):
        assert "another file" in convert(LOG, "-o", name).refusal
    assert Path("log.csv").read_text() == LOG


def test_a_failed_run_leaves_the_old_output(convert, write):
    write("precious", "out.csv")
    assert convert(f"time,t,rh\n{TIME},-,-\n", "-o", "out.csv").status == 2
    assert Path("out.csv").read_text() == "precious"
    assert sorted(os.listdir()) == ["log.csv", "out.csv"]


def test_a_live_workbook_keeps_its_rows_on_ctrl_c(tmp_path):
    with pytest.raises(KeyboardInterrupt), row_writer(tmp_path / "a.xlsx", live=True) as write:
        write(["a", 1.5, float("nan")])
        raise KeyboardInterrupt
    assert next(load_workbook(tmp_path / "a.xlsx").active.values)[:2] == ("a", 1.5)


def test_only_drawing_imports_the_plotting_library(write):
    script = (
        "import sys; from dewpilot.cli import main\n"
        f"assert main(['convert', {write(LOG)!r}]) == main(['replay', '-']) == 0\n"
        "assert not {'matplotlib', 'openpyxl'} & set(sys.modules)"
    )
    stream = b"time,t_in,rh_in,t_out,rh_out\n"
    subprocess.run([sys.executable, "-c", script], input=stream, check=True, capture_output=True)


def test_a_mark_for_a_gap_is_left_as_it_is(convert):
    assert convert(LOG + f"{TIME},--.-,60,900\n").rows[1]["t"] == "--.-"


def test_a_log_with_no_usable_row_shows_its_first_cells(convert):
    assert "'20' and '500'" in convert(f"time,t,rh\n{TIME},20,500\n").refusal
