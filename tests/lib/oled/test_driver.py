import json
import random
from types import SimpleNamespace

import pytest

from dewpilot import DEVICE_ROOT
from dewpilot.simulator.world.chips.panel import Panel
from tests.firmware.display.glass import simulation

KINDS = {"ssd1306": ("SSD1306", 64), "ssd1306_32": ("SSD1306", 32), "sh1106": ("SH1106", 64)}


@pytest.fixture(scope="module")
def oled():
    return simulation().load("oled")


def wired(oled, kind="ssd1306", **options):
    panel = Panel(kind)
    bus = SimpleNamespace(writevto=lambda address, parts: panel.write(b"".join(parts)))
    name, height = KINDS[kind]
    return getattr(oled, name)(bus, height, **options), panel, bus


def drawn(display):
    return [
        "".join(".#"[display.pixel(x, y)] for x in range(display.width))
        for y in range(display.height)
    ]


@pytest.mark.parametrize("kind", KINDS)
def test_the_glass_follows_any_drawing(oled, kind):
    display, panel, _ = wired(oled, kind)
    chance = random.Random(1)
    for _ in range(15):
        for _ in range(chance.randrange(8)):
            x, y, width, height = (chance.randrange(-5, most) for most in (128, 64, 40, 20))
            display.fill_rect(x, y, width, height, chance.randrange(2))
        display.pixel(chance.choice((0, 127)), chance.randrange(32), chance.randrange(2))
        display.show()
        assert panel.pixels() == drawn(display)


@pytest.mark.parametrize(
    ("columns", "cost"),
    [((), 0), ((0,), 9), ((127,), 9), ((10, 14), 13), ((10, 100), 18), (range(128), 136)],
)
def test_only_changes_are_sent(oled, columns, cost):
    display, panel, _ = wired(oled)
    display.show()
    before = panel.bytes_received
    for x in columns:
        display.pixel(x, 20, 1)
    display.show()
    assert panel.bytes_received - before == cost


@pytest.mark.parametrize("kind", KINDS)
def test_upside_down(oled, kind):
    display, panel, _ = wired(oled, kind, upside_down=True)
    display.fill_rect(0, 1, 5, 9, 1)
    display.show()
    assert panel.pixels() == [row[::-1] for row in reversed(drawn(display))]


def test_a_failed_write_leads_to_a_fresh_start(oled):
    display, panel, bus = wired(oled)
    display.contrast(7)
    display.show()
    working = bus.writevto

    def unplugged(*_):
        raise OSError(19)

    bus.writevto = unplugged
    display.pixel(5, 5, 1)
    with pytest.raises(OSError, match="19"):
        display.show()
    panel.power_up()
    bus.writevto = working
    display.show()
    assert (panel.pixels(), panel.contrast) == (drawn(display), 7)


def test_bad_arguments_are_named(oled):
    with pytest.raises(ValueError, match="height must be 32 or 64, got 48"):
        oled.SSD1306(None, 48)
    with pytest.raises(ValueError, match="level must be 0 to 255, got 256"):
        oled.SSD1306(None).contrast(256)


def test_the_package_lists_its_files():
    folder = DEVICE_ROOT / "lib" / "oled"
    urls = json.loads((folder / "package.json").read_text(encoding="utf-8"))["urls"]
    assert sorted(urls) == sorted([f"oled/{path.name}", path.name] for path in folder.glob("*.py"))
