"""The same two readings, in the forms that loggers and spreadsheets give them."""

import io
import zipfile
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from dewpilot.errors import UserError
from dewpilot.logs.read.reader import open_log
from dewpilot.logs.read.series import load

A, B = "2024-03-25 10:00:00", "2024-03-25 14:30:00"
HEADER = "Time,Temperature (°C),Humidity (%)\n"
BODY = f"{A},20.5,45\n{B},-3.5,90.5\n"
PLAIN = HEADER + BODY
TIMES = [A.replace(" ", "T"), B.replace(" ", "T")]
AIRS = [(20.5, 45), (-3.5, 90.5)]

FORMS = {
    "windows": PLAIN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": PLAIN.replace("\n", "\r").encode("mac-roman"),
    "dos": PLAIN.encode("cp850") + b"\x1a",
    "utf-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": PLAIN.encode("utf-16-be"),
    "encoded twice": PLAIN.encode().decode("latin-1"),
    "shift-jis": ("日時,温度(℃),湿度(%)\n" + BODY).encode("cp932"),
    "gbk": ("时间,温度(℃),相对湿度(%RH)\n" + BODY).encode("gbk"),
    "cyrillic": ("Время,Температура,Влажность\n" + BODY).encode("cp1251"),
    "german": "sep=;\n" + PLAIN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": HEADER + f'{A},"20,5",45\n{B},"-3,5","90,5"\n',
    "each line one cell": "".join(f'"{line}"\n' for line in PLAIN.splitlines()),
    "bars": PLAIN.replace(",", " | "),
    "markdown": f"| time | temp | rh |\n|---|---|---|\n| {A} | 20.5 | 45 |\n| {B} | -3.5 | 90.5 |",
    "spaces": PLAIN.replace(",", " "),
    "spaces, decimal commas": f"Datum Zeit Temp rF\n{A} 20,5 45\n{B} -3,5 90,5\n",
    "comment header": f"# logger 3\n# time t rh\n{A} 20.5 45\n{B} -3.5 90.5\n",
    "fixed width, empty cells": (
        "Date Time             Wind   Air Temp   Rel Hum   Note\n"
        f"{A}    3.1       20.5        45\n"
        f"{B}              -3.5      90.5   door open\n"
    ),
    "title": "Cellar temperature and humidity over time\n\nSerial,12345\n,,\n" + PLAIN,
    "summary first": (
        f"Start,{A}\nStop,{B}\n,Temperature,Humidity\nMax,20.5,90.5\nMin,-3.5,45\n\n" + PLAIN
    ),
    "settings first": "Interval,10,Alarm,0\nTemperature limit,30,Humidity limit,80\n" + PLAIN,
    "footer": PLAIN + "\nAverage,8.5,67.75\nEnd of report\n",
    "summary last": PLAIN + "\n,Temperature,Humidity\nMax,20.5,90.5\n",
    "header again": HEADER + BODY.replace("45\n", "45\n" + HEADER),
    "power cut": HEADER + BODY.replace("45\n", "45\n\0\0\0\0"),
    "units below": f"TOA5,x\nTIMESTAMP,AirT,RH\nTS,Deg F,%\n,Avg,Smp\n{A},68.9,45\n{B},25.7,90.5",
    "units in cells": f"time,temp,hum\n{A},68.9 °F,45 %\n{B},−3.5°C,90.5%\n",
    "units in cells, no header": f"{A},45%,20.5°C\n{B},90.5%,-3.5°C\n",
    "unit in the title": f"Unit: Fahrenheit\ntime,temp,hum\n{A},68.9,45\n{B},25.7,90.5\n",
    "units as names": f"Time,°C,%RH\n{BODY}",
    "kelvin, fraction": f"time,temperature,humidity\n{A},293.65,0.45\n{B},269.65,0.905\n",
    "both scales": f"time,temp_f,temp_c,rh\n{A},68.9,20.5,45\n{B},25.7,-3.5,90.5\n",
    "unnamed row numbers": HEADER + f"1,{A},20.5,45\n2,{B},-3.5,90.5\n",
    "one name for date and time": HEADER + BODY.replace(" ", ","),
    "ragged": f"time,t,rh,note,more\n{A},20.5,45\n{B},-3.5,90.5,a,b,c\n",
    "a note over two lines": f'time,note,t,rh\n{A},"door\nopen, 5",20.5,45\n{B},,-3.5,90.5\n',
    "a stray quote": f'time,t,rh,note\n{A},20.5,45,"door\n{B},-3.5,90.5,5" pipe\n',
    "bookkeeping": HEADER + BODY.replace("-3.5", "(3.5)"),
    "newest first": HEADER + "".join(reversed(BODY.splitlines(True))),
    "repeated": PLAIN + BODY,
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_readings(tidy, form):
    result = tidy(FORMS[form])
    assert (result.times, result.airs) == (TIMES, AIRS)


@pytest.mark.parametrize("form", FORMS)
def test_what_convert_writes_reads_back_the_same(convert, dewpilot, form):
    for output in ("out.csv", "out.xlsx"):
        if output == "out.xlsx" and form == "units in cells, no header":
            continue  # it gains a header that names only the new columns
        assert convert(FORMS[form], "-o", output).status == 0
        result = dewpilot("convert", "--tidy", output)
        assert (result.times, result.airs) == (TIMES, AIRS)


def test_standard_input(dewpilot, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(FORMS["utf-16"])))
    assert dewpilot("convert", "--tidy", "-").airs == AIRS


def test_a_workbook_with_a_cover_sheet_and_percent_cells(dewpilot):
    book = Workbook()
    book.active.append(["Report"])
    sheet = book.create_sheet("Data")
    sheet.append(["Time", "Temperature", "Humidity (%)"])
    for time, (t, rh) in zip(TIMES, AIRS, strict=True):
        sheet.append([datetime.fromisoformat(time), t, rh / 100])
        sheet.cell(sheet.max_row, 3).number_format = "0.0%"
    book.save("log.xlsx")
    result = dewpilot("convert", "--tidy", "log.xlsx")
    assert (result.times, result.airs) == (TIMES, AIRS)
    assert "'Data'" in result.err
    assert "only Sheet, Data" in dewpilot("convert", "log.xlsx", "--sheet", "x").refusal


def archive(name, content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr(name, content)
    return file.getvalue()


REFUSED = {
    "is empty": "\n\n",
    "no rows of readings": HEADER,
    "no rows of readings in": "Dear reader,\nthis is a letter.\n",
    "not text": bytes(range(256)) * 4,
    "old .xls": b"\xd0\xcf\x11\xe0" + bytes(500),
    "JSON": '[{"time": 1, "temperature": 20, "humidity": 50}]',
    "longer than the limit": HEADER + "1," * 100_000,
    "columns, past the limit": HEADER + "1," * 2000,
    "an archive": archive("log.csv", PLAIN),
    "damaged workbook": archive("xl/workbook.xml", "<"),
    "unpacks to 11 MB": archive("xl/sharedStrings.xml", " " * 11_000_000),
    "both separator and decimal mark": HEADER + f"{A},20,5,45,0\n{B},21,0,46,5\n",
    "line 4 starts a table": PLAIN + "Time,Humidity (%),Temperature (°C)\n" + BODY,
    "other columns or units": PLAIN + PLAIN.replace("°C", "°F"),
    "no row has": HEADER + f"{A},---,---\n",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_is_no_log_is_refused_in_one_line(tidy, convert, cause):
    assert cause in tidy(REFUSED[cause]).refusal
    assert cause in convert(REFUSED[cause]).refusal


def test_a_row_that_decimal_commas_have_shifted_is_skipped(tidy):
    result = tidy(PLAIN + "2024-03-25 15:00:00,20,5,45,5\n")
    assert result.airs == AIRS
    assert "1 skipped" in result.err


@pytest.mark.parametrize(
    ("names", "before", "last", "rows"),
    [
        ("t,rh", "15,52.3", "15,5", 3),
        ("t,rh", "15,59", "15,6", 3),
        ("rh,t", "50,-12.5", "50,-1", 3),
        ("rh,t", "50,10.4", "50,1", 3),
        ("t,rh", "15,52.3", "15,5\n", 4),
        ("t,rh", "15,52.3", "15,52", 4),
        ("t,rh", "15,90", "15,5", 4),
        ("rh,t", "50,10.4", "50,9", 4),
        ("t,rh,battery", "15,50,88", "15,50,8", 4),
    ],
)
def test_a_last_line_that_stops_in_mid_number_is_skipped(tidy, names, before, last, rows):
    lines = [f"2024-03-25 1{hour}:00,{cells}" for hour, cells in enumerate([before] * 3 + [last])]
    result = tidy("\n".join([f"time,{names}", *lines]))
    assert len(result.airs) == rows
    assert f"{4 - rows} skipped" in result.err


@settings(max_examples=60)
@given(
    st.sampled_from([form for form in FORMS.values() if isinstance(form, str)]),
    st.lists(
        st.tuples(st.integers(0, 150), st.integers(0, 9), st.text('\n,;" .:-/T9e\t', max_size=3))
    ),
)
def test_a_damaged_log_is_read_or_refused(tmp_path_factory, text, damages):
    for start, length, insert in damages[:3]:
        text = text[:start] + insert + text[start + length :]
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_text(text, encoding="utf-8")
    try:
        with open_log(str(path)) as log:
            for series in load(log):
                assert not (abs(series.airs[:, :2]) > 100).any()
    except UserError as error:
        assert "\n" not in str(error)
