"""dewpilot advise: would a fan help this room?"""

import argparse
from dataclasses import asdict
from pathlib import Path

from dewpilot.advice import command
from dewpilot.advice.climate import Climate
from dewpilot.advice.fit import fit
from dewpilot.advice.forecast import FLOW_DOUBT, LEAST_DAYS, forecast, other_sizes
from dewpilot.advice.page.advice import advice_page
from dewpilot.advice.record import check
from dewpilot.advice.room import Site
from dewpilot.errors import UserError
from dewpilot.logs.read.weather import read_weather
from dewpilot.logs.write.writer import check_output
from dewpilot.simulator.job import greensboro


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--weather", metavar="FILE", help="a year of the place's weather")
    command.add_arguments(parser, "a few weeks of the room's air, in any form that replay reads")


def run(args: argparse.Namespace) -> int:
    question = command.read_question(args, command.SAMPLE_WITHOUT_FAN, "advice")
    record = question.record
    check(record, LEAST_DAYS)
    if args.weather:
        check_output(args.output, args.weather)
        climate, place = Climate.of(read_weather(args.weather)), Path(args.weather).name
    elif args.sample:
        climate, place = Climate.of(greensboro()), "Greensboro, North Carolina, NREL TMY3"
    else:
        raise UserError(
            "the answer depends on the place's whole year: add --weather FILE, with an EPW file "
            "or a year's hourly weather from Open-Meteo (docs/advice.md says how to get one)"
        )
    fitted = fit(record, Site(climate, question.volume_m3, question.fan_m3_h, FLOW_DOUBT))
    others = other_sizes(question.volume_m3, question.fan_m3_h)
    found = forecast(fitted, question.board, question.tariff, others)
    command.answer(args, question, advice_page(question, fitted, found, place), asdict(found))
    return 0
