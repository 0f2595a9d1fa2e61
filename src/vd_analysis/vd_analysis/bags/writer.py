"""Writes a rosbag2 bag as Jazzy does: MCAP storage, CDR, embedded definitions, metadata.yaml."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from mcap.records import Channel, Schema
from numpy.typing import NDArray

from vd_analysis.bags.mcap_writer import McapWriter, Messages
from vd_core.files.yaml_file import dump_yaml
from vd_core.records import Array
from vd_core.ros.messages import definition_and_hash, layout_in
from vd_core.ros.qos import PUBLISHER

MOST_WAITING = 10_000  # single messages
_FOREVER = {"sec": 9223372036, "nsec": 854775807}
_OFFERED_QOS = {
    "history": "keep_last",
    **vars(PUBLISHER),
    "deadline": _FOREVER,
    "lifespan": _FOREVER,
    "liveliness": "automatic",
    "liveliness_lease_duration": _FOREVER,
    "avoid_ros_namespace_conventions": False,
}


class BagWriter:
    def __init__(self, folder: Path, types: dict[str, str], namespace: str = "") -> None:
        """`types` gives the message type of each topic. Relative topics go in the namespace."""
        folder.mkdir()
        self._path, self._types = folder / f"{folder.name}_0.mcap", types
        self._namespace = namespace
        self._numbers = {topic: number for number, topic in enumerate(types, 1)}
        self._topics: dict[int, dict[str, Any]] = {}
        self._waiting: list[tuple[str, int, bytes]] = []
        schemas: dict[str, Schema] = {}
        channels = []
        for topic, type_name in types.items():
            name = topic if topic.startswith("/") else f"{namespace.rstrip('/')}/{topic}"
            definition, type_hash = definition_and_hash(type_name)
            schema = Schema(
                id=len(schemas) + 1, name=type_name, encoding="ros2msg", data=definition.encode()
            )
            channels.append(
                Channel(
                    id=self._numbers[topic],
                    topic=name,
                    message_encoding="cdr",
                    metadata={
                        "offered_qos_profiles": dump_yaml([_OFFERED_QOS]),
                        "topic_type_hash": type_hash,
                    },
                    schema_id=schemas.setdefault(type_name, schema).id,
                )
            )
            self._topics[self._numbers[topic]] = {
                "name": name,
                "type": type_name,
                "serialization_format": "cdr",
                "offered_qos_profiles": [_OFFERED_QOS],
                "type_description_hash": type_hash,
            }
        self._writer = McapWriter(self._path, list(schemas.values()), channels)

    def write(self, topic: str, stamp: int, data: bytes) -> None:
        """One message, which goes to the file with the next batch."""
        self._waiting.append((topic, stamp, data))
        if len(self._waiting) >= MOST_WAITING:
            self.write_batch({})

    def write_batch(self, batch: dict[str, tuple[NDArray[np.int64], Array]]) -> None:
        """For each topic, stamps and rows. They are in the file when this returns."""
        groups = [
            Messages(
                self._numbers[topic],
                stamps,
                layout_in(self._namespace, self._types[topic]).encode_all(stamps, rows),
            )
            for topic, (stamps, rows) in batch.items()
        ]
        alike = defaultdict(list)
        for topic, stamp, data in self._waiting:
            alike[topic, len(data)].append((stamp, data))
        for (topic, size), singles in alike.items():
            joined = np.frombuffer(b"".join(data for _, data in singles), np.uint8).reshape(
                -1, size
            )
            groups.append(
                Messages(self._numbers[topic], np.array([stamp for stamp, _ in singles]), joined)
            )
        self._waiting = []
        self._writer.write(groups)

    def _metadata(self) -> dict[str, Any]:
        writer = self._writer
        span = {
            "starting_time": {"nanoseconds_since_epoch": writer.first},
            "duration": {"nanoseconds": writer.last - writer.first},
            "message_count": writer.counts.total(),
        }
        return {
            "version": 9,
            "storage_identifier": "mcap",
            **span,
            "topics_with_message_count": [
                {"topic_metadata": topic, "message_count": writer.counts[number]}
                for number, topic in self._topics.items()
            ],
            "compression_format": "",
            "compression_mode": "",
            "relative_file_paths": [self._path.name],
            "files": [{"path": self._path.name, **span}],
            "custom_data": {"vd_format": "1"},
            "ros_distro": "jazzy",
        }

    def close(self) -> None:
        self.write_batch({})
        metadata = self._metadata()
        self._writer.close("rosbag2", {"serialized_metadata": dump_yaml(metadata)})
        text = dump_yaml({"rosbag2_bagfile_information": metadata})
        self._path.with_name("metadata.yaml").write_text(text)
