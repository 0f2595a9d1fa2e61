"""Signals of which only a part was kept. They read as if all had been."""

from collections.abc import Callable, Iterator
from copy import copy
from math import inf
from typing import Any

from vd_analysis.signals import MissingSignalError, Signal, Signals
from vd_runner.keeper import Keeper


class Excerpt(Signals):
    """To be read, not added to. Whatever it gives, but for drawing, is what `Signals` would."""

    def __init__(self, keeper: Keeper, units: dict[str, str]) -> None:
        super().__init__()
        self._keeper, self._units = keeper, units
        self._names = dict(zip(units, units, strict=True))  # as they are known here, and as kept

    def _kept_as(self, name: str) -> str:
        if name not in self._names:
            raise MissingSignalError(name)
        return self._names[name]

    def _whole(self, name: str, until: float = inf) -> Signals:
        return self._keeper.whole(self._kept_as(name), until)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __contains__(self, name: str) -> bool:
        return name in self._names

    def __getitem__(self, name: str) -> Signal:
        return self._whole(name)[self._names[name]]

    def unit(self, name: str) -> str:
        return self._units[self._names[name]]

    def count(self, name: str) -> int:
        return self._whole(name).count(self._names[name])

    def pieces(self, name: str) -> Iterator[Signal]:
        yield from self._whole(name).pieces(self._names[name])

    def around(self, name: str, start: float, end: float) -> Signal:
        return self._whole(name, end).around(self._names[name], start, end)

    def beside(self, name: str, piece: Signal, margin: float = 0.0) -> Signal:
        """In a longer run there would be more pieces, so this needs all of the signal."""
        return self._whole(name).beside(self._names[name], piece, margin)

    def ends(self, name: str) -> Signal:
        return self._keeper.summary(self._kept_as(name))[0]

    def bounds(self, name: str) -> tuple[float, float]:
        return self._keeper.summary(self._kept_as(name))[1]

    def renamed(self, new_name: Callable[[str], str]) -> Signals:
        view = type(self)(self._keeper, self._units)
        view._names = {new_name(name): kept for name, kept in self._names.items()}
        return view

    def for_drawing(self) -> Signals:
        view = _Drawn(self._keeper, self._units)
        view._names = self._names
        return view

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process cannot go back to the run, so it gets everything."""
        known_as = {kept: name for name, kept in self._names.items()}
        return copy, (self._keeper.everything().renamed(lambda kept: known_as.get(kept, kept)),)


class _Drawn(Excerpt):
    def pieces(self, name: str) -> Iterator[Signal]:
        if outline := self._keeper.drawn(self._kept_as(name)):
            yield outline
        else:
            yield from self._keeper.everything().pieces(self._names[name])

    def beside(self, name: str, piece: Signal, margin: float = 0.0) -> Signal:
        outline = self._keeper.drawn(self._kept_as(name))
        return outline or self._keeper.everything().beside(self._names[name], piece, margin)
