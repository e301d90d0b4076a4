"""MicroPython's official build, fetched once into the user's cache folder."""

import re
import ssl
from http.client import HTTPException
from pathlib import Path
from urllib.request import urlopen

from platformdirs import user_cache_path
from tqdm import tqdm

from dewpilot.errors import UserError
from dewpilot.output import replacing
from dewpilot.programs import MICROPYTHON_VERSION
from dewpilot.usb import layout, requirements

_TIMEOUT_S = 30
_MOST_BYTES = 8 << 20


def micropython(chip: str, variant: str | None) -> Path:
    """A file that has passed the checks of its own digests."""
    build = requirements.BUILDS[chip] + (f"-{variant}" if variant else "")
    path = user_cache_path("dewpilot") / f"{build}-v{MICROPYTHON_VERSION}.bin"
    if not _is_whole(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        mend = f"{requirements.download(chip)}, and give it with --micropython FILE"
        try:
            content = _fetch(_address(chip, build, mend))
        except (OSError, HTTPException) as error:
            cause = getattr(error, "reason", error)
            raise UserError(f"the download failed ({cause}): try again, or {mend}") from None
        with replacing(path) as draft:
            draft.write(content)
        if not _is_whole(path):
            path.unlink()
            raise UserError(f"the download is cut short or damaged: try again, or {mend}")
    return path


def _is_whole(path: Path) -> bool:
    try:
        layout.read_layout(path)
    except (UserError, FileNotFoundError):
        return False
    return True


def _address(chip: str, build: str, mend: str) -> str:
    """A file's name holds the day of its release, which only the board's page tells."""
    page = _fetch(f"{requirements.SITE}/download/{requirements.BUILDS[chip]}/")
    name = rf"/resources/firmware/{build}-\d{{8}}-v{re.escape(MICROPYTHON_VERSION)}\.\d+\.bin"
    found: list[str] = re.findall(name, page.decode(errors="replace"))
    if not found:
        raise UserError(f"the site lists no {build} of version {MICROPYTHON_VERSION}: {mend}")
    return requirements.SITE + max(found)


def _fetch(address: str) -> bytes:
    import truststore  # the system's certificates: python.org's Python for macOS brings none

    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    with urlopen(address, timeout=_TIMEOUT_S, context=context) as response:
        content = bytearray()
        with tqdm(
            total=response.length, unit="B", unit_scale=True, leave=False, disable=None
        ) as bar:
            while len(content) < _MOST_BYTES and (piece := response.read(1 << 16)):
                content += piece
                bar.update(len(piece))
        return bytes(content)
