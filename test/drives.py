"""A drive whose every channel follows in closed form from its speed and its bends."""

import numpy as np

from vd_analysis import assess, load

GRAVITY, WHEELBASE, RATIO = 9.80665, 2.7, 16.0
HEADERS = {
    "time": "time (s)",
    "vx": "vx (m/s)",
    "yaw_rate": "yaw_rate (rad/s)",
    "ax": "ax (m/s2)",
    "ay": "ay (m/s2)",
    "hand_angle": "hand_angle (rad)",
}


def drive(seconds=30.0, rate=20):
    """In SI units and ISO 8855's axes. The car does not slide."""
    time = np.arange(round(seconds * rate) + 1) / rate
    vx, yaw_rate = 15 + 4 * np.sin(0.45 * time), 0.25 * np.sin(0.8 * time)
    yaw = 0.7 + 0.25 / 0.8 * (1 - np.cos(0.8 * time))
    velocity = vx * np.exp(1j * yaw)
    place = np.append(0, np.cumsum(velocity[1:] + velocity[:-1])) / (2 * rate)
    return {
        "time": time,
        "vx": vx,
        "yaw_rate": yaw_rate,
        "ax": 1.8 * np.cos(0.45 * time),
        "ay": vx * yaw_rate,
        "hand_angle": RATIO * WHEELBASE * yaw_rate / vx * (1 + vx**2 / 900),
        "yaw": yaw,
        "x": place.real,
        "y": place.imag,
        # At 45 degrees north, a degree is 111,132 m to the north and 78,847 m to the east.
        "latitude": 45 + place.imag / 111_132,
        "longitude": 7 + place.real / 78_847,
    }


DRIVE = drive()


def as_text(columns, separator=","):
    rows = zip(*columns.values(), strict=True)
    cells = ([c if isinstance(c, str) else f"{c:.12g}" for c in row] for row in rows)
    return "".join(separator.join(row) + "\n" for row in (columns, *cells))


def clean(*without):
    return {header: DRIVE[name] for name, header in HEADERS.items() if name not in without}


def read(folder, text, map_text=None, name="log.csv"):
    """The run of a table, which is given as its text or as its columns."""
    (folder / name).write_text(text if isinstance(text, str) else as_text(text))
    return read_file(folder / name, map_text)


def read_file(path, map_text=None):
    if map_text:
        path.with_name("map.yaml").write_text(map_text)
    return load(path, path.with_name("map.yaml") if map_text else None)


def figures(run):
    return {name: metric.value for name, metric in assess(run).metrics.items()}


def complaints(run):
    """The notes that a sound log does not get."""
    routine = ("Recognised", "Taken to be", "Not used", "Derived", "The car's motion")
    return [note for note in run.notes if not note.startswith(routine)]


def assert_is_the_drive(run, *names):
    for name in names or ("vx", "yaw_rate", "ay"):
        topic = {"hand_angle": "state/steering", **dict.fromkeys("xy", "odom.pose.pose.position")}
        signal = run.signals[f"{topic.get(name, 'state/chassis')}.{name}"]
        true = np.interp(signal.time, DRIVE["time"], DRIVE[name])
        assert abs(signal.time[-1] - 30) < 0.11, name
        assert np.abs(signal.value - true).max() < 2e-3 * np.abs(true).max(), name
