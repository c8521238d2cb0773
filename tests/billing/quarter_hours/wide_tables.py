"""The labels of a day's quarter-hours as programs write them, spelled out without the portal's help."""

SPRING, AUTUMN, USUAL = "29.3.2026", "25.10.2026", "2.2.2026"


def labels(first, last):
    """`labels(1, 96)` is 00:15 to 24:00."""
    return [f"{quarter // 4:02}:{quarter % 4 * 15:02}" for quarter in range(first, last + 1)]


STARTS, ENDS = labels(0, 95), labels(1, 96)


def counting(count, first=1):
    return list(range(first, first + count))


def text(*rows, delimiter=";"):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)
