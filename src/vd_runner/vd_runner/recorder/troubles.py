"""The warnings and errors that nodes report during a run: each kind once, and none hidden."""

from dataclasses import dataclass

from vd_core.ros.health import ERROR, kind_of

MAX_NOTES = 100  # for each node and level
AFTERMATH = 1.5  # s for which a node goes on reporting a trouble that is over


@dataclass
class Trouble:
    node: str
    level: int
    words: str
    time: float
    repeats: int = 0

    def __str__(self) -> str:
        verb = "reported" if self.level >= ERROR else "warned"
        again = f" (and {self.repeats} more time{'s' * (self.repeats > 1)})" * bool(self.repeats)
        return f"At {self.time:.1f} s, {self.node} {verb}: {self.words}{again}"


class Troubles:
    def __init__(self) -> None:
        self.found: dict[tuple[str, int, str], Trouble] = {}
        self._standing: dict[str, set[tuple[str, int, str]]] = {}
        self._before: dict[str, set[str]] = {}  # the kinds that a node had before the start

    def hear(self, node: str, causes: list[tuple[int, str]], time: float) -> None:
        """`time` is in seconds of the run, and negative before its start."""
        if time < 0:
            self._before[node] = {kind_of(words) for _, words in causes}
            return
        old = self._before.get(node, ()) if time < AFTERMATH else ()
        standing = set()
        for level, words in causes:
            if (kind := kind_of(words)) in old:
                continue
            known = sum(key[:2] == (node, level) for key in self.found)
            if (node, level, kind) not in self.found and known >= MAX_NOTES:
                kind = words = f"more than {MAX_NOTES} kinds of trouble; the bag has them all"
            standing.add(key := (node, level, kind))
            if key not in self.found:
                self.found[key] = Trouble(node, level, words, time)
            elif key not in self._standing.get(node, ()):
                self.found[key].repeats += 1
        self._standing[node] = standing

    def notes(self) -> list[str]:
        return [str(trouble) for trouble in self.found.values()]

    def first_errors(self) -> list[str]:
        """One for each node that has had any."""
        errors = [trouble for trouble in self.found.values() if trouble.level >= ERROR]
        firsts = {trouble.node: trouble for trouble in reversed(errors)}
        return [
            f"{each.node} reported an error at t = {each.time:.1f} s: {each.words}"
            for each in sorted(firsts.values(), key=lambda trouble: trouble.time)
        ]
