"""How a process of the suite starts: on one thread, and with the garbage collector held back.

Start-up makes several hundred thousand objects, most of them numba's, and all of them stay. Looking
at them again and again would take a quarter of that time, and later make a node miss deadlines.
"""

import gc

# The matrices are tiny: more threads only compete with the other nodes.
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}
OWN_DOMAIN = "_VD_OWN_DOMAIN"  # set for nodes in an unused ROS domain, which expect no strangers
COMPOSED = "composed-nodes"  # the process that holds them in real time; no node has such a name
_USUAL, _RARELY = gc.get_threshold(), 100_000  # objects between collections


def begin_start_up() -> None:
    gc.set_threshold(_RARELY)


def end_start_up() -> None:
    """Does nothing in somebody else's program, where start-up was never begun."""
    if gc.get_threshold()[0] == _RARELY:
        gc.freeze()
        gc.set_threshold(*_USUAL)
