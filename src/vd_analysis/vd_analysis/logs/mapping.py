"""A bag's topics under the suite's names: by their namespace, and by a map."""

from contextlib import suppress

from vd_analysis.logs.map_file import LATITUDE, LONGITUDE, SignalMap, Source, signal_units
from vd_analysis.logs.reading import Origin
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal, Signals
from vd_core.errors import InputError, suggest
from vd_core.files.units import choices, factor_to
from vd_core.topics import TOPICS


def strip_namespace(run: Run, wanted: str | None) -> None:
    """Give the suite's topics their relative names. Topics outside the namespace keep theirs."""
    found = {
        name.removesuffix(f"/{topic}")
        for name, about in run.topics.items()
        for topic, kind in TOPICS.items()
        if name.endswith(f"/{topic}") and about.type_name == kind
    }
    cars = sorted(
        name for name in found if not any(name.startswith(f"{other}/") for other in found)
    )
    if wanted is not None:
        cars = [f"/{wanted.strip('/')}".rstrip("/")]
        if not any(name.startswith(f"{cars[0]}/") for name in run.topics):
            raise InputError(
                f"{run.name}: nothing is in the namespace {cars[0]}; {suggest(cars[0], found)}"
            )
    if len(cars) > 1:
        raise InputError(
            f"{run.name}: it holds several cars; choose --namespace from {', '.join(cars)}"
        )
    if cars:
        run.signals = run.signals.renamed(lambda name: name.removeprefix(f"{cars[0]}/"))
        run.namespace = cars[0]


def own_name(run: Run, name: str) -> str:
    return name if run.namespace is None else name.removeprefix(f"{run.namespace}/")


def take(run: Run, name: str, si: str, entry: Source, bag: Signals) -> Origin | None:
    """Give a field of the bag the name of a signal. None if it holds no values."""
    source = own_name(run, entry.source)
    if source not in bag:
        raise InputError(f"map: {name}: the bag has no '{source}'; {suggest(source, bag):.300}")
    own = bag.unit(source)
    unit = entry.unit or own or "deg" * (name in (LATITUDE, LONGITUDE))
    if (factor := factor_to(si, unit)) is None:
        raise InputError(f"map: {name}: give the unit of '{source}', one of {choices(si)}")
    if own and factor_to(si, own) != factor:
        raise InputError(f"map: {name}: '{source}' is in {own}, not {entry.unit}")
    with suppress(MissingSignalError):
        signal = bag[source]
        run.signals.put(name, si, Signal(signal.time, entry.convert(signal.value, factor)))
        return Origin(name, entry, unit)
    return None


def apply_map(run: Run, mapping: SignalMap) -> dict[str, Origin]:
    units = signal_units() if mapping.signals else {}
    before = run.signals.renamed(str)  # so that two signals can change places
    origins = {
        name: take(run, name, units[name], entry, before)
        for name, entry in mapping.signals.items()
        if entry
    }
    return {name: origin for name, origin in origins.items() if origin}
