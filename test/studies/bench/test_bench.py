"""That the benchmark measures, not how fast."""

import re

from helpers import vd


def test_the_closed_loop_is_timed_and_agrees_with_a_tenth_of_the_step():
    done = vd("bench", "--only", "model")
    assert done.returncode == 0, done.stderr
    assert re.search(r"brush \| \d+ times real time.*CommonRoad \d", done.stdout)
    assert 0 < float(re.search(r"Its error, brush \| (\S+) %", done.stdout)[1]) < 0.1
