"""replay on files, plot, and logs as weather."""

import io
import re
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from dewpilot.errors import UserError
from dewpilot.logs.read.reader import open_log
from dewpilot.logs.read.series import load
from dewpilot.logs.read.weather import read_weather

START = datetime(2024, 6, 1)
ROOM, DRY, WET = (16, 80), (14, 50), (24, 85)  # dew points 12.5, 3.7 and 21.3 °C


def log(header, minutes, airs, zone=""):
    """airs(minute) gives the cells. They waver, as a living sensor's do."""
    lines = [header]
    for count, minute in enumerate(minutes):
        cells = (f"{value + count % 3 / 50:.2f}" for value in airs(minute))
        lines.append(f"{(START + timedelta(minutes=minute)).isoformat()}{zone},{','.join(cells)}")
    return "\n".join(lines) + "\n"


BOTH = log(
    "time,t_in,rh_in,t_out,rh_out", range(0, 601, 10), lambda m: ROOM + (DRY if m < 360 else WET)
)


def hours(result, words):
    return float(re.search(rf"([\d.]+) h +\d+ %  {words}", result.err)[1])


def test_the_report_and_the_picture(dewpilot, write):
    result = dewpilot("replay", write(BOTH))
    assert (hours(result, "airing would have dried"), hours(result, "airing would have wet")) == (
        6,
        4,
    )
    assert hours(result, "on") == pytest.approx(
        sum(r["fan"] == "1" for r in result.rows) / 6, abs=0.1
    )
    assert hours(result, "on") > 5
    assert hours(result, "off: outside air is wetter") > 3
    assert "Mould risk" in result.err
    assert "can't show how the room would have answered" in result.err
    assert Path("log-replay.png").read_bytes().startswith(b"\x89PNG")


def test_a_file_and_a_stream_get_the_same_answers(dewpilot, write, monkeypatch):
    from_file = dewpilot("replay", write(BOTH), "--no-plot")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(BOTH.encode())))
    assert dewpilot("replay", "-", "--set", "learn_offset=off").out == from_file.out
    assert not list(Path().glob("*.png"))


def test_settings_reach_the_rule(dewpilot, write):
    result = dewpilot("replay", write(BOTH), "--no-plot", "--set", "indoor_min_c=18")
    assert {row["fan"] for row in result.rows} == {"0"}
    assert hours(result, r"off: the room is at indoor_min_c \(18") > 5


def test_two_logs_are_joined_by_the_instant_and_gaps_stay_gaps(dewpilot, write):
    inside = write(log("time,t,rh", range(0, 721, 5), lambda _: ROOM, "Z"))
    minutes = [*range(120, 301, 30), *range(600, 721, 30)]  # 0 to 3 h and 8 to 10 h, in UTC
    outside = write(log("time,t,rh", minutes, lambda _: DRY, "+02:00"), "out.csv")
    result = dewpilot("replay", inside, outside, "--no-plot")
    reasons = [row["reason"] for row in result.rows]
    assert len(reasons) == 145
    assert {*reasons[12:36], *reasons[102:120]} == {"drying"}
    assert {*reasons[44:92], *reasons[128:]} == {"outdoor_fault"}
    assert hours(result, "airing would have dried") == pytest.approx(5.5, abs=0.5)


def test_logs_that_cannot_be_joined(dewpilot, write):
    inside = write(log("time,t,rh", range(0, 60, 5), lambda _: ROOM))
    zoned = write(log("time,t,rh", range(0, 60, 5), lambda _: DRY, "Z"), "zoned.csv")
    later = write(log("time,t,rh", range(9000, 9060, 5), lambda _: DRY), "later.csv")
    vague = write(log("time,a,b", range(0, 60, 5), lambda _: DRY), "vague.csv")
    assert "--timezone" in dewpilot("replay", inside, zoned).refusal
    assert dewpilot("replay", inside, zoned, "--timezone", "UTC", "--no-plot").status == 0
    assert "share no time" in dewpilot("replay", inside, later).refusal
    assert "--outdoor-t COLUMN" in dewpilot("replay", inside, vague).refusal


def test_which_sensor_is_outdoors_is_never_guessed(dewpilot, write):
    name = write(log("time,T1,RH1,T2,RH2", range(0, 120, 5), lambda _: DRY + ROOM))
    assert "--outdoor SENSOR" in dewpilot("replay", name).refusal
    assert dewpilot("replay", name, "--outdoor", "1", "--no-plot").rows[-1]["reason"] == "drying"


def test_home_assistants_changes_are_replayed_at_even_steps(dewpilot, write):
    lines = ["entity_id,state,last_changed"]
    for place, air in (("cellar", ROOM), ("garden", DRY)):
        for kind, value in zip(("temperature", "humidity"), air, strict=True):
            for hour in (0, 2):
                lines.append(f"sensor.{place}_{kind},{value + hour / 10},2024-06-01T0{hour}:00:00Z")
    result = dewpilot("replay", write("\n".join(lines)), "--no-plot")
    assert (len(result.rows), result.rows[20]["reason"]) == (25, "drying")


def test_plot_breaks_its_lines_at_gaps_and_shows_the_fan(dewpilot, write, monkeypatch):
    drawn = []
    monkeypatch.setattr("dewpilot.logs.write.picture.plot_airs", lambda *given: drawn.extend(given))
    text = log(
        "time,t_in,rh_in,t_out,rh_out,fan", [0, 10, 20, 500, 510], lambda _: (*ROOM, *DRY, 1)
    )
    assert dewpilot("plot", write(text)).status == 0
    path, _, airs, fan, *_ = drawn
    assert (path, list(airs)) == ("log.png", ["indoor", "outdoor"])
    nan = float("nan")
    assert list(airs["indoor"][2]) == pytest.approx(
        [10.9] * 3 + [nan] + [10.9] * 2, abs=0.1, nan_ok=True
    )
    assert list(fan) == pytest.approx([1, 1, 1, nan, 1, 1], nan_ok=True)


@pytest.mark.parametrize("minutes", [[0], range(0, 90 * 1440, 720)])
def test_plot_draws_one_reading_or_a_season(dewpilot, write, minutes):
    name = write(log("time,t,rh,fan", minutes, lambda _: (*ROOM, 0)))
    assert dewpilot("plot", name, "-o", "a.svg", "--title", r"$\costs$").status == 0
    assert r"$\costs$" in Path("a.svg").read_text(encoding="utf-8")


def test_a_weather_year_without_pressure(write):
    weather = read_weather(write("hour,t_c,rh\n4000,10,80\n4001,,\n4002,12,70\n"))
    assert weather.first_hour == 4000
    assert weather.hours == [(10, 80, 1013.25), (11, 75, 1013.25), (12, 70, 1013.25)]


def test_any_log_is_weather(write):
    weather = read_weather(write(BOTH))
    assert (weather.first_hour, len(weather.hours)) == (151 * 24, 11)
    assert weather.hours[0][:2] == DRY


def test_a_typical_year_keeps_its_months_in_order_whatever_their_years(write):
    hours = (datetime(2001, 1, 1) + timedelta(hours=hour) for hour in range(8760))
    rows = (f"{time.replace(2020 - 2 * time.month + 1)},{time.month},80\n" for time in hours)
    weather = read_weather(write("time,t_c,rh\n" + "".join(rows)))
    months = [t for t, _, _ in weather.hours]
    assert (weather.first_hour, len(months), months) == (0, 8760, sorted(months))


def test_an_epw_file(write):
    top = "LOCATION,Town,-,DEU,x,1,52.4,13.1,1.0,81\n" + "COMMENTS,0\n" * 6 + "DATA PERIODS,1,1\n"
    rows = (
        "1995,1,31,23,60,?9?9,1.0,-2.0,80,99000,0,0\n"
        "1995,1,31,24,60,?9?9,99.9,99.9,999,999999,0,0\n"
        "1987,2,1,1,60,?9?9,3.0,-2.0,70,99200,0,0\n"
    )
    weather = read_weather(write(top + rows, "town.epw"))
    assert weather.first_hour == 31 * 24 - 2
    assert weather.hours == [(1, 80, 990), (2, 75, 991), (3, 70, 992)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("hour,t_c,rh\n0,10,80\n", "less than two"),
        ("hour,t_c,rh\n0,10,80\n100,10,80\n", "no readings for 100 hours"),
        ("hour,temp,rh\n0,50,80\n1,50,80\n", "dewpilot convert --tidy"),
    ],
)
def test_unusable_weather(write, text, cause):
    with pytest.raises(UserError, match=cause):
        read_weather(write(text))


@pytest.mark.parametrize("flags", [("--t-unit", "F"), ("--timezone", "UTC"), ("--indoor", "x")])
def test_a_stream_refuses_the_flags_that_it_would_ignore(dewpilot, flags):
    assert "give the log as a file" in dewpilot("replay", "-", *flags).refusal


def test_flags_for_a_second_log_need_one(dewpilot, write):
    assert "OUTDOOR_FILE" in dewpilot("replay", write(BOTH), "--outdoor-t-unit", "F").refusal


def test_rows_are_not_written_over_a_picture(dewpilot, write):
    result = dewpilot("replay", write(BOTH), "-o", write("picture", "fan.png"))
    assert ".csv or .xlsx" in result.refusal
    assert Path("fan.png").read_text() == "picture"


def test_logs_in_the_wrong_order_are_told_by_their_file_names(dewpilot, write):
    room = write(log("time,temp,rh", range(0, 61, 10), lambda m: ROOM), "cellar.csv")
    weather = write(log("time,temp,rh", range(0, 61, 10), lambda m: DRY), "weather.csv")
    assert "room's log first" in dewpilot("replay", weather, room, "--no-plot").refusal
    insisted = dewpilot("replay", weather, room, "--no-plot", "--indoor", "sensor")
    assert hours(insisted, "airing would have wetted") == 1


def test_a_sensor_answers_to_its_name_in_the_file(dewpilot, write):
    header = "Zeit,Temp Innen,Feuchte Innen,Temp Außen,Feuchte Außen"
    name = write(log(header, range(0, 61, 10), lambda m: ROOM + DRY))
    result = dewpilot("replay", name, "--no-plot", "--indoor", "Außen", "--outdoor", "innen")
    assert hours(result, "airing would have wetted") == 1


def test_a_fan_column_of_yes_and_no(write):
    name = write("time,temp,rh,fan\n2024-06-01 10:00,16,80,yes\n2024-06-01 11:00,16,80,No\n")
    with open_log(name) as opened:
        assert load(opened)[0].fan.tolist() == [1, 0]


def test_days_between_outdoor_readings_are_not_bridged(dewpilot, write):
    inside = write(log("time,t,rh", range(0, 2881, 10), lambda _: ROOM))
    outside = write(log("time,t,rh", [0, 1440, 2880], lambda _: DRY), "out.csv")
    result = dewpilot("replay", inside, outside, "--no-plot")
    assert {row["reason"] for row in result.rows[6:140]} == {"outdoor_fault"}
    assert hours(result, "airing would have dried") < 2


def test_a_logger_that_changes_its_pace_has_no_gaps(dewpilot, write):
    inside = write(log("time,t,rh", range(0, 1201, 10), lambda _: ROOM))
    minutes = [*range(0, 600, 60), *range(600, 900), *range(960, 1201)]  # one true gap
    outside = write(log("time,t,rh", minutes, lambda _: DRY), "out.csv")
    reasons = [row["reason"] for row in dewpilot("replay", inside, outside, "--no-plot").rows]
    assert set(reasons[3:90]) == {"drying"}
    assert reasons[94] == "outdoor_fault"


def test_hourly_weather_in_a_table_of_ten_minutes(dewpilot, write):
    header = "time,Cellar temp,Cellar RH,Outdoor temp,Outdoor RH"
    text = log(header, range(0, 601, 10), lambda _: ROOM + DRY)
    text = re.sub(r"(?m)(:[1-5]0:00,[^,]*,[^,]*),.*", r"\1,,", text)
    result = dewpilot("replay", write(text), "--no-plot")
    assert hours(result, "airing would have dried") == 10
    assert {row["reason"] for row in result.rows[3:]} == {"drying"}


def test_a_picture_that_cannot_be_written_is_refused_before_the_rows(dewpilot, write):
    assert "no folder" in dewpilot("replay", write(BOTH), "--plot", "missing/a.png").refusal


def test_distrusted_rows_count_as_unknown_and_a_suspect_sensor_is_named(dewpilot, write):
    def replayed(airs):
        rows = log("time,t_in,rh_in,t_out,rh_out", range(0, 601, 30), airs)
        return dewpilot("replay", write(rows), "--no-plot")

    pinned = replayed(lambda minute: ROOM + (WET if minute < 360 else (24, 0.9)))
    assert (hours(pinned, "airing would have dried"), hours(pinned, "unknown")) == (0, 4)
    assert hours(replayed(lambda _: (16, 99.9, *WET)), "warning: the indoor humidity") > 6
