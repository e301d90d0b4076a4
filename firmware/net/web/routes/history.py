"""The history for download, a few records at a time: a year is 52,560 of them."""

import time

from ..answers import download

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from firmware.logbook.history import History
    from firmware.logbook.record import Record

    from ..http import Pieces, Request, Response
    from ..site import Site

_LINES_AT_ONCE = 4  # about 300 bytes: a busy heap has few larger gaps
_EPOCH = 946_684_800 if time.gmtime(0)[0] == 2000 else 0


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
