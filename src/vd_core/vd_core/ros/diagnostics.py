"""A node's health on /diagnostics, under its full name."""

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from vd_core.ros.health import Health
from vd_core.ros.link import Link

TOPIC, TYPE = "/diagnostics", "diagnostic_msgs/msg/DiagnosticArray"
INTERVAL = 0.2  # s


def report_health(link: Link, health: Health) -> None:
    publisher = link.publisher(TOPIC, TYPE)

    def publish() -> None:
        level, words = health.status()
        status = DiagnosticStatus(
            name=link.node.get_fully_qualified_name(),
            hardware_id="vd",
            level=bytes([level]),
            message=words,
            values=[KeyValue(key=key, value=str(value)) for key, value in health.values().items()],
        )
        message = DiagnosticArray(status=[status])
        message.header.stamp = link.node.get_clock().now().to_msg()
        publisher.publish(message)

    link.node.create_timer(INTERVAL, publish)
