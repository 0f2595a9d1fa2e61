"""Writes a rosbag2 bag as Jazzy does: MCAP storage, CDR, embedded definitions, metadata.yaml."""

from pathlib import Path
from typing import Any

from mcap.writer import Writer

from vd_core.files.yaml_file import dump_yaml
from vd_core.messages import definition_and_hash
from vd_core.qos import PUBLISHER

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
        """`types` gives the message type of each relative topic."""
        folder.mkdir()
        self._path = folder / f"{folder.name}_0.mcap"
        self._file = self._path.open("xb")
        self._writer = Writer(self._file)
        self._writer.start(profile="ros2", library="vd")
        self._topics: dict[str, dict[str, Any]] = {}
        self._channels: dict[str, int] = {}
        self._counts = dict.fromkeys(types, 0)
        self._first, self._last = 2**63 - 1, 0
        schemas: dict[str, int] = {}
        for topic, type_name in types.items():
            name = topic if topic.startswith("/") else f"{namespace.rstrip('/')}/{topic}"
            definition, type_hash = definition_and_hash(type_name)
            if type_name not in schemas:
                schemas[type_name] = self._writer.register_schema(
                    type_name, "ros2msg", definition.encode()
                )
            notes = {
                "offered_qos_profiles": dump_yaml([_OFFERED_QOS]),
                "topic_type_hash": type_hash,
            }
            self._channels[topic] = self._writer.register_channel(
                name, "cdr", schemas[type_name], notes
            )
            self._topics[topic] = {
                "name": name,
                "type": type_name,
                "serialization_format": "cdr",
                "offered_qos_profiles": [_OFFERED_QOS],
                "type_description_hash": type_hash,
            }

    def write(self, topic: str, stamp: int, data: bytes) -> None:
        self._writer.add_message(self._channels[topic], stamp, data, stamp)
        self._counts[topic] += 1
        self._first, self._last = min(self._first, stamp), max(self._last, stamp)

    def flush(self) -> None:
        """Hand all messages so far to the operating system, where a crash cannot lose them."""
        self._writer.flush()

    def _metadata(self) -> dict[str, Any]:
        first = min(self._first, self._last)
        span = {
            "starting_time": {"nanoseconds_since_epoch": first},
            "duration": {"nanoseconds": self._last - first},
            "message_count": sum(self._counts.values()),
        }
        return {
            "version": 9,
            "storage_identifier": "mcap",
            **span,
            "topics_with_message_count": [
                {"topic_metadata": self._topics[topic], "message_count": count}
                for topic, count in self._counts.items()
            ],
            "compression_format": "",
            "compression_mode": "",
            "relative_file_paths": [self._path.name],
            "files": [{"path": self._path.name, **span}],
            "custom_data": {"vd_format": "1"},
            "ros_distro": "jazzy",
        }

    def close(self) -> None:
        metadata = self._metadata()
        with self._file:
            self._writer.add_metadata("rosbag2", {"serialized_metadata": dump_yaml(metadata)})
            self._writer.finish()
        text = dump_yaml({"rosbag2_bagfile_information": metadata})
        self._path.with_name("metadata.yaml").write_text(text)
