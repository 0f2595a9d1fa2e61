"""The one QoS table, shared by nodes, the recorder and the bag's metadata."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Qos:
    reliability: str
    durability: str
    depth: int


# Every publisher keeps its last messages for late joiners, so no first message is lost to the
# race of discovery. A subscriber with any QoS can read such a publisher.
PUBLISHER = Qos("reliable", "transient_local", 16)
LOCKSTEP_SUBSCRIBER = PUBLISHER
# In real time a subscriber takes what any publisher offers, and never holds one up.
REALTIME_SUBSCRIBER = Qos("best_effort", "volatile", 16)
# On simulated time, messages wait in the queue until /clock reaches them.
PLAYBACK_SUBSCRIBER = Qos("best_effort", "volatile", 2000)
VOLATILE = Qos("reliable", "volatile", 100)  # for what a late joiner must not get; as tf2 has it
RECORDER = Qos("reliable", "transient_local", 5000)
BUNDLES = Qos("reliable", "transient_local", 500)  # 5 s of what composed nodes have sent
LIVE_RECORDER = Qos("reliable", "volatile", 5000)
EXTERNAL_RECORDER = Qos("best_effort", "volatile", 5000)
