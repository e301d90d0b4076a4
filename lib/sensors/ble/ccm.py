"""AES-CCM (RFC 3610) as BTHome uses it: a nonce of 13 bytes, a tag of 4, no associated data."""

from sensors import SensorError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_ECB = 1
_COUNTER_FLAGS, _TAG_FLAGS = b"\x01", b"\x09"


def decrypt(key: bytes, nonce: bytes, secret: bytes, tag: bytes) -> bytes:
    encipher, plain = _cipher(key), b""
    check = encipher(_TAG_FLAGS + nonce + len(secret).to_bytes(2, "big"))
    for at in range(0, len(secret), 16):
        stream = encipher(_COUNTER_FLAGS + nonce + (1 + at // 16).to_bytes(2, "big"))
        block = _xor(secret[at : at + 16], stream)
        plain += block
        check = encipher(_xor(check, block + bytes(16)))
    if _xor(check[:4], encipher(_COUNTER_FLAGS + nonce + bytes(2))) != tag:
        raise SensorError("wrong_key", "the key is wrong, or the frame was changed")
    return plain


def _cipher(key: bytes) -> "Callable[[bytes], bytes]":
    try:
        import cryptolib  # type: ignore[import-not-found, unused-ignore]
    except ImportError:  # CPython, and ports without TLS
        from .aes import encipher

        return lambda block: encipher(key, block)
    built_in: Callable[[bytes], bytes] = cryptolib.aes(key, _ECB).encrypt  # type: ignore[call-overload, unused-ignore]
    return built_in


def _xor(short: bytes, long: bytes) -> bytes:
    return bytes([byte ^ long[at] for at, byte in enumerate(short)])
