"""Names, pairs, units and gaps."""

import pytest

TIME = "2024-03-25 10:00"


def log(header, *rows):
    lines = [f"2024-03-25 10:{minute:02};{row}" for minute, row in enumerate(rows)]
    return "\n".join([f"time;{header}", *lines])


def sensors(result):
    return dict(zip((row["sensor"] for row in result.rows), result.airs, strict=True))


@pytest.mark.parametrize(
    "header",
    [
        "Temperatur [°C];rel. Luftfeuchte [%]",
        "Lufttemperatur in °C;Luftfeuchtigkeit in %",
        "Température;Humidité relative",
        "Temperatura;Umidità",
        "temperatuur;luchtvochtigheid",
        "Lämpötila;Ilmankosteus",
        "T;RH",
        "T;U",
        "Keller T;Keller rF",
        "t;h",
        "tempC;humidityPct",
        "TEMP_C;R.H.",
        "AirTC_Avg;RH_Avg",
        "Tair;RHair",
        "tmpc;relh",
        "TT_STD;RF_STD",
        "HourlyDryBulbTemperature;HourlyRelativeHumidity",
        "Ch1 (°C);Ch2 (%RH)",
        "DHT22_Temp;DHT22_Hum",
        "Thermometer (°C);Hygrometer (%)",
        "Dachboden Temperatur;Dachboden Feuchte",
        "Erdgeschoss Temperatur;Erdgeschoss Feuchte",
        "Temperature (5 min avg);Humidity (5 min avg)",
        "Boiler room temperature;Boiler room humidity",
        "Waschkeller Temperatur;Waschkeller Feuchte",
        "Pool house temperature;Pool house humidity",
        "Max bedroom temperature;Max bedroom humidity",
    ],
)
def test_usual_names(tidy, header):
    assert tidy(log(header, "20;50")).airs == [(20, 50)]


@pytest.mark.parametrize(
    "decoy",
    [
        "Dew point temperature",
        "Taupunkt (°C)",
        "Soil temperature",
        "Bodenfeuchte",
        "Soil humidity",
        "Temperature set point",
        "Solltemperatur",
        "Target humidity",
        "Abs Humidity (g/m³)",
        "Absolute Feuchte",
        "Humidity ratio",
        "TempMax",
        "min_humidity",
        "Feels like (°C)",
        "Wet bulb temp",
        "CPU temp",
        "Battery (%)",
        "Cloud cover (%)",
        "Humidex",
        "attempts",
        "Surface temperature",
        "Holzfeuchte",
        "Humidity (gr/lb)",
        "Humidity (ppm)",
    ],
)
def test_decoys_are_passed_over(tidy, decoy):
    assert tidy(log(f"{decoy};Temperature;Humidity", "7;20;50")).airs == [(20, 50)]
    for partner in ("Temperature", "Humidity"):
        assert "--rh COLUMN" in tidy(log(f"{decoy};{partner}", "7;20")).refusal


@pytest.mark.parametrize(
    "header",
    [
        "t_in;t_out;rh_out;rh_in",
        "Tin;Tout;RHout;RHin",
        "inTemp;outTemp;outHumidity;inHumidity",
        "Innentemperatur;Außentemperatur;Außenfeuchte;Innenfeuchte",
        "Temp. innen (in °C);Temp. aussen (in °C);rF aussen (in %);rF innen (in %)",
        "Indoor (°C);Outdoor (°C);Outdoor (%);Indoor (%)",
    ],
)
def test_columns_are_paired_by_name_not_by_position(tidy, header):
    assert sensors(tidy(log(header, "20;5;90;50"))) == {"indoor": (20, 50), "outdoor": (5, 90)}


def test_group_names_above_the_header(tidy):
    text = ";Outdoor;;Indoor;\n" + log("Temperature;Humidity;Temperature;Humidity", "5;90;20;50")
    assert sensors(tidy(text)) == {"indoor": (20, 50), "outdoor": (5, 90)}


def test_names_over_two_rows(tidy):
    text = "\tTemp\tHi\tOut\t\tIn\tIn\nTime\tOut\tTemp\tHum\tBar\tTemp\tHum\n"
    result = tidy(f"{text}{TIME}\t5\t6\t90\t29.92\t20\t50\n")
    assert sensors(result) == {"indoor": (20, 50), "outdoor": (5, 90)}


def test_a_lone_temperature_does_not_steal_a_humidity(tidy):
    result = tidy(log("Probe temperature;Cellar temperature;Cellar humidity", "7;20;50"))
    assert sensors(result) == {"cellar": (20, 50)}
    assert "'Probe temperature'" in result.err


@pytest.mark.parametrize("header", ["field1;field2;x", "T1;T2;RH", "t_in;rh_out;x"])
def test_unclear_columns_need_flags(tidy, header):
    text = log(header, "20;50;7")
    assert "--t COLUMN and --rh COLUMN" in tidy(text).refusal
    assert tidy(text, "--t", header.split(";")[0], "--rh", "3").airs == [(20, 50)]


def test_a_wrong_flag_lists_the_columns(tidy):
    assert "2 'a', 3 'b'" in tidy(log("a;b", "20;50"), "--t", "zz", "--rh", "b").refusal


def test_a_sensor_column_parts_the_rows_and_tidy_reads_itself(tidy):
    result = tidy(f"time,Room,t,rh\n{TIME},Attic,20,50\n{TIME},Garden,5,90\n")
    assert sensors(result) == {"Attic": (20, 50), "Garden": (5, 90)}
    assert tidy(result.out).out == result.out


HOME_ASSISTANT = """entity_id,state,last_changed
sensor.cellar_temperature_humidity_sensor_humidity,70,2024-03-25T10:00:00.020Z
sensor.cellar_temperature_humidity_sensor_humidity,unavailable,2024-03-25T12:00:00.000Z
sensor.cellar_temperature_humidity_sensor_humidity,72,2024-03-25T13:00:00.000Z
sensor.cellar_temperature_humidity_sensor_battery,99,2024-03-25T10:30:00.000Z
sensor.cellar_temperature_humidity_sensor_temperature,12.5,2024-03-25T10:00:00.010Z
sensor.cellar_temperature_humidity_sensor_temperature,13,2024-03-25T11:00:00.000Z
sensor.garden_temperature,50,2024-03-25T10:00:00.000Z
"""


def test_home_assistant_values_stand_until_they_change(tidy):
    result = tidy(HOME_ASSISTANT.replace("changed", "changed,temperature,humidity"))
    assert result.airs == [(12.5, 70), (13, 70), (13, None), (13, 72)]
    assert result.times == [f"2024-03-25T{hour}:00:00+00:00" for hour in (10, 11, 12, 13)]
    assert {row["sensor"] for row in result.rows} == {"cellar"}


def test_home_assistant_rows_keep_their_order_and_gain_their_dew_point(convert):
    dews = [row["dew_point_c"] for row in convert(HOME_ASSISTANT).rows]
    expected = [7.2, None, 8.1, None, 7.2, 7.7, None]  # Magnus, 17.62 and 243.12 °C
    assert [float(dew) if dew else None for dew in dews] == pytest.approx(expected, abs=0.06)


def test_a_long_table_with_units(tidy):
    rows = f"{TIME},a,temperature,68,°F\n{TIME},a,humidity,50,%\n"
    assert tidy("time,device,parameter,value,unit\n" + rows).airs == [(20, 50)]


def test_no_unit_under_45_is_celsius_and_says_so(tidy):
    result = tidy(log("temp;hum", "44.9;50", "999.9;50"))
    assert result.airs == [(44.9, 50), (None, 50)]
    assert "taken as °C" in result.err


def test_one_warm_value_far_down_makes_the_unit_ambiguous(tidy):
    text = "time,temp,hum\n" + f"{TIME},41,50\n" * 9000 + "2024-03-26 10:00,50,50\n"
    assert "line 9002: add --t-unit F or --t-unit C" in tidy(text).refusal
    assert tidy(text, "--t-unit", "f").airs == [(5, 50), (10, 50)]


def test_a_glitch_in_dewpilots_own_columns_is_no_sign_of_fahrenheit(tidy):
    assert tidy(log("t_in;rh_in", "12;50", "85;50", "12;50")).airs[1] == (85, 50)
    assert "--t-unit F" in tidy(log("t_in;rh_in", "55;50", "56;50")).refusal


def test_tenths_of_a_degree_are_not_taken_for_degrees(tidy):
    assert "tenths" in tidy("# T in 0.1 degrees Celsius\n" + log("T;U", "35;88")).refusal


def test_words_in_the_first_row_are_gaps_and_no_header(tidy):
    assert tidy(log("t;rh", "no sensor;no sensor", "20;50")).airs == [(None, None), (20, 50)]


def test_the_logs_own_dew_point_shows_fahrenheit_in_winter(tidy):
    assert tidy(log("temp;hum;dew", *["41;30;12.1"] * 3)).airs == [(5, 30)] * 3


@pytest.mark.parametrize(
    ("header", "row", "flag"),
    [
        ("T;U", "251;50", "--t-unit"),  # tenths of a degree
        ("T;RH (%)", "20;0.5", "--rh-unit"),
        ("T;RH;Pressure", "20;50;750", "--p-unit hPa or --p-unit mmHg"),
    ],
)
def test_ambiguous_units_name_their_flag(tidy, header, row, flag):
    assert flag in tidy(log(header, row)).refusal


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("Pressure", "101325"),
        ("Pressure", "101.325"),
        ("baromin", "29.921"),
        ("Luftdruck", "1.013,25"),
        ("Pressure (hPa)", "1,013"),
        ("Pressure (Pa)", "101,325"),
        ("Pressure (mm Hg)", "760"),
        ("Pressure (in Hg)", "29.921"),
        ("Pressure [bar]", "1.01325"),
        ("Abs Pres, psi", "14.696"),
    ],
)
def test_one_atmosphere(tidy, name, value):
    row = tidy(log(f"t;rh;{name}", f"20;50;{value}")).rows[0]
    assert float(row["p_hpa"]) == pytest.approx(1013.25, abs=0.3)


def test_station_pressure_goes_before_sea_level(tidy):
    text = log(
        "t;rh;REL Pressure(hPa);Vapour pressure (hPa);ABS Pressure(hPa)", "20;50;1013;12;900"
    )
    assert tidy(text).rows[0]["p_hpa"] == "900"


def test_marks_and_impossible_values_are_counted_gaps(tidy):
    marks = ["---", "-", "NaN", "unavailable", "", "inf", "#N/A", "-999", "6553.5", "-127"]
    result = tidy(log("t;rh", "20;103", "20;120", *(f"{mark};{mark}" for mark in marks)))
    assert result.airs == [(20, 100), (20, None)] + [(None, None)] * len(marks)
    assert [bool(row["dew_point_c"]) for row in result.rows] == [True] + [False] * 11
    assert "7 missing in 't', 3 impossible in 't', 7 missing in 'rh', 4 impossible" in result.err


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Temp,Unit,RH", "41,°F,75"),
        ("Temp,RH,Unit", "41,75,F"),
        ("Temperature,Temperature Unit,Humidity,Humidity Unit", "41,Fahrenheit,75,%"),
        ("Value,Unit,Value,Unit", "75,%RH,41,Degree F"),
    ],
)
def test_a_column_of_units(tidy, header, cells):
    text = f"time,{header}\n2025-01-13 10:00,{cells}\n2025-01-13 11:00,{cells}\n"
    assert tidy(text).airs == [(5, 75)] * 2


def test_a_unit_column_that_changes_is_refused(tidy):
    text = "time,Temp,Unit,RH\n2025-01-13 10:00,5,C,75\n2025-01-13 11:00,41,F,75\n"
    assert "°C and °F" in tidy(text).refusal


@pytest.mark.parametrize(("unit", "freezing"), [("C", 0), ("F", 32)])
def test_two_zeros_are_a_failed_read(tidy, unit, freezing):
    result = tidy(f"time,Temp {unit},RH\n2025-01-13 10:00,{freezing},75\n2025-01-13 11:00,0,0\n")
    assert result.airs == [(0, 75), (None, None)]
    assert "1 impossible in 'RH'" in result.err


def test_a_log_of_mqtt_messages(tidy):
    rows = "2025-01-13 10:00,cellar/temperature,5\n2025-01-13 10:00,cellar/humidity,75\n"
    assert tidy("time,topic,payload\n" + rows).airs == [(5, 75)]


@pytest.mark.parametrize("tenths", [120, 185])
def test_the_refusal_of_tenths_names_them(tidy, tenths):
    assert "tenths" in tidy(f"time,temp,hum\n2025-01-13 10:00,{tenths},75\n").refusal


def test_the_hour_is_no_humidity(tidy):
    text = "YEAR,MO,DY,HR,T2M,RH2M\n2024,1,1,7,5,80\n2024,1,1,8,6,70\n"
    assert (tidy(text).times[0], tidy(text).airs) == ("2024-01-01T07:00:00", [(5, 80), (6, 70)])
    assert tidy("Date,HR,T\n2024-01-01 07:00,80,5\n").airs == [(5, 80)]


@pytest.mark.parametrize(
    "header",
    [
        "TI;RHI;T1;RH1",
        "Tin;Hin;Tout;Hout",
        "Temperatur T1;Feuchte H1;Temperatur T2;Feuchte H2",
        "Indoor Temperature;Indoor Humidity;Outdoor Temperature;Humidity",
        "Temp_C;RH_C;Temp_F;RH_F",
        "Room K Temp (°C);Room K RH;Room F Temp (°C);Room F RH",
    ],
)
def test_neither_of_two_sensors_is_lost(tidy, header):
    assert tidy(log(header, "20;50;5;90")).airs == [(20, 50), (5, 90)]


@pytest.mark.parametrize("first", ["Outdoor", "Temp and Humidity CH1"])
def test_group_names_that_are_quantities_themselves(tidy, first):
    names = "Temperature(℃);Dew Point(℃);Humidity(%);Temperature(℃);Humidity(%);Relative;Absolute"
    result = tidy(f";{first};;;Indoor;;Pressure;\n" + log(names, "5;3.5;90;20;50;1013;960"))
    assert (result.airs, result.rows[0]["p_hpa"]) == ([(5, 90), (20, 50)], "960")


def entities(*names):
    rows = (f"sensor.{name},{value},{TIME}\n" for name, value in names)
    return "entity_id,state,last_changed\n" + "".join(rows)


def test_two_rooms_are_not_one_sensor(tidy):
    assert "a pair" in tidy(log("Bedroom temperature;Bathroom humidity", "20;50")).refusal
    assert "a pair" in tidy(entities(("sofa_temperature", 20), ("sauna_humidity", 50))).refusal
    assert tidy(log("BMP280 temperature;DHT22 humidity", "20;50")).airs == [(20, 50)]


def test_entities_keep_their_model_and_address(tidy):
    text = entities(
        ("h5074_1a2b_temperature", 20),
        ("h5075_1a2b_temperature", 5),
        ("h5075_1a2b_humidity", 90),
        ("h5074_1a2b_humidity", 50),
    )
    assert sensors(tidy(text)) == {"h 5074 1a2b": (20, 50), "h 5075 1a2b": (5, 90)}


@pytest.mark.parametrize("names", ["barometer;pressure", "baromrelin;baromabsin", "VP (hPa);PP_10"])
def test_the_pressure_at_the_sensor_is_chosen(tidy, names):
    assert tidy(log(f"t;rh;{names}", "20;50;1013;900")).rows[0]["p_hpa"] == "900"


def test_odd_units_beside_the_numbers(tidy):
    result = tidy(log("Temperature;Humidity;Pressure", "41 °F;80 °%;29.921 in", "41 °F;81%H;"))
    assert result.airs == [(5, 80), (5, 81)]
    assert float(result.rows[0]["p_hpa"]) == pytest.approx(1013.25, abs=0.1)


@pytest.mark.parametrize("title", ["Unit: F", "Temperature units;F", "in deg F", "Temperature (F)"])
def test_a_title_gives_away_fahrenheit_in_a_frost(tidy, title):
    assert tidy(f"{title}\n" + log("temp;hum", "41;75")).airs == [(5, 75)]


@pytest.mark.parametrize("row", ["32;0", "-49;0", "-58;0"])  # 0, -45 and -50 °C
def test_a_frame_of_zeros_is_a_failed_read(tidy, row):
    assert tidy(log("Temp (°F);RH", "41;75", row)).airs == [(5, 75), (None, None)]


@pytest.mark.parametrize("name", ["Messstelle", "location_id", "Sensor No", "MAC address"])
def test_more_names_for_the_sensor_column(tidy, name):
    text = log(f"{name};t;rh", *["a;20;50", "b;5;90"] * 2)
    assert sensors(tidy(text)) == {"a": (20, 50), "b": (5, 90)}


@pytest.mark.parametrize("device", ["atc_1c3f", "atc_f012", "flat_f"])
def test_a_letter_in_a_devices_name_is_no_unit(tidy, device):
    assert tidy(entities((f"{device}_temperature", 20), (f"{device}_humidity", 50))).airs == [
        (20, 50)
    ]


@pytest.mark.parametrize("first", [True, False])
def test_an_entity_whose_state_is_a_word_is_no_header(tidy, first):
    words, t = [("cellar_temperature_trend", "rising")] * 3, [("cellar_temperature", 20)]
    text = entities(*(words + t if first else t + words), *[("cellar_humidity", 50)] * 3)
    assert tidy(text).airs == [(20, 50)]
