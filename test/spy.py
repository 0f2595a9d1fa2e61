"""An ordinary rclpy node with which tests watch and disturb a running graph."""

from collections import defaultdict
from threading import Thread

import rclpy
from rcl_interfaces.srv import SetParameters
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from rclpy.qos import qos_profile_sensor_data
from std_srvs.srv import Trigger

from helpers import wait_until
from vd_core.ros.link import message_class
from vd_core.topics import TOPICS


def seconds(message):
    return message.header.stamp.sec + message.header.stamp.nanosec / 1e9


class Spy:
    def __init__(self, domain):
        self.context = rclpy.Context()
        self.context.init(args=[], domain_id=domain)
        self.node = rclpy.create_node("spy", context=self.context)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)
        self.seen, self.health, self.done = defaultdict(list), {}, False
        self.node.create_subscription(
            message_class("diagnostic_msgs/msg/DiagnosticArray"),
            "/diagnostics",
            lambda array: self.health.update({status.name[1:]: status for status in array.status}),
            50,
        )
        self.thread = Thread(target=self._spin, daemon=True)
        self.thread.start()

    def _spin(self):
        while not self.done:
            self.executor.spin_once(0.1)

    def close(self):
        self.done = True
        self.thread.join()
        self.node.destroy_node()
        self.context.shutdown()

    def watch(self, topic, type_name=None):
        kind = message_class(type_name or TOPICS[topic])
        self.node.create_subscription(kind, topic, self.seen[topic].append, qos_profile_sensor_data)

    def next(self, topic, condition=lambda _: True, timeout=30):
        """The first message from now on that meets the condition."""
        start = len(self.seen[topic])
        return wait_until(lambda: next(filter(condition, self.seen[topic][start:]), None), timeout)

    def publisher(self, topic, type_name=None, qos=5):
        return self.node.create_publisher(message_class(type_name or TOPICS[topic]), topic, qos)

    def repeat(self, topic, message, period=0.05, qos=5):
        """Publishes the message until the timer that this gives is cancelled."""
        publisher = self.node.create_publisher(type(message), topic, qos)
        return self.node.create_timer(period, lambda: publisher.publish(message))

    def set_parameter(self, node, name, value):
        parameters = [Parameter(name, value=value).to_parameter_msg()]
        return self.call(f"{node}/set_parameters", SetParameters, parameters=parameters).results[0]

    def reports(self, node, words):
        wait_until(lambda: node in self.health and words in self.health[node].message, 30)
        return {pair.key: pair.value for pair in self.health[node].values}

    def call(self, name, kind=Trigger, **request):
        client = self.node.create_client(kind, name)
        assert client.wait_for_service(30)
        future = client.call_async(kind.Request(**request))
        wait_until(future.done, 30)
        return future.result()
