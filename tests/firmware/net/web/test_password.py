import hashlib

import pytest

from firmware.settings import password, schema
from firmware.settings.values import SettingsError


@pytest.mark.parametrize("plain", ["12345678", "größer:als 8", "x" * 64])
def test_the_hash_is_pbkdf2_as_hashlib_computes_it(plain):
    stored = password.hashed(plain)
    _, rounds, salt, key = stored.split("$")
    expected = hashlib.pbkdf2_hmac("sha256", plain.encode(), bytes.fromhex(salt), int(rounds))
    assert key == expected.hex()
    assert list(password.compare(plain.encode(), stored))[-1]
    assert not list(password.compare(plain.encode() + b"!", stored))[-1]
    assert schema.complete({"web_password": stored}).web_password == stored


def test_each_hash_has_its_own_salt():
    assert password.hashed("12345678") != password.hashed("12345678")


@pytest.mark.parametrize("plain", ["1234567", "ü" * 33])
def test_a_password_of_the_wrong_length_is_refused(plain):
    with pytest.raises(SettingsError, match="8 characters"):
        password.hashed(plain)


def test_there_is_no_default_password():
    assert schema.complete({}).web_password == ""


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("web_password", "plain text"),
        ("wifi_password", "short"),
        ("wifi_password", "z" * 64),
        ("name", "my cellar"),
        ("name", "-cellar"),
        ("name", ""),
        ("time_server", "http://x"),
    ],
)
def test_an_unusable_setting_is_refused_without_showing_a_secret(name, value):
    with pytest.raises(SettingsError, match=name) as refused:
        schema.complete({name: value})
    assert "password" not in name or value not in str(refused.value)
