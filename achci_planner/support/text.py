"""Users' text, made safe to show."""


def plain(text: str) -> str:
    """With control characters spelled out, so it cannot steer a terminal or forge a log line."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)
