"""Sensirion SHT3x and SHT4x. Neither acknowledges while it is busy, or has nothing to send."""

from .chip import I2CSensorChip, counts, crc8


def _words(*words: int) -> bytes:
    pairs = [word.to_bytes(2, "big") for word in words]
    return b"".join(pair + bytes((crc8(pair),)) for pair in pairs)


class _Sensirion(I2CSensorChip):
    address = 0x44
    RH_AT_ZERO, RH_SPAN = 0, 100

    def reset(self) -> None:
        self._heat(0)
        self._prepare(None, 1500)

    def _prepare(self, answer: "bytes | None", duration_us: int, measured: bool = False) -> None:
        self._answer = answer
        self._measured = measured
        self._ready_at_us = self._timeline.now_us + duration_us

    def _measure(self, duration_us: int) -> None:
        t, rh, _ = self._sense()
        raw_t = counts((t + 45) / 175 * 65535, 65535)
        raw_rh = counts((rh - self.RH_AT_ZERO) / self.RH_SPAN * 65535, 65535)
        self._prepare(_words(raw_t, raw_rh), duration_us, measured=True)

    def _take(self, data: bytes) -> bool:
        return self._timeline.now_us >= self._ready_at_us and (not data or self._obey(data))

    def _obey(self, command: bytes) -> bool:
        raise NotImplementedError

    def _give(self, count: int) -> "bytes | None":
        answer = self._answer
        if answer is None or self._timeline.now_us < self._ready_at_us:
            return None
        self._answer = None
        return (self._send(answer) if self._measured else answer)[:count]


class SHT3x(_Sensirion):
    def _obey(self, command: bytes) -> bool:
        if command == b"\x24\x00":
            self._measure(15_500)
        elif command == b"\x30\xa2":
            self.reset()
        elif command == b"\xf3\x2d":
            self._prepare(_words(0x2010 if self._heater_k else 0x0010), 0)
        elif command in (b"\x30\x6d", b"\x30\x66"):
            self._heat(4 if command[1] == 0x6D else 0)
        else:
            return len(command) == 1  # the first half of some command
        return True


class SHT4x(_Sensirion):
    RH_AT_ZERO, RH_SPAN = -6, 125

    def _obey(self, command: bytes) -> bool:
        if command == b"\xfd":
            self._measure(8300)
        elif command == b"\x94":
            self.reset()
        elif command == b"\x89":
            self._prepare(_words(0x1234, 0x5678), 1000)
        elif command == b"\x39":
            self._heat(500)  # the one second that it lasts brings about 50 K
            self._prepare(None, 1_010_000)
            self._timeline.after(1, self._end_pulse)
        else:
            return False
        return True

    def _end_pulse(self) -> None:
        self._heat(0)
        self._measure(8300)
