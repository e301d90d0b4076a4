"""dewpilot install: from a new board to a running one, or an update that keeps all data."""

import argparse
import time
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from dewpilot import bundle, options
from dewpilot.commands import deploy, doctor, flash, setup
from dewpilot.errors import UserError
from dewpilot.options import Settings
from dewpilot.setup import builds, setup_file, wireless
from dewpilot.setup.pinout import CHIP_NAMES
from dewpilot.usb import bootloader, download, layout, ports, psram, station, table, thermometers
from dewpilot.usb.board import Board, NoAnswerError, stopped
from dewpilot.usb.link import Link
from firmware.settings import fit, schema
from firmware.settings.values import SettingsError

_JOIN_S = 45  # Wi-Fi starts 15 s after the board


@dataclass(frozen=True)
class _Found:
    chip: str
    psram_kind: psram.Kind | None  # as its fuses tell
    fit: bool = False  # its MicroPython can run the firmware
    variant: str | None = None  # of that MicroPython
    uses_psram: bool = False
    stored: Settings | None = None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    ports.add_port_argument(parser)
    setup.add_arguments(parser)
    build = parser.add_mutually_exclusive_group()
    build.add_argument(
        "--micropython", type=Path, metavar="FILE", help="flash this .bin, and download nothing"
    )
    build.add_argument(
        "--variant",
        type=str.upper,
        choices=tuple(psram.VARIANTS.values()),
        help="flash this build, in place of the one that suits the chip's PSRAM",
    )
    parser.add_argument(
        "--erase", action="store_true", help="start afresh: the board's settings and history go"
    )
    parser.add_argument("--no-click", action="store_true", help="leave the relays alone")
    flash.add_baud_argument(parser)


def run(args: argparse.Namespace) -> int:
    port = ports.find_port(args.port)
    if error := ports.why_closed(port):
        raise error
    answers = setup.given_answers(args)
    if args.micropython:
        layout.read_layout(args.micropython)

    _step(f"Looking at the board on {port}")
    found = _look(args)
    if answers.get("chip", found.chip) != found.chip:
        raise UserError(f"the board is an {CHIP_NAMES[found.chip]}: leave out --chip")
    _check_psram_flags(args, found.chip)
    args.psram = bool(args.psram or args.variant or found.psram_kind or found.uses_psram)
    if found.stored is None:
        _step(f"Choosing the settings for this {CHIP_NAMES[found.chip]}")
        setup.write_settings(args, answers | {"chip": found.chip})
        changes = {}
    else:
        if args.wireless and found.stored.get("indoor_sensor") != "ble":
            raise UserError(
                "the board is set up for other parts: pick thermometers and a plug on its web "
                "page, or add --erase to start afresh without its settings and history"
            )
        changes = (options.read_settings_part(args.settings) if args.settings else {}) | answers
        changes |= setup.missing_setup_key(found.stored | changes)
        _check_changes(found.stored, changes, args.psram)

    variant = _variant(args, found)  # only now, as the interview may have asked about PSRAM
    flashes = not found.fit or args.micropython or args.variant or variant != found.variant
    if flashes and not _flash(args, found, variant):
        print("Nothing was written to the board.")
        return 1
    if found.stored is not None or not flashes:
        _step("Installing dewpilot")
        new = ["--replace-settings", f"--settings={args.output}"] * (found.stored is None)
        _command(deploy, args.port, *new)
    with bootloader.after_reset(args.port) as link, stopped(link) as board:
        before = station.greet(board)
        chosen = before | thermometers.with_belongings(board, before, changes)
        if changes:
            station.check_chip(board, chosen)
            station.save_settings(board, chosen)
            print(f"Changed {', '.join(changes)}.")
        if args.psram and not board.uses_psram():
            print(
                "Note: MicroPython finds no PSRAM. For the build that suits the chip, run "
                "'dewpilot install' again without --psram, --variant or --micropython."
            )

    _step("Checking the board")
    status = _command(doctor, args.port, *["--no-click"] * args.no_click, picks_later=True)
    setup.print_setup_key(chosen)
    _print_next_steps(args.port, chosen, sound=status == 0)
    return status


def _step(title: str) -> None:
    print(f"\n== {title}", flush=True)


def _look(args: argparse.Namespace) -> _Found:
    """Ask MicroPython first: the bootloader's reset would cost a running board some history."""
    if not args.erase:
        try:
            with Link(args.port) as link, stopped(link) as board:
                if board.chip in CHIP_NAMES:
                    return _ask_micropython(board, board.chip)
        except NoAnswerError:
            print("No MicroPython answers, as on a new board.")
        bootloader.after_reset(args.port).close()
    with bootloader.connected(ports.find_port(args.port), only_to_look=True) as loader:
        chip = bootloader.chip_of(loader)
        return _Found(chip, psram.in_package(chip, loader.read_reg))


def _ask_micropython(board: Board, chip: str) -> _Found:
    return _Found(
        chip,
        psram.in_package(chip, board.read_register),
        fit=not board.unfit(),
        variant=board.variant(),
        uses_psram=board.uses_psram(),
        stored=station.own_settings(board),
    )


def _check_psram_flags(args: argparse.Namespace, chip: str) -> None:
    name = CHIP_NAMES[chip]
    if args.psram and chip not in psram.VARIANTS:
        raise UserError(f"the board is an {name}, which can't have PSRAM: leave out --psram")
    if args.variant not in (None, psram.VARIANTS.get(chip)):
        raise UserError(f"there is no {args.variant} build for this {name}: leave out --variant")


def _variant(args: argparse.Namespace, found: _Found) -> str | None:
    """Return the variant of MicroPython that the board should run, or None for the plain build."""
    if args.variant:
        return str(args.variant)
    if found.uses_psram and (found.fit or found.variant):  # also a board maker's own build
        return found.variant
    # PSRAM that the fuses don't know of is a separate chip, and those are quad.
    return psram.variant_for(found.chip, found.psram_kind or ("quad" if args.psram else None))


def _check_changes(stored: Settings, changes: Settings, has_psram: bool) -> None:
    typed = [name for name in changes if changes[name] != stored.get(name)]
    try:
        settings = schema.complete(stored | changes, typed)
        if not has_psram:
            fit.check(settings, schema.complete(stored))
    except SettingsError as error:
        raise UserError(f"{error}; nothing was changed") from None
    options.echo_units(changes, settings.temperature_unit)


def _flash(args: argparse.Namespace, found: _Found, variant: str | None) -> bool:
    """MicroPython, and on a board with nothing to keep, the firmware and its settings too."""

    def may_erase(has_files: bool) -> bool:
        if args.erase or (args.yes and not has_files):
            return True
        if args.yes:
            raise UserError(
                "the board has stored files, which may be a history: press its reset button "
                "and try again, or add --erase"
            )
        return bootloader.ask_to_erase(has_files)

    _step("Getting MicroPython")
    path = args.micropython or download.micropython(found.chip, variant)
    image = layout.read_layout(path)
    if image.chip != found.chip:
        raise UserError(
            f"{path} is for an {CHIP_NAMES[image.chip]}, and the board is an "
            f"{CHIP_NAMES[found.chip]}: leave out --micropython"
        )
    files = None
    if found.stored is None:
        settings = setup_file.board_files(setup_file.read(args.output))
        files = bundle.device_files() | {name[1:]: content for name, content in settings.items()}
    _step(f"Flashing {path.name}")
    bootloader.after_reset(args.port).close()
    with bootloader.connected(ports.find_port(args.port)) as loader:
        return bootloader.write(loader, image, files, args.baud, may_erase)


def _command(module: ModuleType, port: str | None, *flags: str, **defaults: bool) -> int:
    bootloader.after_reset(port).close()
    parser = argparse.ArgumentParser()
    module.add_arguments(parser)
    parser.set_defaults(**defaults)
    return int(module.run(parser.parse_args([*flags, *[f"--port={port}"] * bool(port)])))


def _print_next_steps(port: str | None, chosen: Settings, sound: bool) -> None:
    settings = schema.complete(chosen)
    if settings.wifi_ssid:
        _step("Waiting for Wi-Fi")
        if address := _address(port):
            print(f"The board's page is at http://{settings.name}.local/ and http://{address}/")
        else:
            print(f"It has not joined {settings.wifi_ssid} yet: see docs/troubleshooting.md.")
            print(f"Once it has, its page is at http://{settings.name}.local/")
    _step("dewpilot is running. Next")
    if not sound:
        print("  Unplug the board, fix what failed above, and run: dewpilot doctor")
    if wireless.unpicked(vars(settings)):
        print("  To pick the thermometers:             the web page, or dewpilot doctor --pick")
    if settings.role == "cellar" and settings.outdoor_sensor not in ("none", "mqtt"):
        print("  While both sensors lie side by side:  dewpilot calibrate")
    print("  To watch the readings:                dewpilot log")
    if not settings.wifi_ssid:
        print("  For a web page:                       dewpilot install --wifi-ssid NAME ...")
    print(f"  The rest is in {builds.guide(vars(settings))}")


def _address(port: str | None) -> str | None:
    deadline = time.monotonic() + _JOIN_S
    with bootloader.after_reset(port) as link:
        for line in link.lines():
            if line.startswith("wifi: http://"):
                return table.printable(line.rpartition(" ")[2])
            if time.monotonic() > deadline:
                break
    return None
