import threading

import numpy as np

from pipeline.core.parallel import map_parts, using_cores
from pipeline.core.streams import Streams


def test_a_stream_depends_on_its_seed_and_name_alone():
    streams = Streams(0)
    first = streams.rng("weights").random()
    streams.rng("noise").random(100)

    assert streams.rng("weights").random() == first
    others = [streams.rng("noise"), Streams(1).rng("weights"), streams.child("a").rng("weights")]
    assert len({first, *(rng.random() for rng in others)}) == 4


def test_parts_run_together_keep_their_order_and_may_nest():
    meeting = threading.Barrier(2, timeout=60)

    def part(number):
        meeting.wait()
        return map_parts(np.negative, [number, 10 * number])

    with using_cores(2):
        assert map_parts(part, [1, 2]) == [[-1, -10], [-2, -20]]
