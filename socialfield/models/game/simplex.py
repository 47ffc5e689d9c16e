"""Where the states [group, strategy] of a game lie on a flat picture, and the way back."""

from abc import ABC, abstractmethod
from itertools import product

import numpy as np

from socialfield.arrays import Floats


class Shape(ABC):
    """A picture of the states of so many groups and strategies."""

    def __init__(self, groups: int, count: int) -> None:
        self.groups, self.count = groups, count

    @abstractmethod
    def places(self, p: Floats) -> Floats:
        """[..., dot, coordinate] for states [..., group, strategy]. It is affine in p."""

    @abstractmethod
    def state_at(self, place: Floats, p: Floats) -> Floats:
        """The state `p` with its nearest dot moved as near to a place as it can go."""

    def lattice(self) -> list[Floats]:
        """States spread evenly over the picture, if a place in it stands for just one state."""
        return []


class Segments(Shape):
    """Two strategies: a level line for each group, with the share of the first to the right."""

    def places(self, p: Floats) -> Floats:
        return np.stack(np.broadcast_arrays(p[..., 0], -np.arange(self.groups)), axis=-1)

    def state_at(self, place: Floats, p: Floats) -> Floats:
        moved, share = p.copy(), np.clip(place[0], 0, 1)
        moved[int(np.clip(round(-place[1]), 0, self.groups - 1))] = share, 1 - share
        return moved

    def lattice(self) -> list[Floats]:
        shares = np.linspace(0.05, 0.95, 10) if self.groups == 1 else ()
        return [np.array([[1 - share, share]]) for share in shares]


class Square(Shape):
    """Two groups and two strategies: each axis is one group's share of the first."""

    def places(self, p: Floats) -> Floats:
        return p[..., None, :, 0]

    def state_at(self, place: Floats, p: Floats) -> Floats:
        shares = np.clip(place, 0, 1)
        return np.column_stack([shares, 1 - shares])

    def lattice(self) -> list[Floats]:
        places = product(np.linspace(0.05, 0.95, 10), repeat=2)
        return [np.array([[x, 1 - x], [y, 1 - y]]) for x, y in places]


class Polygon(Shape):
    """A corner for each strategy, and each group at the mean of the corners, by its shares."""

    def __init__(self, groups: int, count: int) -> None:
        super().__init__(groups, count)
        angles = 2 * np.pi * np.arange(count) / count
        self.corners: Floats = 0.6 * np.column_stack([np.sin(angles), np.cos(angles)])

    def places(self, p: Floats) -> Floats:
        return p @ self.corners

    def state_at(self, place: Floats, p: Floats) -> Floats:
        moved = p.copy()
        moved[np.linalg.norm(self.places(p) - place, axis=1).argmin()] = self._shares_at(place)
        return moved

    def lattice(self) -> list[Floats]:
        if (self.groups, self.count) != (1, 3):
            return []
        steps = [(i, j, 10 - i - j) for i in range(11) for j in range(11 - i)]
        return [(np.array([step]) + 0.5) / 11.5 for step in steps]

    def _shares_at(self, place: Floats) -> Floats:
        """Wachspress's coordinates, which in a triangle are the barycentric ones."""
        middles = (self.corners + np.roll(self.corners, -1, axis=0)) / 2  # edge x follows corner x
        outwards = middles @ place / (middles[0] @ middles[0])
        gaps = np.maximum(1 - outwards / max(outwards.max(), 1), 1e-15)
        weights = 1 / (gaps * np.roll(gaps, 1))
        shares: Floats = weights / weights.sum()
        return shares


def shape_of(groups: int, count: int) -> Shape:
    """The picture that suits a game."""
    if count > 2:
        return Polygon(groups, count)
    return (Square if groups == 2 else Segments)(groups, count)
