"""The parts of a web address."""


def split_url(url: str) -> "tuple[bool, str, int, str]":
    """Whether it is https, its host, its port, and its path. Raises ValueError."""
    scheme, _, rest = url.partition("://")
    server, _, path = rest.partition("/")
    host, colon, digits = server.lower().partition(":")
    secure = scheme.lower() == "https"
    port = int(digits) if colon else 443 if secure else 80
    named = all("a" <= sign <= "z" or sign in "0123456789.-_" for sign in host)
    named = named and all(0 < len(label) < 64 for label in host.split("."))
    plain = all(" " < sign <= "~" for sign in url)
    if not ((secure or scheme.lower() == "http") and named and plain and path and 0 < port < 65536):
        raise ValueError
    return secure, host, port, "/" + path
