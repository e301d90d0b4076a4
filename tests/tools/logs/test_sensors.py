"""Which readings belong to one sensor: in pairs of columns, or as entities."""

import pytest

from tests.tools.logs.made_up import TIME, log, sensors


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


def test_a_lone_temperature_does_not_steal_a_humidity(tidy):
    result = tidy(log("Probe temperature;Cellar temperature;Cellar humidity", "7;20;50"))
    assert sensors(result) == {"cellar": (20, 50)}
    assert "'Probe temperature'" in result.err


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


def test_a_log_of_mqtt_messages(tidy):
    rows = "2025-01-13 10:00,cellar/temperature,5\n2025-01-13 10:00,cellar/humidity,75\n"
    assert tidy("time,topic,payload\n" + rows).airs == [(5, 75)]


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
