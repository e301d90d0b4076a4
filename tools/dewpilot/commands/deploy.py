"""dewpilot deploy: install or update the firmware on a board that has MicroPython."""

import argparse

from dewpilot.errors import UserError
from dewpilot.setup import setup_file
from dewpilot.usb import install, ports, station
from dewpilot.usb.board import Board, stopped
from dewpilot.usb.link import Link
from firmware import __version__
from firmware.settings import store as settings_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    ports.add_port_argument(where)
    where.add_argument("--host", metavar="NAME", help="update this board over Wi-Fi instead")
    setup_file.add_argument(parser, "the settings for a board that has none")
    parser.add_argument(
        "--replace-settings",
        action="store_true",
        help="install them even if it has some; that drops its calibration, but not its history",
    )


def run(args: argparse.Namespace) -> int:
    if args.host is not None:
        if args.settings or args.replace_settings:
            raise UserError("over Wi-Fi, settings are changed on the web page, not by deploy")
        from dewpilot import ota

        return ota.deploy(args.host)

    with Link(args.port) as link:
        files = install.firmware_files()  # before the fan is stopped for it
        with stopped(link) as board:
            _deploy(board, files, args)
    print(f"dewpilot {__version__} is starting on {link.port}, with its clock set.")
    return 0


def _deploy(board: Board, files: install.Files, args: argparse.Namespace) -> None:
    if problem := board.unfit():
        raise UserError(problem)
    chosen = None if args.replace_settings else station.read_settings(board)
    settings_files = {}
    if chosen is None:
        chosen = setup_file.read(args.settings)
        station.check_chip(board, chosen)
        if replaced := board.read(settings_file.PATH):
            settings_files[install.backup_name(board, settings_file.PATH)] = replaced
        settings_files |= setup_file.board_files(chosen)

    done = install.install(board, files, settings_files)
    station.set_time(board, chosen)

    for path, backup in done.foreign.items():
        print(f"{path} was in the way, and is now {backup}.")
    if done:
        print(f"Copied and verified {len(done.changed)} of {len(files)} files.")
    else:
        print(f"All {len(files)} files were up to date.")
    if settings_files:
        print(f"Installed the settings from {args.settings or setup_file.DEFAULT}.")
    else:
        print("The board keeps its settings and history (see --replace-settings).")
