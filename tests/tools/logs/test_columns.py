"""What a column is, by its name."""

import pytest

from tests.tools.logs.made_up import TIME, log, sensors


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


def test_group_names_above_the_header(tidy):
    text = ";Outdoor;;Indoor;\n" + log("Temperature;Humidity;Temperature;Humidity", "5;90;20;50")
    assert sensors(tidy(text)) == {"indoor": (20, 50), "outdoor": (5, 90)}


def test_names_over_two_rows(tidy):
    text = "\tTemp\tHi\tOut\t\tIn\tIn\nTime\tOut\tTemp\tHum\tBar\tTemp\tHum\n"
    result = tidy(f"{text}{TIME}\t5\t6\t90\t29.92\t20\t50\n")
    assert sensors(result) == {"indoor": (20, 50), "outdoor": (5, 90)}


@pytest.mark.parametrize("header", ["field1;field2;x", "T1;T2;RH", "t_in;rh_out;x"])
def test_unclear_columns_need_flags(tidy, header):
    text = log(header, "20;50;7")
    assert "--t COLUMN and --rh COLUMN" in tidy(text).refusal
    assert tidy(text, "--t", header.split(";")[0], "--rh", "3").airs == [(20, 50)]


def test_a_wrong_flag_lists_the_columns(tidy):
    assert "2 'a', 3 'b'" in tidy(log("a;b", "20;50"), "--t", "zz", "--rh", "b").refusal


def test_words_in_the_first_row_are_gaps_and_no_header(tidy):
    assert tidy(log("t;rh", "no sensor;no sensor", "20;50")).airs == [(None, None), (20, 50)]


def test_station_pressure_goes_before_sea_level(tidy):
    text = log(
        "t;rh;REL Pressure(hPa);Vapour pressure (hPa);ABS Pressure(hPa)", "20;50;1013;12;900"
    )
    assert tidy(text).rows[0]["p_hpa"] == "900"


def test_the_hour_is_no_humidity(tidy):
    text = "YEAR,MO,DY,HR,T2M,RH2M\n2024,1,1,7,5,80\n2024,1,1,8,6,70\n"
    assert (tidy(text).times[0], tidy(text).airs) == ("2024-01-01T07:00:00", [(5, 80), (6, 70)])
    assert tidy("Date,HR,T\n2024-01-01 07:00,80,5\n").airs == [(5, 80)]


@pytest.mark.parametrize("first", ["Outdoor", "Temp and Humidity CH1"])
def test_group_names_that_are_quantities_themselves(tidy, first):
    names = "Temperature(℃);Dew Point(℃);Humidity(%);Temperature(℃);Humidity(%);Relative;Absolute"
    result = tidy(f";{first};;;Indoor;;Pressure;\n" + log(names, "5;3.5;90;20;50;1013;960"))
    assert (result.airs, result.rows[0]["p_hpa"]) == ([(5, 90), (20, 50)], "960")


@pytest.mark.parametrize("names", ["barometer;pressure", "baromrelin;baromabsin", "VP (hPa);PP_10"])
def test_the_pressure_at_the_sensor_is_chosen(tidy, names):
    assert tidy(log(f"t;rh;{names}", "20;50;1013;900")).rows[0]["p_hpa"] == "900"
