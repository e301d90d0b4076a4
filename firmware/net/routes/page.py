"""The page's files, which lie gzipped on the flash."""

from microdot import Response

from ..server import refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from microdot import Request

    from firmware.station import Station


async def file(_: "Station", request: "Request") -> "Response":
    name = request.path.rpartition("/")[2] or "index.html"
    try:
        stored = open(f"/firmware/net/page/{name}.gz", "rb")  # noqa: SIM115 (closed once sent)
    except OSError:
        raise refusal(404, "the page has no such file")
    return Response.send_file(name, stream=stored, compressed=True)
