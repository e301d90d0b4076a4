"""The host's parts: framebuf, the panel's model, the pictures and the font compiler."""

import io
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

from dewpilot import fonts
from dewpilot.bench.display import TOUR
from dewpilot.simulator import job, picture
from dewpilot.simulator import micropython as on_micropython
from dewpilot.simulator.cpython import Simulation, framebuf
from dewpilot.simulator.world.chips.panel import Panel

# What micropython-lib's ssd1306 sends, a command byte to a transfer.
STOCK_SETUP = "AE 20 00 40 A1 A8 3F C8 D3 00 DA 12 D5 80 D9 F1 DB 30 81 FF A4 A6 AD 30 8D 14 AF"
STOCK_WINDOW = "21 00 7F 22 00 07"
DARK = ["." * 128] * 64


def command(panel, codes):
    for code in bytes.fromhex(codes):
        panel.write(bytes((0x80, code)))


def lit(panel):
    return {(x, y) for y, row in enumerate(panel.pixels()) for x, c in enumerate(row) if c == "#"}


def stock_frame(kind, setup=STOCK_SETUP):
    """The pixels (3, 1) and (127, 63), sent the stock driver's way."""
    panel, frame = Panel(kind), bytearray(1024)
    frame[3], frame[1023] = 0x02, 0x80
    command(panel, f"{setup} {STOCK_WINDOW}")
    panel.write(b"\x40" + frame)
    return panel


def test_framebuf_draws_as_micropythons_does(micropython, monkeypatch, capsys):
    script = Path(__file__).with_name("upy") / "scribble.py"
    real = subprocess.check_output([micropython, script], encoding="utf-8").splitlines()
    monkeypatch.setitem(sys.modules, "framebuf", framebuf)
    runpy.run_path(str(script))
    assert len(set(real)) > 1000
    assert capsys.readouterr().out.splitlines() == real


def test_both_runtimes_show_the_same_pages(micropython):
    settings = {"language": "de", "sample_s": 600, "display_sleep": "06:00"}
    options = {"weather": job.steady_weather(-5, 60), "settle_days": 0}
    real = []
    on_micropython.run(job.make_job(settings, **options), real.append, TOUR)
    with Simulation(settings, **options) as sim:
        sim.run(3605)
        for finding in real:
            assert sim.world.panel.pixels() == finding["pixels"]
            sim.world.press()
            sim.run(1)
    assert len({tuple(finding["pixels"]) for finding in real}) >= 12


def test_an_ssd1306_shows_the_stock_drivers_frame():
    assert lit(stock_frame("ssd1306")) == {(3, 1), (127, 63)}


def test_the_stock_drivers_frame_costs_1044_bytes():
    panel = stock_frame("ssd1306", setup="")
    assert panel.bytes_received == 1044


def test_an_sh1106_shows_noise_for_the_stock_drivers_frame():
    assert len(lit(stock_frame("sh1106", STOCK_SETUP.replace("AD 30", "AD 8B")))) > 1000


def test_a_panel_is_dark_without_its_charge_pump():
    assert stock_frame("ssd1306", STOCK_SETUP.replace("8D 14", "")).pixels() == DARK


def test_a0_and_c0_turn_the_picture_round():
    setup = STOCK_SETUP.replace("A1", "A0").replace("C8", "C0")
    assert lit(stock_frame("ssd1306", setup)) == {(124, 62), (0, 0)}


def test_a_sleeping_panel_keeps_its_picture():
    panel = stock_frame("ssd1306")
    awake = panel.pixels()
    command(panel, "AE")
    assert panel.pixels() == DARK
    assert panel.pixels(even_asleep=True) == awake


def test_a_picture_has_each_pixel_in_its_place():
    image = Image.open(io.BytesIO(picture.png(["#...", "...#"]))).convert("RGBA").convert("L")
    grid = [[image.getpixel((21 + 5 * x, 21 + 5 * y)) > 128 for x in range(4)] for y in range(2)]
    assert grid == [[True, False, False, False], [False, False, False, True]]


@pytest.mark.parametrize("sheet", fonts.SHEETS, ids=lambda sheet: sheet.stem)
def test_the_boards_fonts_are_made_from_their_sheets(sheet):
    assert fonts.module_path(sheet).read_text(encoding="utf-8") == fonts.module_source(sheet)
