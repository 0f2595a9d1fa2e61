"""What happened on a car, kept beside its bag for the report: armings, warnings and errors."""

import json
from contextlib import suppress
from pathlib import Path

from vd_analysis.loading import EVENTS_FILE
from vd_core.files.output import write_whole
from vd_core.ros import diagnostics
from vd_core.ros.health import ERROR, WARN
from vd_core.ros.link import Link
from vd_core.ros.messages import layout
from vd_core.topics import ARMING, TOPICS
from vd_core.version import version
from vd_runner.recorder.troubles import MAX_NOTES, Troubles


class CarEvents:
    """An error counts as a failure only while the car is armed."""

    def __init__(self, link: Link, folder: Path) -> None:
        self.link, self._path, self._saved = link, folder / EVENTS_FILE, ""
        self._troubles, self._armed = Troubles(), False
        self._armings: list[str] = []
        self._about = {"mode": "car", "version": version()}

    def hear(self, topic: str, data: bytes, time: float) -> None:
        if topic == diagnostics.TOPIC:
            for node, status in diagnostics.statuses_beside(self.link, data).items():
                most = ERROR if self._armed else WARN
                causes = [
                    (min(level, most), words) for level, words in diagnostics.causes_in(status)
                ]
                self._troubles.hear(node, [c for c in causes if "not armed" not in c[1]], time)
        elif topic == ARMING:
            with suppress(ValueError):
                was, self._armed = (
                    self._armed,
                    bool(layout(TOPICS[ARMING]).decode(data)[1][0] > 0.5),
                )
                if was != self._armed and len(self._armings) < MAX_NOTES:
                    self._armings.append(f"At {time:.1f} s, the car was {'dis' * was}armed.")

    def save(self, more: list[str]) -> None:
        notes = [*self._armings, *self._troubles.notes(), *more]
        failure = "; ".join(self._troubles.first_errors())
        text = json.dumps({"failure": failure, "notes": notes, "about": self._about})
        if text != self._saved:
            write_whole({self._path: text})
            self._saved = text
