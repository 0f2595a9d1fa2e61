"""Units as people write them in the header of a table."""

import re
import unicodedata
from math import pi

_DEGREE = pi / 180
# For each SI unit, the spellings of the same kind of quantity and their size in that unit.
_SPELLINGS = {
    "s": {
        "s sec secs second seconds unixtime": 1,
        "ms msec millis millisecond milliseconds": 1e-3,
        "us μs usec micros microseconds": 1e-6,
        "ns nsec nanoseconds": 1e-9,
        "min mins minutes": 60,
        "h hr hours": 3600,
    },
    "m": {
        "m meter meters metre metres": 1,
        "mm": 1e-3,
        "cm": 1e-2,
        "km": 1e3,
        "ft": 0.3048,
        "inch inches": 0.0254,
    },
    "m/s": {
        "m/s mps m/sec ms-1 m_s meters/second metres/second": 1,
        "km/h kmh kph kmph km/hr kmh-1 km_h kilometers/hour kilometres/hour": 1 / 3.6,
        "mph mi/h miles/hour": 0.44704,
        "knots kt kts": 1852 / 3600,
        "ft/s": 0.3048,
        "mm/s": 1e-3,
        "in/s": 0.0254,
    },
    "m/s^2": {
        "m/s2 mps2 m/s/s ms-2 m/sec2 m_s2 mss": 1,
        "g gs gn g-force": 9.80665,
        "ft/s2": 0.3048,
    },
    "rad": {"rad radian radians": 1, "deg degree degrees °": _DEGREE},
    "rad/s": {
        "rad/s radps rad/sec rad_s": 1,
        "deg/s dps degps °/s °/sec deg/sec deg_s deg_sec degrees/s degrees/second": _DEGREE,
        "rpm": pi / 30,
    },
    "N": {"N": 1, "kN": 1e3, "lbf": 4.4482216152605, "kgf": 9.80665},
    "N m": {"nm n-m": 1, "knm": 1e3, "mnm": 1e-3},
    "N m/rad": {"nm/rad": 1, "nm/deg nm/°": 1 / _DEGREE},
    "N m s/rad": {"nms/rad": 1, "nms/deg nms/°": 1 / _DEGREE},
    "1": {"1 - m/m": 1, "% pct percent": 0.01},
}
_FACTORS = {
    si: {word.lower(): factor for words, factor in spellings.items() for word in words.split()}
    for si, spellings in _SPELLINGS.items()
}

# As it is mistyped, and as it comes out of other code pages: GBK, Korean, Shift JIS, Mac and DOS.
_DEGREE_SIGN = re.compile("Â°|[º˚]|¡[ãÆ]|\ufffd\u2039|(?<!\\w)[¡ø\ufffd](?=/s|[)\\]]|$)")
# Units of quantities that the suite has no use for. They still mark a row as one of units.
_OTHERS = re.compile(
    r"[°.]?[CF]|K|[mk]?[VAWJ]|k?Hz|[kM]?Wh|Ah|(?i:m?bar|[khM]?Pa|psi|kg|lbs?|deg ?[CF]|volts?|l/h)"
)
TIME_NAMES = (  # the best first
    *("time", "t", "timestamp", "stamp", "elapsed", "elapsed time", "seconds", "sec", "secs"),
    *("test time", "time stamp", "timestamps", "session time", "log time", "run time", "tout"),
    *("time elapsed", "seconds elapsed", "relative time", "sim time", "zeit", "temps", "tiempo"),
    *("date time", "device time", "interval", "unix time", "epoch", "utc", "utc time", "gps time"),
    *("time of day", "clock", "ts", "millis", "micros", "uptime", "t cyc", "total elapsed time"),
)


def with_degree_sign(text: str) -> str:
    return _DEGREE_SIGN.sub("°", text)


def _plain(unit: str) -> str:
    unit = re.sub(r"(?<=\w) \(.*\)$", "", re.sub("(?i)[_ ]per[_ ]", "/", unit))
    return re.sub(
        r"[\s^*·.]",
        "",
        unicodedata.normalize("NFKC", with_degree_sign(unit)).lower().replace("\u2212", "-"),
    )


def is_unit(text: str) -> bool:
    return any(_plain(text) in factors for factors in _FACTORS.values())


def is_any_unit(text: str) -> bool:
    """Also one that the suite cannot convert."""
    return is_unit(text) or bool(_OTHERS.fullmatch(text))


def factor_to(si: str, unit: str) -> float | None:
    """What turns a value in `unit` into the SI unit; None if it is not of that kind."""
    unit = "inch" if _plain(unit) == "in" else unit  # which, outside brackets, is just a word
    return 1.0 if _plain(unit) == _plain(si) else _FACTORS.get(si, {}).get(_plain(unit))


def kind_of(unit: str) -> str:
    """The SI unit of the same kind of quantity, if there is one."""
    return next((si for si in _SPELLINGS if factor_to(si, unit)), "")


def same_unit(one: str, other: str) -> bool:
    """As `km/h` and `kph` are."""
    if not (si := kind_of(one)):
        return _plain(one) == _plain(other)
    return factor_to(si, one) == factor_to(si, other)


def choices(si: str) -> str:
    return ", ".join(words.split()[0] for words in _SPELLINGS.get(si, {si: 1}))


def plain_name(text: str) -> str:
    """`Yaw Rate`, `yaw_rate` and `YAWRATE` are one name."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).lower())


def is_time_name(name: str) -> bool:
    return plain_name(name) in _TIME_NAMES


_TIME_NAMES = set(map(plain_name, TIME_NAMES))


def split_header(header: str) -> tuple[str, str]:
    """The name and the unit of `Speed (km/h)`, `speed [mph]`, `speed_kmh` or `cycMps`."""
    header = " ".join(unicodedata.normalize("NFKC", with_degree_sign(header)).split())
    header = re.sub(r"(?<=\)) \*[\w ]+$", "", header)  # RaceChrono adds the source, as in *obd
    if barred := re.fullmatch(r'"?([^|"]+)"?\|"([^|"]*)"[|\d.-]*', header):  # RaceCapture
        return barred[1], barred[2]
    bracketed = re.fullmatch(r"(.*?\S)\s*[(\[{]([^()[\]{}]*)[)\]}]", header)
    if bracketed and not re.search(r"\S\[\d+\]$", header):  # load[1] is an index, not a unit
        return bracketed[1], bracketed[2].strip()
    if fastsim := re.fullmatch("(?i)cyc(secs|mps)", header):
        return "time" if fastsim[1].lower() == "secs" else "speed", fastsim[1]
    for gap in re.finditer(r" in |[ ,/_]+", header):
        if gap.start() and is_unit(unit := header[gap.end() :]) and unit not in ("1", "-"):
            return header[: gap.start()], unit
    return header, ""
