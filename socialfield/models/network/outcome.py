"""Find the cliques of a network, and say what happens on it."""

import numpy as np

from socialfield.arrays import Integers
from socialfield.models.interface import Notice
from socialfield.models.network.equations import NetworkResult
from socialfield.scenario.quantities import DURATION
from socialfield.wording import listed

FRIENDLY = 0.5  # the sympathy that friends have for each other, at least
_AGREED = 0.1  # the span of mean opinions that counts as one opinion
_STILL_MOVING = 0.05  # the change of an opinion or a sympathy in the last fifth of a run
_MOST_LISTED = 5


def cliques(result: NetworkResult) -> list[Integers]:
    """The sets of people at the end, in order of opinion. Someone who is in none is a set of one.

    Sets merge, the fondest first, while the ties between them are friendly on average. Chains of
    friends would not do: a single go-between would make two camps one.
    """
    last, opinions = result.S[-1], result.opinions[-1]
    ties = (result.adjacency > 0).astype(np.float64)
    warmth, labels = ties * (np.minimum(last, last.T) - FRIENDLY), np.arange(len(last))
    while ties.any():
        fondness = np.where(ties > 0, warmth / np.maximum(ties, 1), -1)
        kept, gone = divmod(int(fondness.argmax()), len(last))
        if fondness[kept, gone] < 0:
            break
        labels[labels == gone] = kept
        for table in (ties, warmth):
            table[kept] = table[:, kept] = table[kept] + table[gone]
            table[gone] = table[:, gone] = table[kept, kept] = 0
    order = np.argsort(opinions, kind="stable")
    found = [order[labels[order] == label] for label in np.unique(labels)]
    return sorted(found, key=lambda members: float(opinions[members].mean()))


def describe_network(result: NetworkResult) -> tuple[str, str]:
    """Who agrees, and who are friends, at the end."""
    opinions, found = result.opinions[-1], cliques(result)
    circles = [members for members in found if len(members) > 1]
    when, loners = f"at t = {result.t[-1]:.4g}", len(found) - len(circles)
    span = f"mean opinions lie between {opinions.min():.2f} and {opinions.max():.2f}"
    alone = f"; {loners} {'is' if loners == 1 else 'are'} in no clique" * (loners > 0)
    if np.ptp(opinions) <= _AGREED:
        return "All agree", f"{when} all {span}{alone}."
    if not circles:
        return "No friendships", f"{when} no two people meet and like each other, and {span}."
    if len(circles) == 1:
        return "One clique", f"{when} it has {len(circles[0])} people{alone}. All {span}."
    if len(circles) > _MOST_LISTED:
        sizes = f"the largest has {max(map(len, circles))} people"
    else:
        sizes = "they have " + listed(
            f"{len(members)}{' people' * (not k)} around {opinions[members].mean():.2f}"
            for k, members in enumerate(circles)
        )
    return f"{len(circles)} cliques", f"{when} {sizes}{alone}."


def network_notices(result: NetworkResult) -> list[Notice]:
    """How an edge list was read, and what might be taken for a fault."""
    texts = list(result.scenario.remarks)
    if isolated := int((~result.adjacency.any(axis=1)).sum()):
        texts.append(f"People without a tie, who meet nobody: {isolated}.")
    late = (values[int(0.8 * (len(values) - 1)) :] for values in (result.opinions, result.S))
    if max(np.ptp(values, axis=0).max() for values in late) > _STILL_MOVING:
        longer = {"duration": min(2 * result.t[-1], DURATION.high)}
        unsettled = Notice("Opinions or sympathies still change at the end.", "Run longer", longer)
        return [*map(Notice, texts), unsettled]
    return list(map(Notice, texts))
