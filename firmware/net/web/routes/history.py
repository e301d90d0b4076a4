"""The history for charts and for download, a few records at a time: a year is 52,560 of them."""

import time

from firmware.air import Air, rounded
from firmware.logbook.record import PERIOD_S

from ..answers import download, json_list
from ..http import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from firmware.logbook.history import History
    from firmware.logbook.record import Record

    from ..http import Pieces, Request, Response
    from ..site import Site

# Span: days, the stride through the records, and how many of those make a point.
# A year's point is the mean of twelve records spread over its day.
_SPANS = {"day": (1, 1, 1), "week": (7, 1, 6), "year": (365, 12, 12)}

_LINES_AT_ONCE = 12
_EPOCH = 946_684_800 if time.gmtime(0)[0] == 2000 else 0
_AIR = ("temperature_c", "humidity_pct", "dew_point_c", "absolute_g_m3")


async def chart(site: "Site", request: "Request") -> "Response":
    asked = [pair[5:] for pair in request.query.split("&") if pair.startswith("span=")]
    span = asked[0] if asked else "day"
    if span not in _SPANS:
        raise Refusal(400, "span must be day, week or year")
    days, stride, per_point = _SPANS[span]
    readings = [f"{place}_{name}" for place in ("indoor", "outdoor") for name in _AIR]
    head = {"period_s": PERIOD_S * stride * per_point, "columns": ["time"] + readings + ["fan"]}
    records = site.status.history.records(days * 86_400 // PERIOD_S, stride)
    return json_list("points", map(_point, _batches(records, per_point)), head)


async def csv(site: "Site", _: "Request") -> "Response":
    return download(site, "history.csv", "text/csv", _csv_pieces(site.status.history))


def _csv_pieces(history: "History") -> "Pieces":
    yield "time,t_in,rh_in,t_out,rh_out,p_hpa,fan,reason,clock_set,uptime_s\n"
    for records in _batches(history.records(), _LINES_AT_ONCE):
        yield "".join([_csv_line(record) for record in records])


def _csv_line(record: "Record") -> str:
    readings = ",".join(["" if value is None else f"{value:.2f}" for value in record[2:8]])
    if not record.clock_set:
        return f",{readings},{record.reason},0,{record.time}\n"
    stamp = "{}-{:02d}-{:02d}T{:02d}:{:02d}:{:02d}Z".format(*time.gmtime(record.time - _EPOCH)[:6])
    return f"{stamp},{readings},{record.reason},1,\n"


def _batches(source: "Iterator[Record]", size: int) -> "Iterator[list[Record]]":
    records = []
    for record in source:
        records.append(record)
        if len(records) == size:
            yield records
            records = []
    if records:
        yield records


def _point(records: "list[Record]") -> "list[float | None]":
    point: list[float | None] = [records[-1].time if records[-1].clock_set else None]
    point += _means([(record.t_in, record.rh_in) for record in records])
    point += _means([(record.t_out, record.rh_out) for record in records])
    return point + [rounded(sum(record.fan for record in records) / len(records), 2)]


def _means(readings: "list[tuple[float | None, float | None]]") -> "list[float | None]":
    airs = []
    for t, rh in readings:
        try:
            if t is not None and rh is not None:
                airs.append(Air(t, rh))
        except ValueError:  # a damaged record, outside the formulas' range
            pass
    return [
        rounded(sum(getattr(air, name) for air in airs) / len(airs), 2) if airs else None
        for name in ("temperature", "humidity", "dew_point", "absolute")
    ]
