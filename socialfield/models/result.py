"""What a run gives back."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from socialfield.arrays import Floats
from socialfield.figures.notebook import Plottable, notebook_figure, with_time_slider
from socialfield.models.registry import model_of
from socialfield.scenario.base import Scenario

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True, eq=False)
class Result(Plottable):
    """The frames of a run, as `simulate` gives them.

    Attributes
    ----------
    scenario : Scenario
        What was run.
    t : ndarray
        The times of the frames.
    P : ndarray
        Probabilities as [frame, group, behaviour], which sum to 1 over the behaviours.
    negative_from : float or None
        Memory can drive a probability below zero. This is the first time at which it did.
    cautions : tuple of str
        Where the run may be less accurate than usual.

    Notes
    -----
    All arrays are read-only. Each model adds its own, and `arrays` has them all. On the line those
    are the opinions `x`, and the force `K`, the diffusion `Q` and the field `V`, shaped like `P`.

    Examples
    --------
    >>> import socialfield
    >>> result = socialfield.simulate(socialfield.load("polarization"))
    >>> list(result.arrays()), result.V.shape
    (['t', 'x', 'P', 'K', 'Q', 'V'], (201, 2, 96))
    """

    scenario: Scenario
    t: Floats = field(repr=False)
    P: Floats = field(repr=False)
    negative_from: float | None = field(default=None, kw_only=True)
    cautions: tuple[str, ...] = field(default=(), kw_only=True)

    @abstractmethod
    def arrays(self) -> dict[str, NDArray[Any]]:
        """Everything that a result file holds, by name."""

    @abstractmethod
    def columns(self) -> tuple[dict[str, Sequence[str] | Floats], dict[str, Floats]]:
        """For a tidy table: what tells the behaviours apart, and arrays shaped like P."""

    def figure(self) -> "Figure":
        """A new Plotly figure, with a slider for the time and the outcome as its title."""
        shown = model_of(self.scenario).display(self)
        return notebook_figure(
            with_time_slider(shown.screens, shown.t, shown.legend), *shown.summary
        )
