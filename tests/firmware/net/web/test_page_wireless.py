from tests.firmware.net.web.web import PASSWORD, WebBoard


def test_a_new_user_picks_thermometers_and_a_plug_and_a_dead_board_stops_the_fan(visit):
    with WebBoard("cpython", display="none") as board:
        tab = visit(board.port)
        tab.go_to("settings")
        lost = []

        def lose_one_poll(route):
            if route.request.method == "GET" and not lost:
                lost.append(route.abort())
            else:
                route.continue_()

        tab.page.route("**/api/thermometers", lose_one_poll)
        with tab.page.expect_response(lambda it: "thermometers" in it.url and it.status == 204):
            tab("#search").click()
            tab.log_in(PASSWORD)
        board.skip(60)
        tab.shows("8.0\u202f°C, 50\u202f%", "#thermometers")
        assert tab("#thermometers .field").count() == 3  # with a neighbour's, but not their plug
        inside, outside = (
            tab(f"#thermometers .field:has-text('{make}') .segments button")
            for make in ("BTHome", "SwitchBot")
        )
        inside.first.click()
        outside.last.click()
        tab("#switches [value=tasmota]").click()
        tab.save(fan_plug_host="fan.local")
        tab.shows("Saved", "#toast")
        board.skip(200)
        state = board.state()
        assert (state["plugs"]["fan"]["watts"], board.ask("status")["fan"]) == (23, True)
        assert state["sensors"]["outdoor"]["radio"]["make"] == "SwitchBot"
        board.ask("cut_power", 600)
        board.skip(181)
        assert not board.ask("status")["fan"]


def test_a_thermometer_that_is_picked_and_not_yet_heard_is_not_asked_for_again(visit):
    with WebBoard("cpython", display="none", outdoor_sensor="ble") as board:
        board.skip(200)
        tab = visit(board.port)
        tab.shows("pick a thermometer", "#problems")
        board.send("PUT", "/api/settings", {"outdoor_ble_address": "A4:C1:38:00:00:77"})
        board.restarted()
        tab.shows("Outdoor sensor: waiting for a reading", "#problems")


def test_a_swap_moves_keys_and_calibration_and_a_stray_tap_changes_nothing(visit):
    stored = {
        "indoor_sensor": "ble",
        "indoor_ble_address": "a4c138000001",
        "indoor_ble_key": 32 * "7",
        "indoor_offset_k": 0.5,
        "outdoor_sensor": "ble",
        "outdoor_ble_address": "",
    }
    with WebBoard("cpython", display="none", **stored) as board:
        tab = visit(board.port)
        tab.go_to("settings")
        tab.shows("A4:C1:38:00:00:01", "#places .indoor")
        with tab.page.expect_response(lambda it: "thermometers" in it.url and it.status == 204):
            tab("#search").click()  # while the board already scans for the one that is picked
            tab.log_in(PASSWORD)
        board.skip(60)
        own, other, neighbours = (
            tab(f"#thermometers .field:has-text('{make}') .segments button")
            for make in ("BTHome", "SwitchBot", "Govee")
        )
        neighbours.first.click()
        own.first.click()
        assert tab("#save").is_hidden()
        own.last.click()
        tab.save()
        tab.shows("Pick a thermometer", "#places .indoor")
        other.first.click()
        tab.save()
        tab.shows("Saved", "#toast")
        board.skip(420)
        settings = board.get("/api/settings").json
        assert (settings["indoor_offset_k"], settings["outdoor_offset_k"]) == (0, 0.5)
        sensors = board.state()["sensors"]
        assert (sensors["indoor"]["fault"], sensors["outdoor"]["fault"]) == (None, None)
        assert sensors["outdoor"]["radio"]["make"] == "BTHome"
