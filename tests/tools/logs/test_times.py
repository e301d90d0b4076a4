from datetime import datetime

import pytest
from openpyxl import Workbook


def log(*times, name="time"):
    return f"{name};t;rh\n" + "".join(f"{time};{i % 40};50\n" for i, time in enumerate(times))


@pytest.mark.parametrize(
    ("name", "text", "zone"),
    [
        ("time", "2024-03-25T14:30", ""),
        ("time", "2024/3/25 2:30:00 PM", ""),
        ("time", "25.03.2024, 14:30 Uhr", ""),
        ("time", "25.03.24 14.30.00", ""),
        ("time", "3/25/24 2:30p", ""),
        ("time", "25.03.2024 2:30 nachm.", ""),
        ("time", "2024-03-25 14:30:00:123", ""),
        ("time", "25-Mar-24 14:30", ""),
        ("time", "25. März 2024 14:30", ""),
        ("time", "Monday, March 25th, 2024 at 2:30 p.m.", ""),
        ("time", "Mo 25.03.2024 14:30", ""),
        ("time", "14:30:00 25/03/2024", ""),
        ("time", "2024年3月25日 下午2:30", ""),
        ("time", "2024-03-25_14-30-00", ""),
        ("time", "202403251430", ""),
        ("time", "2.0240325143E+11", ""),
        ("time", "45376.6041666667", ""),
        ("time", "45376,6041666667", ""),
        ("time", "Mon Mar 25 14:30:00 CET 2024", "+01:00"),
        ("time", "Mon, 25 Mar 2024 14:30:00 -0500", "-05:00"),
        ("time", "2024-03-25 14:30:00 UTC", "+00:00"),
        ("time", "2024-03-25 14:30:00 +0000 UTC", "+00:00"),
        ("time", "2024-03-25T14:30:00.123456789Z", "+00:00"),
        ("time", "20240325T143000Z", "+00:00"),
        ("time", "1711377000", "+00:00"),
        ("ts", "1711377000000", "+00:00"),
        ("time", "1711377000000000000", "+00:00"),
        ("Date Time, GMT+05:30", "03/25/24 02:30:00 PM", "+05:30"),
        ("Datum;Uhrzeit", "25.03.2024;14:30", ""),
        ("Time;Date", "2:30 PM;3/25/2024", ""),
        ("date;time", "2024-03-25 00:00:00;14:30:00", ""),
        ("date;time", "45376;0.6041666667", ""),
        ("date;time", "20240325;1430", ""),
        ("date;time", "2024-03-25;143000", ""),
        ("date;time", "25.03.2024;14.30.00", ""),
        ("date;time", "25.03.2024;1899-12-30 14:30:00", ""),
        ("year;month;day;hour;minute", "2024;3;25;14;30", ""),
        ("year;month;day;time", "2024;3;25;14:30", ""),
        ("serial;when", "20190101;2024-03-25 14:30", ""),
    ],
)
def test_spellings_of_one_time(tidy, name, text, zone):
    assert tidy(log(text, name=name)).times == ["2024-03-25T14:30:00" + zone]


def test_noon_and_midnight(tidy):
    times = tidy(log("3/25/24 12:05 AM", "3/25/24 12:05 PM", "3/25/24 24:00")).times
    assert times == ["2024-03-25T00:05:00", "2024-03-25T12:05:00", "2024-03-26T00:00:00"]


def test_day_or_month_first_is_never_guessed(tidy):
    text = log("01/02/2024 10:00", "02/02/2024 10:00")
    assert "--day-first or --month-first" in tidy(text).refusal
    assert tidy(text, "--day-first").times[0] == "2024-02-01T10:00:00"
    assert tidy(text, "--month-first").times[0] == "2024-01-02T10:00:00"


@pytest.mark.parametrize(
    ("name", "times"),
    [
        ("time", ["01/02/2024 10:00"] * 9000 + ["13/02/2024 10:00"]),
        ("time", ["01.02.2024 10:00"]),
        ("Time(dd/mm/yyyy)", ["01/02/2024 10:00"]),
        ("Time(dd/mm/yyyy)", ["2/1/2024 10:00", "2/13/2024 10:00"]),
        ("time", ["24/02/01 10:00", "24/02/02 10:00"]),
    ],
)
def test_what_settles_the_order(tidy, name, times):
    assert tidy(log(*times, name=name)).times[0] == "2024-02-01T10:00:00"


def test_dates_in_both_orders_are_refused(tidy):
    assert "some the month" in tidy(log("13/01/2024", "01/14/2024")).refusal


AUTUMN = [f"2024-10-27 {clock}" for clock in ("01:40", "02:10", "02:40", "02:10", "02:40", "03:10")]


@pytest.mark.parametrize("newest_first", [False, True])
def test_the_repeated_hour_of_autumn_keeps_its_order(tidy, newest_first):
    header, *rows = log(*AUTUMN).splitlines(True)
    text = header + "".join(rows[::-1] if newest_first else rows)
    assert [t for t, _ in tidy(text).airs] == [0, 1, 2, 3, 4, 5]
    zoned = tidy(text, "--timezone", "Europe/Berlin")
    assert [t for t, _ in zoned.airs] == [0, 1, 2, 3, 4, 5]
    assert [time[-6:] for time in zoned.times] == ["+02:00"] * 3 + ["+01:00"] * 3


def test_rows_are_sorted_by_the_instant(tidy):
    result = tidy(log("2024-10-27T02:10+01:00", "2024-10-27T02:40+02:00", "2024-10-27T03:00+01:00"))
    assert [t for t, _ in result.airs] == [1, 0, 2]


@pytest.mark.parametrize(("zone", "order"), [("Europe/Berlin", [0, 1, 2]), ("-05:00", [2, 0, 1])])
def test_times_with_and_without_an_offset_need_the_zone(tidy, zone, order):
    mixed = log("2025-06-01T12:00", "2025-06-01T13:00", "2025-06-01T16:00+02:00")
    assert "--timezone" in tidy(mixed).refusal
    assert [t for t, _ in tidy(mixed, "--timezone", zone).airs] == order


def test_a_board_without_a_clock_keeps_its_readings(tidy):
    result = tidy("time,t_in,rh_in,uptime_s\n,12,70,600\n2024-03-25T14:30:00,13,71,\n")
    assert (result.times, result.airs) == (["", "2024-03-25T14:30:00"], [(12, 70), (13, 71)])


def test_a_board_that_never_had_a_clock_counts_on_through_a_restart(tidy):
    result = tidy("time,t_in,rh_in,uptime_s\n,1,70,600\n,2,70,1200\n,3,70,600\n")
    assert [t for t, _ in result.airs] == [1, 2, 3]
    assert result.times == [f"2001-01-01T00:{minute}:00" for minute in (10, 20, 30)]


def test_a_placeholder_for_a_date_is_no_date(tidy):
    result = tidy(log("0001-01-01T00:00:00+01:00", "2024-03-25 14:30", "2024-03-25 14:40"))
    assert result.airs == [(1, 50), (2, 50)]


def test_a_table_without_times_converts_but_does_not_plot(tidy, dewpilot):
    assert tidy("t,rh\n20,50\n21,51\nMean,50.5\n").airs == [(20, 50), (21, 51)]
    assert "--time" in dewpilot("plot", "log.csv").refusal


@pytest.mark.parametrize(
    ("header", "row"),
    [("Date,Time,AM/PM", "2025-05-12,{},{}"), ("Time,", "2025-05-12 {},{}")],
)
def test_am_and_pm_in_a_column_of_their_own(tidy, header, row):
    clocks = [("12:30", "AM"), ("01:30", "AM"), ("12:30", "PM"), ("01:30", "p.m.")]
    text = f"{header},Temp C,RH\n" + "".join(row.format(*c) + ",14,75\n" for c in clocks)
    assert [time[11:16] for time in tidy(text).times] == ["00:30", "01:30", "12:30", "13:30"]


def at_hours(hours):
    return "time,Temp C,RH\n" + "".join(f"2025-05-12 {hour:02}:00,14,75\n" for hour in hours)


@pytest.mark.parametrize("direction", [1, -1])
def test_a_12_hour_clock_without_am_and_pm_is_refused(tidy, direction):
    hours = [8, 9, 10, 11, 12, 1, 2, 3, 4][::direction]
    assert "no AM or PM" in tidy(at_hours(hours)).refusal


@pytest.mark.parametrize("hours", [range(1, 13), [1, 12], [3, 12, 1, 7, 5], [1, 2, 4, 3, 5, 6, 12]])
def test_a_morning_is_no_12_hour_clock(tidy, hours):
    assert [int(time[11:13]) for time in tidy(at_hours(hours)).times] == sorted(hours)


def test_a_zone_west_of_greenwich(tidy):
    assert tidy(at_hours([8]), "--timezone", "-05:00").times == ["2025-05-12T08:00:00-05:00"]


def test_the_summary_shows_a_stray_date(tidy):
    text = at_hours([8, 9]) + "1970-01-01 00:00,14,75\n2025-05-12 10:00,14,75\n"
    assert "01 Jan 1970 to 12 May 2025" in tidy(text).err


def test_dates_without_a_year_are_refused_as_such(tidy):
    assert "with a year" in tidy("when,Temp C,RH\nMay 12 10:00,14,75\n", "--time", "1").refusal


@pytest.mark.parametrize(
    ("top", "offset"),
    [
        ("time (UTC)", "+00:00"),
        ("Date Time, GMT-08:00", "-08:00"),
        ("Timezone : America/New_York", "-04:00"),
        ("utc_offset_seconds;timezone\n0;GMT\n\ntime", "+00:00"),
        ("Date-Time (CST/CDT)", "+02:00"),
    ],
)
def test_the_timezone_flag_does_not_overrule_a_logs_own_zone(tidy, top, offset):
    result = tidy(
        log("2024-07-01 10:00", "2024-07-01 11:00", name=top), "--timezone", "Europe/Rome"
    )
    assert result.times[0] == "2024-07-01T10:00:00" + offset


def as_workbook(times):
    book = Workbook()
    for row in [("time", "t", "rh"), *((time, 20, 50) for time in times)]:
        book.active.append(row)
    book.save("log.xlsx")
    return "log.xlsx"


def test_dates_that_a_spreadsheet_has_half_swapped_are_refused(dewpilot):
    """1 to 13 March, day first, opened in the United States."""
    converted = [datetime(2024, day, 3, 10, minute) for day in range(1, 13) for minute in range(50)]
    name = as_workbook([*converted, "13/03/2024 10:00"])
    assert "swapped day and month" in dewpilot("convert", name).refusal


def test_true_dates_before_dates_as_text_are_read(dewpilot):
    converted = [datetime(2024, 3, day, 10, minute) for day in range(1, 13) for minute in range(50)]
    result = dewpilot("convert", "--tidy", as_workbook([*converted, "03/13/2024 10:00"]))
    assert (result.times[0], result.times[-1]) == ("2024-03-01T10:00:00", "2024-03-13T10:00:00")


@pytest.mark.parametrize(
    ("time", "cause"),
    [("1.71136E+09", "rounded"), ("2,02403E+11", "rounded"), ("2403251000", "'2403251000'")],
)
def test_digits_that_are_no_unix_time(tidy, dewpilot, time, cause):
    result = tidy(log(time))
    assert result.times == [""]
    assert cause in result.err
    assert cause in dewpilot("plot", "log.csv").refusal


def test_logs_side_by_side_keep_their_own_times(tidy):
    text = "Time A,Temp A,RH A,Time B,Temp B,RH B\n" + "".join(
        f"2024-03-25 1{hour}:00,20,50,2024-03-27 1{hour}:07,5,80\n" for hour in (0, 1)
    )
    assert "--time, --t and --rh" in tidy(text).refusal
    second = tidy(text, "--time", "Time B", "--t", "Temp B", "--rh", "RH B")
    assert (second.times[0], second.airs[0]) == ("2024-03-27T10:07:00", (5, 80))
    assert len(tidy(text.replace("-27", "-25").replace(":07", ":00")).rows) == 4


def test_the_summary_spans_all_entities(tidy):
    rows = (
        "sensor.a_temperature,20,2024-03-25T10:00Z\nsensor.a_temperature,21,2024-03-26T10:00Z\n"
        "sensor.a_humidity,50,2024-03-25T10:00Z\n"
    )
    summary = tidy("entity_id,state,last_changed\n" + rows).err
    assert "25 Mar 2024 10:00 to 26 Mar 2024 10:00" in summary
