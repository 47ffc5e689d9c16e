"""Old name of `server.worker`."""

from functools import partial

from socialfield.dashboard.lab import film as lab
from socialfield.dashboard.server.worker import on_second_core
from socialfield.models.line.scenario import LineScenario


class DEPUTY:
    @staticmethod
    def film(scenario: LineScenario, view: str, overlay: bool, compact: bool) -> bytes:
        return on_second_core(partial(lab.film, scenario, view, overlay))
