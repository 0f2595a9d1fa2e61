"""The keyboard node. A terminal knows of no held key, so its repeats are the dead-man switch."""

import os
import select
import sys
import termios
import time
import tty
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sensor_msgs.msg import Joy

from vd_core.errors import InputError
from vd_core.numerics import clip
from vd_core.ros import qos
from vd_core.ros.link import Link
from vd_core.ros.process import run_node
from vd_hardware.teleop.ports import JOY, KEYBOARD

HELP = """Hold a key to drive. The car stops when you let go.
  w, s or up, down      faster, slower and then backwards
  a, d or left, right   steer
  e                     keep this speed and steering
  space                 emergency stop
  q                     quit"""
PERIOD = 50_000_000  # ns
HELD = 0.3  # s that a key counts for; with the teleop node's timeout, it bridges the first repeat
RELEASED = 0.8  # s without a key, after which the levers are back at rest
SPEED_RATE, STEERING_RATE = 0.2, 0.6  # of the full travel in a second
ARROWS = {"\x1b[A": "w", "\x1b[B": "s", "\x1b[D": "a", "\x1b[C": "d"}


@dataclass
class Levers:
    ahead: float = 0.0
    left: float = 0.0
    stop: bool = False
    pressed_at: float = -RELEASED

    def press(self, key: str, now: float) -> None:
        if key not in "wsade ":
            return
        if key == " " or now - self.pressed_at > RELEASED:
            self.ahead = 0.0
        held, self.pressed_at, self.stop = min(now - self.pressed_at, 0.1), now, key == " "
        self.ahead = clip(self.ahead + held * SPEED_RATE * ((key == "w") - (key == "s")), -1, 1)
        self.left = clip(self.left + held * STEERING_RATE * ((key == "a") - (key == "d")), -1, 1)


@contextmanager
def _key_by_key(terminal: int) -> Iterator[None]:
    if not os.isatty(terminal):
        raise InputError("the keyboard needs a terminal of its own; start it there, not by launch")
    before = termios.tcgetattr(terminal)
    tty.setcbreak(terminal)
    try:
        yield
    finally:
        termios.tcsetattr(terminal, termios.TCSADRAIN, before)


def _typed(terminal: int) -> str:
    ready = select.select([terminal], [], [], 0)[0]
    text = os.read(terminal, 1024).decode(errors="replace") if ready else ""
    for sequence, key in ARROWS.items():
        text = text.replace(sequence, key).replace(sequence.replace("[", "O"), key)
    return text.partition("\x1b")[0].lower()  # what follows an escape is no letter


def read_keys(link: Link) -> int:
    publisher, levers = link.publisher(KEYBOARD, JOY, qos.VOLATILE), Levers()
    with _key_by_key(terminal := sys.stdin.fileno()):
        link.start_services()
        print(HELP, flush=True)
        for _ in link.ticks(PERIOD):
            if "q" in (keys := _typed(terminal)):
                break
            for key in " " if " " in keys else keys[-1:]:
                levers.press(key, time.monotonic())
            if time.monotonic() - levers.pressed_at < HELD:
                axes = [float(levers.ahead), float(levers.left)]
                publisher.publish(Joy(axes=axes, buttons=[int(levers.stop)]))
                heard = "" if publisher.get_subscription_count() else "; no teleop node listens"
                print(
                    f"\rspeed {axes[0]:+.0%}, steering {axes[1]:+.0%}{heard}\x1b[K",
                    end="",
                    flush=True,
                )
    print()
    return 0


def main() -> int:
    return run_node("keyboard", read_keys)


if __name__ == "__main__":
    sys.exit(main())
