"""Writes a rosbag2 bag as Jazzy does: MCAP storage, CDR, embedded definitions, metadata.yaml."""

from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from mcap.records import Channel, Schema
from numpy.typing import NDArray

from vd_analysis.bags.mcap_writer import McapWriter, Messages
from vd_core.files.output import write_whole
from vd_core.files.yaml_file import dump_yaml
from vd_core.records import Array
from vd_core.ros.messages import definition_and_hash, layout_in
from vd_core.ros.qos import PUBLISHER

NOTES_KEY = "vd_notes"  # in the custom data of metadata.yaml, one a line
FAILURE_KEY = "vd_failure"  # there too
MOST_WAITING = 10_000  # single messages
_FOREVER = {"sec": 9223372036, "nsec": 854775807}
OWN_QOS = {
    "history": "keep_last",
    **vars(PUBLISHER),
    "deadline": _FOREVER,
    "lifespan": _FOREVER,
    "liveliness": "automatic",
    "liveliness_lease_duration": _FOREVER,
    "avoid_ros_namespace_conventions": False,
}


def _span(first: int, last: int, count: int) -> dict[str, Any]:
    return {
        "starting_time": {"nanoseconds_since_epoch": first},
        "duration": {"nanoseconds": last - first},
        "message_count": count,
    }


class BagWriter:
    def __init__(self, folder: Path, types: dict[str, str], namespace: str = "") -> None:
        """`types` gives the message type of each topic. Relative topics go in the namespace."""
        folder.mkdir()
        self._folder, self._namespace = folder, namespace
        self.notes: list[str] = []  # for whoever analyses the bag
        self.failure = ""  # why its run ended early
        self._schemas: dict[str, Schema] = {}
        self._channels: list[Channel] = []
        self._topics: dict[int, dict[str, Any]] = {}  # each channel as metadata.yaml describes it
        self._numbers: dict[str, int] = {}  # the channel that each topic goes to now
        self._waiting: list[tuple[int, int, bytes, int]] = []
        self._files: list[tuple[int, int, Counter[int]]] = []  # of those closed: times and counts
        self._open()
        for topic, type_name in types.items():
            self.add_topic(topic, type_name, [OWN_QOS])

    def _name(self, number: int) -> str:
        return f"{self._folder.name}_{number}.mcap"

    def _open(self) -> None:
        path, schemas = self._folder / self._name(len(self._files)), list(self._schemas.values())
        self._writer = McapWriter(path, schemas, self._channels)

    @property
    def file_size(self) -> int:
        return self._writer.size

    def add_topic(self, topic: str, type_name: str, offered: list[dict[str, Any]]) -> None:
        """`offered` is the QoS of its publishers. When that changes, add the topic again.

        It then gets a second channel, since readers expect a channel and its metadata to agree.
        """
        name = topic if topic.startswith("/") else f"{self._namespace.rstrip('/')}/{topic}"
        definition, type_hash = definition_and_hash(type_name)
        number, data = len(self._schemas) + 1, definition.encode()
        schema = Schema(id=number, name=type_name, encoding="ros2msg", data=data)
        schema = self._schemas.setdefault(type_name, schema)
        self._numbers[topic] = len(self._channels) + 1
        channel = Channel(
            id=self._numbers[topic],
            topic=name,
            message_encoding="cdr",
            metadata={"offered_qos_profiles": dump_yaml(offered), "topic_type_hash": type_hash},
            schema_id=schema.id,
        )
        self._channels.append(channel)
        self._topics[channel.id] = {
            "name": name,
            "type": type_name,
            "serialization_format": "cdr",
            "offered_qos_profiles": list(offered),
            "type_description_hash": type_hash,
        }
        self._writer.add(schema, channel)

    def write(self, topic: str, stamp: int, data: bytes, sent: int = 0) -> None:
        """One message, which goes to the file with the next batch."""
        self._waiting.append((self._numbers[topic], stamp, data, sent or stamp))
        if len(self._waiting) >= MOST_WAITING:
            self.write_batch({})

    def write_batch(self, batch: dict[str, tuple[NDArray[np.int64], Array]]) -> None:
        """For each topic, stamps and rows. They are in the file when this returns."""
        groups = []
        for topic, (stamps, rows) in batch.items():
            number = self._numbers[topic]
            message = layout_in(self._namespace, self._topics[number]["type"])
            groups.append(Messages(number, stamps, message.encode_all(stamps, rows)))
        alike = defaultdict(list)
        for number, stamp, message_bytes, sent_at in self._waiting:
            alike[number, len(message_bytes)].append((stamp, message_bytes, sent_at))
        for (number, size), singles in alike.items():
            times, data, sent = zip(*singles, strict=True)
            joined = np.frombuffer(b"".join(data), np.uint8).reshape(-1, size)
            groups.append(Messages(number, np.array(times), joined, np.array(sent)))
        self._waiting = []
        self._writer.write(groups)

    def _metadata(self, start: int = 0) -> dict[str, Any]:
        """Of the closed files from this one on."""
        files = dict(enumerate(self._files[start:], start))
        counts = sum((counted for _, _, counted in files.values()), Counter[int]())
        times = [time for first, last, some in files.values() if some for time in (first, last)]
        notes = {NOTES_KEY: "\n".join(self.notes)} if self.notes else {}
        notes |= {FAILURE_KEY: self.failure} if self.failure else {}
        return {
            "version": 9,
            "storage_identifier": "mcap",
            **_span(min(times, default=0), max(times, default=0), counts.total()),
            "topics_with_message_count": [
                {"topic_metadata": about, "message_count": counts[number]}
                for number, about in self._topics.items()
            ],
            "compression_format": "",
            "compression_mode": "",
            "relative_file_paths": [self._name(number) for number in files],
            "files": [
                {"path": self._name(number), **_span(first, last, counted.total())}
                for number, (first, last, counted) in files.items()
            ],
            "custom_data": {"vd_format": "1"} | notes,
            "ros_distro": "jazzy",
        }

    def split(self) -> None:
        """Go on in a new file. Those before it are then a whole bag, whatever happens."""
        self.close()
        self._open()

    def close(self) -> None:
        self.write_batch({})
        self._files.append((self._writer.first, self._writer.last, self._writer.counts))
        own = dump_yaml(self._metadata(len(self._files) - 1))
        self._writer.close("rosbag2", {"serialized_metadata": own})
        text = dump_yaml({"rosbag2_bagfile_information": self._metadata()})
        write_whole({self._folder / "metadata.yaml": text})
