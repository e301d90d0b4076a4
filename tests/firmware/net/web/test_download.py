"""The page's download, and the times that it and the charts give to records without a true one."""

import csv
import json
from datetime import UTC, datetime

import pytest

from dewpilot.advice.command import SAMPLE_WITH_FAN, SAMPLES
from firmware.logbook.record import Record
from tests.firmware.net.web.test_weeks import with_modules
from tests.firmware.net.web.web import START, WebBoard, steady_records
from tests.tools.usb.test_dating import CASES, NOW, records_of

ESTIMATE = "The time is an estimate."


def download(tab):
    tab.go_to("history")
    with tab.page.expect_download() as started:
        tab("#download").click()
    return started.value.path()


def table(path, separator=","):
    return list(csv.reader(path.read_text("utf-8-sig").splitlines(), delimiter=separator))


def with_wrong_clock():
    """Ten days. Two days ago the clock was unset for two hours, and a day ago ahead for one."""
    records = steady_records(10)
    for uptime, at in enumerate(range(-300, -288), 1):
        records[at] = records[at]._replace(time=600 * uptime, clock_set=False)
    for at in range(-150, -144):
        records[at] = records[at]._replace(time=records[at].time + 400 * 86_400)
    return records


def test_charts_and_download_date_what_an_unset_or_wrong_clock_recorded(visit):
    with WebBoard("cpython", with_wrong_clock()) as board:
        tab = visit(board.port)
        tab.go_to("history")
        for span, days in (("week", 7), ("month", 10), ("year", 10)):
            tab(f"#spans [value={span}]").click()
            tab.shows(f"In {days} days of records", "#summary")
        _, *rows = table(download(tab))
    truth = [f"{datetime.fromtimestamp(it.time, UTC):%F %T}" for it in steady_records(10)]
    assert [row[0] for row in rows] == truth
    estimated = [at - len(rows) for at, row in enumerate(rows) if row[-1] == ESTIMATE]
    assert estimated == [*range(-300, -288), *range(-150, -144)]


def test_the_page_dates_records_as_pull_does(visit, board):
    tab = visit(board.port)
    script = "({ dated }, [records, now]) => dated(records, now).map(({ time }) => time)"
    for name, (stored, expected) in CASES.items():
        records = [{"time": it.time, "clockSet": it.clock_set} for it in records_of(stored)]
        times = with_modules(tab, script, [records, NOW])
        assert times == [NOW + 600 * step for step in expected], name


# The dew points and g/m³ are those of lib/humidity.
@pytest.mark.parametrize(
    ("settings", "browser", "record", "heading", "line"),
    [
        (
            {},
            "en-GB",
            (-2.5, 80, 990, 0.5, "drying"),
            "Local time,Cellar: Temperature (°C),Cellar: Humidity (%),Cellar: Dew point (°C),"
            "Cellar: Water (g/m³),Outside: Temperature (°C),Outside: Humidity (%),"
            "Outside: Dew point (°C),Outside: Water (g/m³),Pressure (hPa),Fan (%),Reason,Remark",
            "2025-05-01 00:00:00,20.00,50.00,9.27,8.69,-2.50,80.00,-5.47,3.27,990.00,50.00,"
            '"The air outside is drier, so airing dries the room.",',
        ),
        (
            {"role": "habitat", "habitat_output": "humidifier", "language": "de"},
            "de-DE",
            (None, None, None, 0.2, "humidifying"),
            "Ortszeit;Terrarium: Temperatur (°C);Terrarium: Feuchte (%);Terrarium: Taupunkt (°C);"
            "Terrarium: Wasser (g/m³);Befeuchter (%);Grund;Bemerkung",
            "2025-05-01 00:00:00;20,00;50,00;9,27;8,69;20,00;"
            "Die Luft ist zu trocken und wird befeuchtet.;",
        ),
        (
            {"role": "display", "temperature_unit": "F", "pressure_unit": "inHg"},
            "de-DE",
            (None, None, 990, 0, "no_relay"),
            "Local time;Inside: Temperature (°F);Inside: Humidity (%);Inside: Dew point (°F);"
            "Inside: Water (g/m³);Pressure (inHg);Remark",
            "2025-05-01 00:00:00;68,00;50,00;48,69;8,69;29,23;",
        ),
    ],
    ids=["cellar", "terrarium", "weather display"],
)
def test_it_follows_role_language_and_units(visit, settings, browser, record, heading, line):
    with WebBoard("cpython", [Record(START, True, 20, 50, *record)], **settings) as board:
        content = download(visit(board.port, locale=browser)).read_bytes()
    assert content.decode() == f"\ufeff{heading}\r\n{line}\r\n"


def test_the_advice_reads_it_as_it_reads_the_boards_own_csv(visit, dewpilot, tmp_path, thorough):
    if not thorough:
        pytest.skip("the two reports take 10 s: run it with --thorough")
    rows = list(csv.reader((SAMPLES / SAMPLE_WITH_FAN).read_text().splitlines()))[1:1000]
    records = [
        Record(START + 600 * (3 * (at - len(rows)) + third), True, *air, 990, fan, reason)
        for at, (*air, fan) in enumerate([float(cell) for cell in row[1:]] for row in rows)
        for reason in ["drying" if fan else "outside_wetter"]
        for third in range(3)
    ]
    with WebBoard("cpython", records, language="de", temperature_unit="F") as board:
        own, pages = tmp_path / "own.csv", tmp_path / "page.csv"
        own.write_bytes(board.get("/api/history.csv").body)
        pages.write_bytes(download(visit(board.port)).read_bytes())
    expected, found = (
        json.loads(dewpilot("report", path, "--json", "-o", tmp_path / "page.html").out)
        for path in (own, pages)
    )
    assert found["log"] == expected["log"]
    assert found["litres"] == pytest.approx(expected["litres"], rel=0.02)
    assert found["fan_hours"] == pytest.approx(sum(it.fan for it in records) / 6, rel=0.01)
