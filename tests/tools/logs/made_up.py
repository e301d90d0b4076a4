"""Small logs, and the sensors read from them."""

TIME = "2024-03-25 10:00"


def log(header, *rows):
    lines = [f"2024-03-25 10:{minute:02};{row}" for minute, row in enumerate(rows)]
    return "\n".join([f"time;{header}", *lines])


def sensors(result):
    return dict(zip((row["sensor"] for row in result.rows), result.airs, strict=True))
