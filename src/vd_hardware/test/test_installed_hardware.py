"""For `colcon test`: the installed maps load, and their frames carry values both ways."""

import numpy as np
import pytest

from vd_core.ros.messages import layout
from vd_core.topics import TOPICS
from vd_hardware.can_map import going, load_map
from vd_hardware.codec import Decoder, Encoder


@pytest.mark.parametrize("name", ["vd", "vd_sensors", "vd_rig"])
def test_a_built_in_map_carries_every_field_of_its_commands(name):
    frames = going(load_map(name), "send")
    encoder, decoder = Encoder(frames), Decoder(frames)
    sent = {topic: np.full(len(layout(TOPICS[topic]).columns), 0.6) for topic in encoder.topics}
    heard = dict(item for frame in encoder.due(sent, 0) for item in decoder.feed(frame, 0))
    assert heard.keys() == sent.keys() and not any(map(decoder.unmapped, sent))
    for tie in (tie for frame in frames for tie in frame.ties):
        assert heard[tie.topic][tie.column] == pytest.approx(0.6, abs=tie.signal.scale / 2)
