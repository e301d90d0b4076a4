"""The board's refusals on a German page in °F, and in the API."""

import json

import pytest
from playwright.sync_api import expect

from tests.firmware.net.web.web import PASSWORD, WebBoard


@pytest.fixture(scope="module")
def keller():
    with WebBoard("cpython", language="de", temperature_unit="F") as board:
        yield board


def test_the_page_words_refusals_whole_with_its_labels_and_units(visit, keller):
    tab = visit(keller.port, locale="de-DE")
    tab.go_to("settings")
    tab.save(outdoor_max_c=55, outdoor_min_c=60.5)
    tab.log_in(PASSWORD)
    expect(tab("#set-outdoor_min_c + p")).to_have_text(
        "„Minimum außen“ (60,5 °F) muss kleiner sein als „Maximum außen“ (55 °F)."
    )
    tab("#save [type=reset]").click()
    tab.save(relay_pin=6)
    expect(tab("#set-relay_pin + p")).to_have_text(
        "„Relais-Pin“ kann am esp32 nicht GPIO 6 sein: Er gehört zum Flash-Speicher. "
        "Frei sind: 4, 13, 18, 19, 23, 25, 26, 27, 33."
    )
    tab("#save [type=reset]").click()
    for settings, sentence in (
        ({"indoor_min_c": 30}, "„Minimum innen“ muss eine Zahl von 32 °F bis 77 °F sein, nicht 86"),
        (
            {"role": "<b>{name}"},
            "nicht '<b>{name}' sein. Zur Wahl stehen: Keller, Wetteranz",
        ),
    ):
        tab.restore(json.dumps({"version": 1, "settings": settings}).encode())
        expect(tab("#care-report")).to_contain_text(sentence)


def test_the_api_answers_in_english_with_the_code_and_metric_values(keller):
    assert keller.send("PUT", "/api/settings", {"indoor_min_c": 30}).json == {
        "error": "indoor_min_c must be a number from 0 to 25 °C, not 30",
        "code": "number_range",
        "values": {"name": "indoor_min_c", "low": 0, "high": 25, "unit": "°C", "given": "30"},
    }


def test_a_refusal_stays_true_when_the_flash_can_no_longer_be_read(own_board):
    assert own_board.get("/nothing").json["error"] == "there is nothing at this address"
    own_board.ask("fault", "flash-broken", 600)
    own_board.skip(1)
    with own_board.connect() as connection:
        connection.sendall(b"nonsense\r\n")
        body = connection.makefile("rb").read().partition(b"\r\n\r\n")[2]
    assert json.loads(body) == {
        "error": "malformed request",
        "code": "malformed_request",
        "values": {},
    }
