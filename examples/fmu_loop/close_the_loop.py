"""Runs FMUs together in FMPy, which is all that it needs.

An input takes the latest output of its name, and `upstream_command_wheels` takes `command_wheels`.

Usage: python close_the_loop.py SECONDS RESULT.csv FMU...
Name the FMUs in the order in which they step: the driver, the controllers, and the plant last.
"""

import csv
import sys
import tempfile

from fmpy import extract, instantiate_fmu, read_model_description


class Unit:
    def __init__(self, path: str, folder: str) -> None:
        description = read_model_description(path)
        self.period = float(description.defaultExperiment.stepSize)
        reals = [each for each in description.modelVariables if each.type == "Real"]
        self.inputs = {v.name: v.valueReference for v in reals if v.causality == "input"}
        self.outputs = {v.name: v.valueReference for v in reals if v.causality == "output"}
        unpacked = extract(path, tempfile.mkdtemp(dir=folder))
        self.fmu = instantiate_fmu(unpacked, description)
        self.fmu.setupExperiment(startTime=0.0)
        self.fmu.enterInitializationMode()
        self.fmu.exitInitializationMode()

    def read(self) -> dict[str, float]:
        return dict(zip(self.outputs, self.fmu.getReal(list(self.outputs.values())), strict=True))

    def step(self, signals: dict[str, float], time: float, length: float) -> None:
        sources = {place: name.removeprefix("upstream_") for name, place in self.inputs.items()}
        given = {place: signals[name] for place, name in sources.items() if name in signals}
        self.fmu.setReal(list(given), list(given.values()))
        self.fmu.doStep(time, length)


def main(seconds: str, result: str, *paths: str) -> None:
    with tempfile.TemporaryDirectory() as folder, open(result, "w", newline="") as file:  # noqa: PTH123
        *controllers, plant = units = [Unit(path, folder) for path in paths]
        period = min(unit.period for unit in units)
        signals, table = plant.read(), csv.writer(file)
        for count in range(round(float(seconds) / period) + 1):
            # The controllers act on the plant's state at this instant, and then the plant moves.
            for unit in controllers:
                unit.step(signals, count * period, period)
                signals |= unit.read()
            if count == 0:
                table.writerow(["time", *signals])
            table.writerow([round(count * period, 9), *signals.values()])
            plant.step(signals, count * period, period)
            signals |= plant.read()
        for unit in units:
            unit.fmu.terminate()
            unit.fmu.freeInstance()


if __name__ == "__main__":
    main(*sys.argv[1:])
