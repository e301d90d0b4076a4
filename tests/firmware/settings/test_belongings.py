import pytest

from firmware.settings import belongings, schema

FIRST, SECOND, THIRD = "A4:C1:38:00:00:01", "A4:C1:38:00:00:02", "A4:C1:38:00:00:03"
PICKED = {
    "indoor_sensor": "ble",
    "indoor_ble_address": FIRST,
    "indoor_ble_key": 32 * "7",
    "indoor_offset_k": 0.5,
    "outdoor_sensor": "ble",
    "outdoor_ble_address": SECOND,
    "outdoor_offset_rh": -2.5,
}


def after(chosen, *saves, stored=b""):
    for changes in map(dict, saves):
        stored = belongings.follow(schema.complete(chosen), changes, stored)
        chosen = chosen | changes
    return schema.complete(chosen)


def own(settings, place):
    return [settings.at(place, name) for name in ("ble_key", "offset_k", "offset_rh")]


@pytest.mark.parametrize(
    "saves",
    [
        [{"indoor_ble_address": SECOND, "outdoor_ble_address": "a4c138000001"}],
        [
            {"outdoor_ble_address": ""},
            {"indoor_ble_address": SECOND},
            {"outdoor_ble_address": FIRST},
        ],
    ],
    ids=["at once", "step by step"],
)
def test_a_swap(saves):
    settings = after(PICKED, *saves)
    assert (own(settings, "indoor"), own(settings, "outdoor")) == (
        ["", 0, -2.5],
        [32 * "7", 0.5, 0],
    )


@pytest.mark.parametrize("before", [PICKED, {"indoor_sensor": "sht4x", "indoor_offset_k": 0.5}])
def test_a_stray_pick_starts_bare_and_can_be_undone_after_it_was_saved(before):
    stray = {"indoor_sensor": "ble", "indoor_ble_address": THIRD}
    back = {name: before.get(name, "") for name in stray}
    assert own(after(before, stray), "indoor") == ["", 0, 0]
    assert vars(after(before, stray, back)) == vars(schema.complete(before))


def test_what_the_owner_names_or_typed_ahead_stands():
    named = {"indoor_ble_address": THIRD, "indoor_offset_k": 0.5}
    assert own(after(PICKED, named), "indoor") == ["", 0.5, 0]
    waiting = PICKED | {"indoor_ble_address": ""}
    assert own(after(waiting, {"indoor_ble_address": THIRD}), "indoor") == [32 * "7", 0.5, 0]


def test_another_kind_of_sensor_does_not_inherit_a_calibration():
    calibrated, other = {"indoor_offset_k": 0.5}, {"indoor_sensor": "sht4x"}
    assert after(calibrated, other).indoor_offset_k == 0
    assert after(calibrated, other, {"indoor_sensor": "bme280"}).indoor_offset_k == 0.5


@pytest.mark.parametrize(
    "stored",
    [b"\xff", b"[]", b'{"version": 1, "kept": {"a4c138000003": {"offset_k": 99, "ble_key": 1}}}'],
)
def test_a_damaged_file_keeps_nothing_and_stops_nothing(stored):
    assert own(after(PICKED, {"indoor_ble_address": THIRD}, stored=stored), "indoor") == ["", 0, 0]
