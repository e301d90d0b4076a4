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
        tab("#thermometers .field:has-text('BTHome') button").first.click()
        tab("#thermometers .field:has-text('SwitchBot') button").last.click()
        tab("#switches button").last.click()
        tab.save(fan_plug_host="fan.local")
        tab.shows("Saved", "#toast")
        board.skip(200)
        state = board.state()
        assert (state["plugs"]["fan"]["watts"], board.ask("status")["fan"]) == (23, True)
        assert state["sensors"]["outdoor"]["radio"]["make"] == "SwitchBot"
        board.ask("cut_power", 600)
        board.skip(181)
        assert not board.ask("status")["fan"]
