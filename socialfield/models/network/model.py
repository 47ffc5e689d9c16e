"""Group dynamics as a model of the registry."""

from socialfield.models.interface import Display, Model
from socialfield.models.network.controls import NETWORK_CONTROLS
from socialfield.models.network.equations import NetworkResult, simulate_network
from socialfield.models.network.figures import people_and_ties, sympathy_image
from socialfield.models.network.idle import idle_network
from socialfield.models.network.outcome import describe_network, network_notices
from socialfield.models.network.scenario import NetworkScenario


def display(result: NetworkResult) -> Display:
    """The people with their ties, and the matrix of sympathies."""
    screens = [people_and_ties(result), sympathy_image(result)]
    return Display(result.t, screens, describe_network(result), network_notices(result))


NETWORK = Model(
    NetworkScenario, simulate_network, display, controls=NETWORK_CONTROLS, idle=idle_network
)
