"""The test of the alerts, and whom TLS is to trust."""

from firmware.board import storage

from ... import secure
from ..body import read_body
from ..http import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..http import Request
    from ..site import Site


async def test(site: "Site", _: "Request") -> None:
    if not site.status.network.alerts:
        raise Refusal(409, "alerts are off: set alert_url, and let the board join its Wi-Fi")
    site.commands.test_alerts()


async def trust(_: "Site", request: "Request") -> None:
    if not secure.fits():
        raise Refusal(409, "a certificate needs TLS, for which this board has too little memory")
    pem = await read_body(request)
    if not secure.is_certificate(pem):
        raise Refusal(400, "that is not a certificate in PEM form, or it comes with a private key")
    try:
        storage.replace(secure.OWNERS_PATH, pem)
    except OSError:
        raise Refusal(507, "the flash is full or failing")


async def distrust(_: "Site", __: "Request") -> None:
    storage.take(secure.OWNERS_PATH)
