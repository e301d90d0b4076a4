"""The radio, the router and the name servers, through the modules that the firmware sees."""

import errno

import pytest

from dewpilot.simulator.world.board import Board
from dewpilot.simulator.world.esp32.soc import Reset
from dewpilot.simulator.world.network import Network

SECOND = 1_000_000


@pytest.fixture
def board():
    return Board(memory="esp32")


@pytest.fixture
def network(board):
    return Network(board, lambda: 0, "home", "secret12")


def join(network, ssid="home", key="secret12", **options):
    wlan = network.radio.WLAN(0)
    wlan.active(True)
    wlan.disconnect()
    wlan.connect(ssid, key, **options)
    network.radio.board.sleep(6 * SECOND)
    return wlan


@pytest.mark.parametrize(
    ("ssid", "key", "status"),
    [("home", "secret12", 1010), ("hone", "secret12", 201), ("home", "x", 202), ("home", "", 210)],
)
def test_the_router_answers_with_the_ports_codes(network, ssid, key, status):
    assert join(network, ssid, key).status() == status


def test_of_two_access_points_the_first_heard_is_joined_unless_one_is_named(network):
    network.radio.twin = True
    wlan = join(network)
    strongest = max(wlan.scan(), key=lambda found: found[3])
    assert strongest[0] == b"home"
    assert wlan.status("rssi") < strongest[3]
    assert join(network, bssid=strongest[1]).status("rssi") == strongest[3]
    network.radio.replace_router("home", "secret12")
    assert wlan.status() == 201
    assert join(network).isconnected()


def test_the_radio_needs_its_memory_at_once_and_has_one_try(board, network):
    board.memory.take("heap", board.memory.free - 40_000)
    with pytest.raises(OSError, match="Out of Memory"):
        network.radio.WLAN(0)
    board.memory.give_back("heap")
    with pytest.raises(Reset):
        network.radio.WLAN(0)


def test_without_memory_the_link_looks_up_and_no_socket_opens(board, network):
    before = board.memory.free
    wlan = join(network)
    assert before - board.memory.free == 49_000
    board.memory.take("heap", board.memory.largest())
    assert wlan.isconnected()
    assert not network.radio.carries()
    with pytest.raises(OSError) as refusal:
        network.sockets.socket()
    assert refusal.value.args == (errno.ENOMEM,)


def test_random_bytes_repeat_until_the_radio_is_on(board, network):
    twin = Board()
    assert board.urandom(8) == twin.urandom(8)
    join(network)
    assert board.urandom(8) != twin.urandom(8)


@pytest.mark.parametrize(("chip", "boots"), [("esp32", False), ("esp32s3", True)])
def test_a_pull_up_on_gpio_12_keeps_a_plain_esp32_from_booting(chip, boots):
    board, booted = Board(chip), []
    board.wire(12).rest_at(1)
    board.run(lambda: booted.append(True), 1)
    assert bool(booted) == boots


def ask(network, name, server, flags=b"\x01\x00"):
    labels = b"".join(bytes([len(label)]) + label for label in name.split(b"."))
    question = labels + b"\x00\x00\x01\x00\x01"
    udp = network.sockets.socket(2, 2)
    udp.sendto(b"id" + flags + b"\x00\x01" + bytes(6) + question, server)
    try:
        reply = udp.recv(512)
    except OSError:
        return None
    assert reply[:2] == b"id"
    assert reply[12:].startswith(question)
    return reply[3] & 15, reply[-4:] if reply[7] else None


def test_names_are_answered_by_the_name_server_and_local_ones_by_neighbours(network):
    server, group = (join(network).ifconfig()[3], 53), ("224.0.0.251", 5353)
    loopback = (0, bytes([127, 0, 0, 1]))
    assert ask(network, b"pool.ntp.org", server) == loopback
    assert ask(network, b"broker.local", server) == (3, None)
    assert ask(network, b"pool.ntp.org", group, bytes(2)) is None
    network.sockets.dns_works = False
    assert ask(network, b"pool.ntp.org", server) is None
    assert ask(network, b"broker.local", group, bytes(2)) == loopback
