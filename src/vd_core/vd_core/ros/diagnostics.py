"""A node's health on /diagnostics, under its full name, and in its log."""

import time
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.serialization import deserialize_message

from vd_core.ros.health import ACTED, ERROR, LEVEL_NAMES, MISSING, OK, Health, kind_of, summary
from vd_core.ros.link import Link

TOPIC, TYPE = "/diagnostics", "diagnostic_msgs/msg/DiagnosticArray"
INTERVAL = 0.2  # s
LOG_INTERVAL = 5.0  # s before a trouble that comes and goes is logged again


class HealthLog:
    """Logs each trouble when it begins, and that all is well when the last has ended."""

    def __init__(self, logger: Any) -> None:
        self._logger, self._troubled = logger, False
        self._standing: set[str] = set()
        self._logged_at: dict[str, float] = {}

    def update(self, causes: list[tuple[int, str]], now: float) -> None:
        troubles = {kind_of(words): (level, words) for level, words in causes if level > OK}
        self._standing &= troubles.keys()
        self._logged_at = {k: at for k, at in self._logged_at.items() if now - at < LOG_INTERVAL}
        for kind, (level, words) in troubles.items():
            if kind not in self._standing and kind not in self._logged_at:
                self._standing.add(kind)
                self._logged_at[kind], self._troubled = now, True
                if level >= ERROR:  # rclpy wants a line of its own for each severity
                    self._logger.error(words)
                else:
                    self._logger.warning(words)
        if self._troubled and not troubles:
            self._troubled = False
            self._logger.info(summary(causes)[1])


def report_health(link: Link, health: Health) -> None:
    publisher, log = link.publisher(TOPIC, TYPE), HealthLog(link.node.get_logger())

    def publish() -> None:
        level, words = summary(causes := health.causes())
        listed = [(LEVEL_NAMES[grade], cause) for grade, cause in causes if grade > OK]
        status = DiagnosticStatus(
            name=link.node.get_fully_qualified_name(),
            hardware_id="vd",
            level=bytes([level]),
            message=words,
            values=[KeyValue(key=k, value=str(v)) for k, v in (*health.values().items(), *listed)],
        )
        message = DiagnosticArray(status=[status])
        message.header.stamp = link.node.get_clock().now().to_msg()
        publisher.publish(message)
        log.update(causes, time.monotonic())

    link.every(INTERVAL, publish)


def statuses_beside(link: Link, data: bytes) -> dict[str, Any]:
    """Those in a message that are of this node's namespace, by their short names."""
    namespace = link.node.get_namespace().rstrip("/")
    return {
        status.name.rpartition("/")[2]: status
        for status in deserialize_message(data, DiagnosticArray).status
        if status.name.rpartition("/")[0] == namespace
    }


def has_not_acted(status: Any) -> bool:
    return any(pair.key == ACTED and pair.value == "0" for pair in status.values)


def missing_in(status: Any) -> list[str]:
    return [
        name for pair in status.values if pair.key == MISSING for name in pair.value.split(", ")
    ]


def causes_in(status: Any) -> list[tuple[int, str]]:
    """The warnings and errors of a status, which need not be from a node of the suite."""
    levels = {name: level for level, name in LEVEL_NAMES.items()}
    listed = [(levels[pair.key], pair.value) for pair in status.values if pair.key in levels]
    if status.hardware_id == "vd" and listed:
        return listed
    level = min(status.level[0], ERROR)
    return [(level, status.message or LEVEL_NAMES[level])] if level > OK else []
