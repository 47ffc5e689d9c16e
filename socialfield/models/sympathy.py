"""The matrix of sympathies, with the choice of what they lead to: imitation, avoidance or both."""

from socialfield.models import controls as c
from socialfield.models.idle import Society, avoids, imitates
from socialfield.scenario.base import Kind, Scenario
from socialfield.scenario.quantities import SYMPATHY

# By whether there is imitation, and whether there is avoidance.
_PROCESSES = {(True, False): "Imitation", (False, True): "Avoidance", (True, True): "Both"}
_HINTS = {
    (True, False): "1 imitates, 0 ignores",
    (False, True): "1 ignores, 0 avoids",
    (True, True): "1 imitates, 0 avoids",
    (False, False): "No one imitates or avoids",
    None: "Rates differ: see More",
}
_DEEDS = {
    (True, False): "imitates",
    (False, True): "avoids",
    (True, True): "does both",
    (False, False): "ignores",
}


def sympathy_section(scenario: Scenario) -> c.Section:
    """For a model with the edit `with_process` as "process", and with `sympathy_captions`."""
    choice = c.Choice("Sympathy acts by", "process", tuple(_PROCESSES.values()))
    items: list[c.Control] = [choice, c.group_matrix(scenario, "s", "for")]
    return c.Section("Sympathy", items, aside=c.Caption("sympathy", SYMPATHY.help))


def sympathy_captions(society: Society) -> dict[str, str]:
    """The process that all groups share, if any; its hint; and what each cell makes a group do."""
    moving = (society.groups[a] for a in c.movers(society))
    kinds = {(group.imitation > 0, group.avoidance > 0) for group in moving}
    shared, groups = kinds.pop() if len(kinds) == 1 else None, range(len(society.groups))
    return {
        "process": _PROCESSES.get(shared, "") if shared else "",
        "sympathy": _HINTS[shared],
        **{
            f"sympathy.{a}.{b}": _DEEDS[imitates(society, a, b), avoids(society, a, b)]
            for a in groups
            for b in groups
        },
    }


def with_process(scenario: Kind, process: str) -> Kind:
    """A rate that is switched on takes the group's other rate, so that its pace stays."""
    imitating, avoiding = {name: kind for kind, name in _PROCESSES.items()}[process]
    values, groups = {}, scenario.model_dump()["groups"]
    for a in c.movers(scenario):
        imitation, avoidance = groups[a]["imitation"], groups[a]["avoidance"]
        values[f"imitation{a + 1}"] = imitating * (imitation or avoidance or 1)
        values[f"avoidance{a + 1}"] = avoiding * (avoidance or imitation or 1)
    return scenario.with_values(**values)
