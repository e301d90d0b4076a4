"""Files on littlefs, written so that a power cut leaves either the old content or the new."""

import errno
import os

DATA = "/data"
CRASH_PATH = DATA + "/crash.txt"
CALIBRATE_PATH = DATA + "/calibrate"  # `dewpilot calibrate` leaves this, and restarts the board
CALIBRATING_PATH = DATA + "/calibrating"  # while one is under way
KNOCKS_PATH = DATA + "/knocks"  # a byte for each start in a row that was cut short
SEEN_PATH = DATA + "/seen"  # and `dewpilot doctor` this, once it has listed the troubles
REPLACED_PATH = DATA + "/replaced-"  # or this with a sensor's place, for --replaced


def size(path: str) -> "int | None":
    """The file's length in bytes, or None if there is no such file."""
    try:
        return os.stat(path)[6]
    except OSError as error:
        if error.errno == errno.ENOENT:
            return None
        raise


def read(path: str) -> "bytes | None":
    """The whole file, or None if there is no such file."""
    if size(path) is None:
        return None
    with open(path, "rb") as file:
        content: bytes = file.read()
    return content


def replace(path: str, content: bytes) -> None:
    draft = path + ".new"
    _write(draft, "wb", content)
    os.rename(draft, path)


def append(path: str, content: bytes) -> None:
    """littlefs commits at close, so all of the content is added or none of it."""
    _write(path, "ab", content)


def take(path: str) -> bool:
    """Whether the PC has left this file as a request. It is removed."""
    try:
        os.remove(path)
    except OSError:
        return False
    return True


def _write(path: str, mode: str, content: bytes) -> None:
    make_folder(path.rpartition("/")[0])
    with open(path, mode) as file:
        file.write(content)


def make_folder(path: str) -> None:
    if path and size(path) is None:
        make_folder(path.rpartition("/")[0])
        os.mkdir(path)
