"""The controls of group dynamics that have no effect."""

from socialfield.models.idle import Reasons
from socialfield.models.network.scenario import NetworkScenario


def idle_network(scenario: NetworkScenario, at_start: bool) -> Reasons:
    """An `IdleRule`."""
    found: dict[str, str] = {}
    is_random = scenario.network == "random"
    if not scenario.adaptation:
        found["tolerance"] = "the adaptation is 0, so sympathies stay as they are."
        if at_start and scenario.sympathy == 0:
            found["imitation"] = "every sympathy stays at 0: no one to imitate."
        if at_start and scenario.sympathy == 1:
            found["avoidance"] = "every sympathy stays at 1: no one to avoid."
    if scenario.network in ("complete", "ring") and not (scenario.preferred or scenario.diversity):
        found["tolerance"] = "the diversity is 0, so all agree throughout."
    if is_random and not scenario.density:
        meetings = ("tolerance", "adaptation", "imitation", "avoidance", "sympathy")
        found = dict.fromkeys(meetings, "the density is 0, so nobody meets.")
    processes = ("imitation", "avoidance", "spontaneous")
    if not any(getattr(scenario, key) and key not in found for key in processes):
        why = "nobody imitates, avoids or changes spontaneously."
        found |= dict.fromkeys(("indifference", "range"), why)
    draws_ties = is_random and 0 < scenario.density < 1
    if not draws_ties and (scenario.preferred or not scenario.diversity):
        found["seed"] = "neither the ties nor the preferred positions are left to chance."
    return {(key,): why for key, why in found.items()}
