"""How a message gets from one node to another in the same process, beside its way through ROS."""

import time
from collections import deque
from collections.abc import Mapping

from vd_core.records import Array
from vd_core.ros import qos


class Post:
    """The last messages of one topic."""

    def __init__(self) -> None:
        self.latest: deque[tuple[int, Array]] = deque(maxlen=2)  # stamps and rows
        # By their bytes a subscriber knows them again, when it reads those of other publishers.
        self.sent: deque[bytes] = deque(maxlen=2 * qos.REALTIME_SUBSCRIBER.depth)
        self.readers = 0  # subscriptions in this process
        self.copies: list[tuple[int, bytes]] | None = None  # for the recorder, with when each left

    def put(self, stamp: int, row: Array, data: bytes) -> None:
        """The row must stay as it is from now on."""
        self.latest.append((stamp, row))
        if self.copies is not None:
            self.copies.append((time.time_ns(), data))


Posts = Mapping[str, Post]  # by topic; empty for a node that has its process to itself
