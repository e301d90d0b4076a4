"""The thermometers in range, for the owner to pick from."""

from micropython import const

from firmware.board import scanner
from sensors import SensorError
from sensors.ble import decode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

STEP_MS = const(250)
_MOST_AT_A_STEP = const(24)  # devices of any kind
_MOST_LISTED = const(16)


class Survey:
    """Call step() every STEP_MS, then close(). Making one raises MemoryError or OSError."""

    def __init__(self) -> None:
        self._inboxes: dict[bytes, scanner.Inbox] = {}
        self._found: dict[bytes, dict[str, Any]] = {}
        self._listener = self._inbox_for  # bound once, as MicroPython may not find two equal
        scanner.listen(self._listener)
        self.open = True

    def close(self) -> None:
        self.open = False
        scanner.stop(self._listener)

    def found(self) -> "list[dict[str, Any]]":
        """The strongest first."""
        named = [entry for entry in self._found.values() if entry["make"]]
        return sorted(named, key=lambda entry: -entry["rssi"])

    def step(self) -> None:
        inboxes, self._inboxes = self._inboxes, {}
        for address, inbox in inboxes.items():
            for frame in inbox.drain():
                self._note(address, frame, inbox.rssi)

    def _inbox_for(self, address: "Any") -> "scanner.Inbox | None":
        address = bytes(address)
        if address not in self._inboxes and len(self._inboxes) < _MOST_AT_A_STEP:
            self._inboxes[address] = scanner.Inbox()
        return self._inboxes.get(address)

    def _note(self, address: bytes, frame: bytes, rssi: "int | None") -> None:
        news: tuple[object, ...]
        try:
            reading = decode(frame, address)
        except SensorError as error:
            if error.cause != "wrong_key":
                return
            news = "BTHome", None, None, None, True
        else:
            if not reading or (reading.temperature is None and address not in self._found):
                return
            news = (
                reading.make or None,
                reading.temperature,
                reading.humidity,
                reading.battery,
                False,
            )
        entry = self._found.setdefault(address, {})
        entry["address"], entry["rssi"] = ":".join([f"{byte:02X}" for byte in address]), rssi
        for at, key in enumerate(
            ("make", "temperature_c", "humidity_pct", "battery_pct", "locked")
        ):
            entry[key] = entry.get(key) if news[at] is None else news[at]
        if len(self._found) > _MOST_LISTED:
            del self._found[min(self._found, key=lambda each: self._found[each]["rssi"])]
