"""The ESP32's serial bootloader and its flash, from Espressif's description of the protocol."""

import contextlib
import hashlib
import os
import struct
import threading
import zlib

from tests.tools.usb.pty_board import raw_pty

_MEM_END, _SYNC, _READ_REG = 0x06, 0x08, 0x0A
_DEFLATE_BEGIN, _DEFLATE_DATA, _MD5, _SECURITY_INFO, _READ_FLASH = 0x10, 0x11, 0x13, 0x14, 0xD2


class EspRom:
    def __init__(self, megabytes):
        self.flash = bytearray(b"\xff") * (megabytes << 20)
        size_code = len(self.flash).bit_length() - 1
        self._registers = {
            0x40001000: 0x00F01D83,  # tells the classic ESP32
            0x3FF42080: size_code << 16 | 0x40EF,  # the flash's JEDEC id, in the SPI buffer
        }
        self._master, self._slave = raw_pty()
        self.port = os.ttyname(self._slave)
        self._thread = threading.Thread(target=self._serve)
        self._thread.start()

    def close(self):
        os.close(self._slave)
        self._thread.join()
        os.close(self._master)

    def _serve(self):
        pending = b""
        with contextlib.suppress(OSError):
            while data := os.read(self._master, 65536):
                *frames, pending = (pending + data).split(b"\xc0")
                for frame in frames:
                    packet = frame.replace(b"\xdb\xdc", b"\xc0").replace(b"\xdb\xdd", b"\xdb")
                    if len(packet) >= 8:  # shorter ones acknowledge a read
                        self._obey(packet[1], packet[8:])

    def _obey(self, command, data):
        words = struct.unpack_from(f"<{min(4, len(data) // 4)}I", data)
        value, body, status, then = 0, b"", b"\0\0", []
        if command == _SYNC:
            value = 0x20120707
        elif command == _READ_REG:
            value = self._registers.get(words[0], 0)
        elif command == _SECURITY_INFO:
            status = b"\x01\x05"  # unknown to this chip
        elif command == _MEM_END:
            then = [b"OHAI"]
        elif command == _DEFLATE_BEGIN:
            self._address, self._inflater = words[3], zlib.decompressobj()
        elif command == _DEFLATE_DATA:
            plain = self._inflater.decompress(data[16:])
            self.flash[self._address : self._address + len(plain)] = plain
            self._address += len(plain)
        elif command == _MD5:
            body = hashlib.md5(self.flash[words[0] : words[0] + words[1]]).digest()
        elif command == _READ_FLASH:
            content = bytes(self.flash[words[0] : words[0] + words[1]])
            then = [content[at : at + words[2]] for at in range(0, len(content), words[2])]
            then.append(hashlib.md5(content).digest())
        answer = struct.pack("<BBHI", 1, command, len(body) + 2, value) + body + status
        for packet in [answer] * (8 if command == _SYNC else 1) + then:
            escaped = packet.replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc")
            os.write(self._master, b"\xc0" + escaped + b"\xc0")
