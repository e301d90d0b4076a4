"""Headings, checked against what lies under them."""

import math
from datetime import datetime, timedelta

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.styles import Font

from tests.tools.logs.made_up import TIME, log, sensors

# 5 °C is 41 °F. At 75 % its dew point is 0.95 °C or 33.7 °F; at 92 %, 3.81 °C or 38.9 °F.


def hourly(header, rows):
    times = (datetime(2024, 1, 1) + timedelta(hours=hour) for hour in range(len(rows)))
    return "\n".join([f"time;{header}", *map("{};{}".format, times, rows)])


@pytest.mark.parametrize(
    ("header", "row", "flags"),
    [
        ("Temp (°C);Humidity (°C)", "5;0.95", []),
        ("Temp (°F);Humidity (deg F)", "41;33.7", []),
        ("Temp;Humidity", "5 °C;0.95 °C", []),
        ("Temp (°F);Dew point", "41;33.7", ["--rh", "dew"]),
        ("Temp (°C);Humidity (°C)", "5;75", []),  # no dew point lies above its air
    ],
)
def test_a_humidity_in_degrees_is_a_dew_point(tidy, header, row, flags):
    assert sensors(tidy(log(header, row), *flags)).popitem()[1] == pytest.approx((5, 75), abs=0.2)


def test_a_flag_makes_it_a_humidity_again(tidy):
    assert tidy(log("Temp (°C);Humidity (°C)", "25;20"), "--rh-unit", "percent").airs == [(25, 20)]


def test_a_dew_point_above_its_air_is_saturation_or_a_gap(tidy):
    result = tidy(log("t;dew", "5;5.3", "5;9", "5;"), "--rh", "dew")
    assert result.airs == [(5, 100), (5, None), (5, None)]


@pytest.mark.parametrize(
    ("header", "row", "hpa"),
    [
        ("Pressure change;Station pressure", "0.02;25.10", 850),
        ("Pressure 3h;Pressure at the mast", "-0.4;850", 850),
        ("Pressure (Pa)", "85,000", 850),
        ("Pressure (Pa)", "85.000", 850),
        ("Pressure (Pa)", "99.950 Pa", 999.5),
    ],
)
def test_the_pressure(tidy, header, row, hpa):
    read = tidy(log(f"t;rh;{header}", f"5;75;{row}")).rows[0]["p_hpa"]
    assert float(read) == pytest.approx(hpa, abs=0.1)


WINTER = [round(10 + 18 * math.sin(hour / 4)) for hour in range(48)]
DOUBTS = {
    "own dew point": (log("T (°C);RH;Dew (°C)", *["41;75;33.7"] * 3), "--t-unit F", (5, 75)),
    "the other way": (log("T (°F);RH;Dew", *["5;75;0.95"] * 3), "--t-unit C", (5, 75)),
    "changed places": (log("Temp;RH;Dew", *["50;20;9.3"] * 3), "--t 3 --rh 2", (20, 50)),
    "beside °F": (log("T in;RH in;T out (°F);RH out", "41;75;50;9"), "--t-unit F", (5, 75)),
    "°F in a fog": (log("T;RH", *["41.0;92", "40.1;92"] * 2), "--t-unit F", (5, 92)),
    "tenths in a fog": (log("T;RH", "35;90", "36;90", "38;90"), "--t-unit tenths", (3.5, 90)),
    "restless tenths": (hourly("T;U", [f"{t};60" for t in WINTER]), "--t-unit tenths", (1, 60)),
    "tenths as °C": (
        log("T (°C);RH", "99;50", "101;50", "104;50", "110;50"),
        "--t-unit tenths",
        (9.9, 50),
    ),
    "tenths by name": (log("T (0.1 °C);RH", "12;50"), "--t-unit tenths", (1.2, 50)),
    "kelvin as °C": (log("T (°C);RH", "278.15;75", "278.2;75", "278.3;75"), "--t-unit K", (5, 75)),
    "permille": (log("T;RH", "5;750", "5;751", "5;753"), "--rh-unit permille", (5, 75)),
    "pascals as hPa": (log("T;RH;p (hPa)", "5;75;85000"), "--p-unit Pa", (5, 75)),
}


@pytest.mark.parametrize("doubt", DOUBTS)
def test_it_asks_and_the_flag_that_it_names_helps(tidy, doubt):
    text, flags, air = DOUBTS[doubt]
    assert flags in tidy(text).refusal
    assert tidy(text, *flags.split()).airs[0] == air


@pytest.mark.parametrize(
    ("header", "row", "air"),
    [
        ("T;RH;Dew", "41;92;38.9", (5, 92)),
        ("T;RH;Dew", "50;75;9", (5, 75)),  # all in tenths
        ("T;RH;Dew", "1.0;90;-1.0", (1, 90)),  # by the rule of thumb, which °F would fit
        ("T (°C);RH;Dew", "5;75;33.7", (5, 75)),  # only the dew point is in °F
        ("T (°C);RH;Dew (°C)", "5;75;33.7", (5, 75)),
        ("T (0.1 °C);RH", "21.5;50", (21.5, 50)),  # its resolution
        ("T;RH;Wall (°C);Wall RH", "5;75;-127;0", (5, 75)),
        ("T;RH;p (hPa)", "5;75;99999", (5, 75)),
    ],
)
def test_it_does_not_ask_where_the_data_answer(tidy, header, row, air):
    assert tidy(log(header, *[row] * 3)).airs[0] == air


def test_weak_doubts_are_notes(tidy):
    assert "hotter than any room" in tidy(log("T (°C);RH", "68;50")).err
    assert "9 K from the dew point" in tidy(log("T (°C);RH;Dew", *["5;75;-8"] * 3)).err


def test_the_unit_flag_leaves_a_headed_column_alone_if_another_has_none(tidy):
    text = log("T in (°F);RH in;T out;RH out", "50;75;5;90")
    assert tidy(text, "--t-unit", "C").airs == [(10, 75), (5, 90)]


@pytest.mark.parametrize(
    "between", ["time;Temp (°F);RH %\n", ";°F;%\n", "Zeit;Feuchte;Temperatur\n", ""]
)
def test_a_change_of_unit_names_its_line(tidy, between):
    after = log("", "41;75", "41;75").partition("\n")[2].replace(" 10:", " 11:")
    text = log("Temp (°C);RH %", "5;75", "5;75") + "\n" + between + after
    assert "line 4" in tidy(text).refusal


def places(rows):
    return "time;ville;note;t;rh\n" + "".join(
        f"{datetime(2024, 1, 1) + timedelta(minutes=minute)};{name};ok;{air}\n"
        for minute, name, air in rows
    )


HILL, VALLEY = "2;90", "11;55"
STACKED = {
    "in turns": [(m, *one) for m in range(4) for one in (("a", HILL), ("b", VALLEY))],
    "by number": [(m, *one) for m in range(4) for one in (("7", HILL), ("9", VALLEY))],
    "one after the other": [(m, *one) for one in (("a", HILL), ("b", VALLEY)) for m in range(600)],
    "at times of their own": [(m, *(("a", HILL), ("b", VALLEY))[m % 2]) for m in range(12)],
}


@pytest.mark.parametrize("form", STACKED)
def test_two_places_are_found_from_the_data(tidy, form):
    text = places(STACKED[form]) + "Total;;;52;580\n"
    assert list(sensors(tidy(text)).values()) == [(2, 90), (11, 55)]
    assert list(sensors(tidy(text, "--sensor-column", "none"))) == ["sensor"]


def test_a_remark_parts_no_sensors_unless_it_is_named(tidy):
    text = places((m, "ab"[m % 2], f"{m / 10};80") for m in range(12))
    assert list(sensors(tidy(text))) == ["sensor"]
    assert list(sensors(tidy(text, "--sensor-column", "ville"))) == ["a", "b"]


def test_sensors_that_no_column_parts_are_pointed_out(tidy):
    assert "--sensor-column" in tidy(places((m // 2, "a", f"{m};80") for m in range(8))).err


@pytest.mark.parametrize(
    "line",
    [
        "Temperature: {t} Humidity: {rh} Date/Time: {time}",
        "{time} Temp={t} Hum={rh}",
        "{time}, Temp: {t} °C, RH: {rh} %",
        "{time}\tHumidity:\t{rh}\tTemperature:\t{t}",
        "{time} -> Humidity: {rh} %  Temperature: {t} *C  Heat index: 3.0 *C",
        "time={time};t={t};rh={rh}",
        "{time} Soil temp: 9 Air temp: {t}, Air humidity: {rh}",
    ],
)
def test_lines_that_label_their_values(tidy, convert, line):
    rows = [line.format(time=f"{TIME}:0{n}", t=f"-{n}.5", rh=f"8{n}") for n in range(3)]
    text = "\n".join(["Restarted", rows[0], "Read failed: 2 tries, 1 left", *rows[1:]])
    result = tidy(text)
    assert result.airs == [(-0.5, 80), (-1.5, 81), (-2.5, 82)]
    assert result.times[2] == "2024-03-25T10:00:02"
    extended = convert(text).out
    assert all(
        new.startswith(old)
        for new, old in zip(extended.split("\n"), text.split("\n"), strict=False)
    )
    assert tidy(extended).out == result.out


def test_labels_in_groups_with_units_and_decimal_commas(tidy):
    result = tidy(f"{TIME} Indoor: T: 68,9 F H: 50,5 Outdoor: T: 41,0 F H: 75,5\n")
    assert sensors(result) == {"indoor": (20.5, 50.5), "outdoor": (5, 75.5)}


def test_a_line_with_its_labels_in_another_order_is_not_misread(tidy):
    assert tidy(f"{TIME} T=5 H=75\n" * 2 + f"{TIME}:30 H=40 T=20\n").airs == [(5, 75)]


@pytest.mark.parametrize(
    "text",
    [
        log("Temperature T_i;Temperature T_o;Humidity H_i;Humidity H_o", "13;7;79;62"),
        log("Temperatur Ti;Temperatur Ta;Feuchte Fi;Feuchte Fa", "13;7;79;62"),
        f"time;sensor;t;rh\n{TIME};External;7;62\n{TIME};Store;13;79",
    ],
)
def test_more_ways_to_say_outdoors(dewpilot, write, text):
    later = "\n".join(text.splitlines()[1:]).replace("10:00", "10:10")
    rows = dewpilot("replay", write(f"{text}\n{later}"), "--no-plot").rows
    assert float(rows[-1]["gap_k"]) == pytest.approx(9.2, abs=0.1)  # 9.4 less 0.2 °C, by Magnus


@pytest.mark.parametrize(
    "header",
    [
        "Time;Probe A;Probe B;Probe C\n;V;%;°C",
        ";Logger;Logger;Logger\nTime;Ch1;Ch2;Ch3\n;V;%;°C",
        "Time;Supply [V];Left [%];Right [°C]",
    ],
)
def test_the_units_alone_tell_the_pair(tidy, header):
    assert tidy(f"{header}\n{TIME};3.0;75;5\n").airs == [(5, 75)]


def test_a_percentage_of_something_else_is_no_humidity(tidy):
    assert "--rh COLUMN" in tidy(log("Room (°C);Valve (%)", "20;50")).refusal


@pytest.mark.parametrize("header", ["device_id;code;value", "device_id;what;how much"])
def test_cells_that_name_the_quantity(tidy, header):
    rows = [f"{TIME};cellar;{cells}" for cells in ("temperature;5", "humidity;75", "battery;ok")]
    assert sensors(tidy("\n".join([f"time;{header}", *rows]))) == {"cellar": (5, 75)}


def test_good_times_are_kept_among_many_bad(tidy):
    result = tidy("time;t;rh\n" + "".join(f"18.03.2025 09:{m}:00;5;75\n" for m in range(58, 70)))
    assert result.times[:3] == ["2025-03-18T09:58:00", "2025-03-18T09:59:00", ""]
    assert "09:60:00' in line 4" in result.err


def test_the_german_weather_services_times_are_utc(tidy):
    text = "STATIONS_ID;MESS_DATUM;TT_TU;RF_TU;eor\n1;2024070112;5;75;eor\n"
    assert tidy(text, "--timezone", "Europe/Berlin").times == ["2024-07-01T12:00:00+00:00"]


@pytest.mark.parametrize("encoding", ["cp1252", "mac-roman", "cp850", "utf-8", "utf-16"])
def test_fahrenheit_in_any_code_page(tidy, encoding):
    assert tidy(log("Temp °F;RH %", "41;75").encode(encoding)).airs == [(5, 75)]


def test_the_first_umlaut_may_come_late_and_the_flag_overrules(convert):
    text = log("t;rh;note", "5;75;ok") + f"\n{TIME};5;75;ok" * 6000 + f"\n{TIME};5;75;Tür geöffnet"
    assert "Tür geöffnet" in convert(text.encode("cp1252")).out
    assert "line 6003 has a character" in convert(text.encode("cp1252"), "--encoding", "utf-8").err
    assert "no text encoding" in convert(text, "--encoding", "hex").refusal


@pytest.fixture
def book(write):
    book = Workbook()
    book.active.append(["Notes", "=1+1"])
    sheet = book.create_sheet("Data")
    for row in (["Cellar"], [], ["Time", "Temp", "RH", "Tag"], [TIME, 20, 100, "123"]):
        sheet.append(row)
    sheet.append([datetime(2024, 3, 26), 5, 100, "two\nlines"])
    sheet.append([datetime(2024, 3, 27), 7, 100])
    sheet["B3"].font = Font(bold=True)
    book.save("log.xlsx")
    return "log.xlsx"


def test_a_workbook_keeps_its_sheets_and_its_text(dewpilot, book):
    assert dewpilot("convert", book, "-o", "out.xlsx").status == 0
    written = load_workbook("out.xlsx")
    assert list(written["Sheet"].values) == [("Notes", "=1+1")]
    sheet = written["Data"]
    assert [cell.value for cell in sheet[4][:4]] == [TIME, 20, 100, "123"]
    assert [cell.value for cell in sheet["E"]] == [None, None, "dew_point_c", 20, 5, 7]
    assert sheet["E3"].font.bold


def test_of_a_huge_workbook_only_the_table_is_written(dewpilot, book, monkeypatch):
    monkeypatch.setattr("dewpilot.logs.write.book.MOST_MB", 0)
    assert "without other sheets" in dewpilot("convert", book, "-o", "out.xlsx").err
    assert load_workbook("out.xlsx").active["E6"].value == 7
