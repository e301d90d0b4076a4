"""Sensirion SHT75, edge by edge. It samples DATA as SCK rises, and changes it as SCK falls."""

import math

from .chip import SensorChip, counts, crc8

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..wires import Wire

_MEASURE_T, _MEASURE_RH, _WRITE_STATUS, _RESET = 0x03, 0x05, 0x06, 0x1E
_IDLE, _LISTENING, _ACKNOWLEDGING, _MEASURING, _SENDING = range(5)


class SHT75(SensorChip):
    LINES = 2
    zero_c = -39.66  # at 3.3 V
    _state = _IDLE
    _job = 0  # counts measurements, so that one which a reset cut short is dropped

    def attach(self, data: "Wire", clock: "Wire") -> None:
        self.data = data
        self.clock = clock
        data.rest_at(1)
        data.listeners.append(self._data_changed)
        clock.listeners.append(self._clock_changed)

    def reset(self) -> None:
        self._listens_at_us = self._timeline.now_us + 11_000
        self._start_begun = False
        self._heat(0)
        if self._state != _IDLE:
            self._state = _IDLE
            self._hold(False)

    def _hold(self, low: bool) -> None:
        self.data.pull_low(self, low and self.alive)

    def _data_changed(self, level: int) -> None:
        """A start is DATA falling while SCK is high, and rising while it is high again."""
        if not self.clock.level or self._state == _MEASURING:
            return
        if level and self._start_begun and self._timeline.now_us >= self._listens_at_us:
            self._listen(None)
        self._start_begun = not level

    def _listen(self, command: "int | None") -> None:
        self._state = _LISTENING
        self._command = command
        self._byte = self._bits = 0

    def _clock_changed(self, high: int) -> None:
        if not self.alive:
            self._state = _IDLE
            self._hold(False)
        elif self._state == _LISTENING:
            if high:
                self._byte = self._byte << 1 | self.data.level
                self._bits += 1
            elif self._bits == 8:
                known = self._byte in (_MEASURE_T, _MEASURE_RH, _WRITE_STATUS, _RESET)
                self._state = _ACKNOWLEDGING if known or self._command else _IDLE
                self._hold(self._state == _ACKNOWLEDGING)
        elif self._state == _ACKNOWLEDGING and not high:
            self._state = _IDLE
            self._hold(False)
            self._obey(self._byte)
        elif self._state == _SENDING:
            self._shift_out(high)

    def _obey(self, byte: int) -> None:
        if self._command == _WRITE_STATUS:
            self._heat(8 if byte & 0x04 else 0)
        elif byte == _WRITE_STATUS:
            self._listen(byte)
        elif byte == _RESET:
            self.reset()
        else:
            self._state = _MEASURING
            self._job = job = self._job + 1
            self._timeline.after(0.3 if byte == _MEASURE_T else 0.07, lambda: self._end(byte, job))

    def _end(self, command: int, job: int) -> None:
        if self._state != _MEASURING or job != self._job:
            return
        if command == _MEASURE_T:
            self._air = self._sense()
            word = counts(100 * (self._air[0] - self.zero_c), 0x3FFF)
        else:
            word = self._humidity_counts(self._air[0], self._air[1])
        payload = word.to_bytes(2, "big")
        check = crc8(bytes((command,)) + payload, 0)
        mirrored = int("".join(reversed(f"{check:08b}")), 2)
        self._frame = self._send(payload + bytes((mirrored,)))
        self._state = _SENDING
        self._bits = 0
        self._hold(True)  # "ready", which is also the first bit: that is always 0

    @staticmethod
    def _humidity_counts(t: float, rh: float) -> int:
        a = -1.5955e-6
        b = 0.0367 + 0.00008 * (t - 25)
        c = -2.0468 + 0.01 * (t - 25) - rh
        return counts((math.sqrt(max(0.0, b * b - 4 * a * c)) - b) / (2 * a), 0xFFF)

    def _shift_out(self, high: int) -> None:
        """Nine clocks a byte: in the ninth, the host pulls DATA low if it wants more."""
        if high:
            if self._bits % 9 == 8 and (self.data.level or self._bits == 26):
                self._state = _IDLE
            return
        self._bits += 1
        index, bit = divmod(self._bits, 9)
        self._hold(bit < 8 and not self._frame[index] << bit & 0x80)
