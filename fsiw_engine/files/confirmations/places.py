"""The station and machine that a cell names."""

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.numbers import quoted
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import Names


class Places:
    def __init__(self, plan: Plan) -> None:
        self.stations = Names(plan.machine_names)
        self._station_of = {own.name: station.name for station in plan.machines for own in station.parallel}
        self.machines = Names(self._station_of)

    def find(self, text: str) -> tuple[str, str] | None:
        """The station, and the machine if the text names one of several."""
        if station := self.stations.find(text):
            return station, ""
        if machine := self.machines.find(text):
            return self._station_of[machine], machine
        return None

    def machine(self, text: str, station: str) -> str:
        """Where there is only one, any name that is not another station's will do, such as the operator's."""
        machine = self.machines.find(text)
        if machine and self._station_of[machine] == station:
            return machine
        found = self.find(text)
        if found == (station, "") or (found is None and station not in self._station_of.values()):
            return ""
        raise InputError(f"station {quoted(station)} has no machine {quoted(text)}.")
