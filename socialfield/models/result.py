"""What a run gives back."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from socialfield.arrays import Floats, read_only
from socialfield.errors import ScenarioError
from socialfield.figures.notebook import Plottable, notebook_figure
from socialfield.figures.time_slider import with_time_slider
from socialfield.models.labelled import Frames, Meaning, Variables, as_dataframe, as_dataset
from socialfield.models.registry import model_of
from socialfield.models.snapshot import snapshot
from socialfield.scenario.base import Scenario
from socialfield.scenario.timeline import frame_times
from socialfield.wording import quoted, unknown

if TYPE_CHECKING:
    from pandas import DataFrame
    from plotly.graph_objects import Figure
    from xarray import Dataset


class Outcome(NamedTuple):
    """What became of a run. See `Result.outcome`."""

    regime: str
    sentence: str
    measures: dict[str, float]
    note: str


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
    has_own_rules : bool
        Whether `simulate` got rates, a kernel or a rule, so that the scenario does not tell all.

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

    _by_frame: ClassVar[tuple[str, ...]] = ("t", "P")  # the fields with a row for each frame

    scenario: Scenario
    t: Floats = field(repr=False)
    P: Floats = field(repr=False)
    negative_from: float | None = field(default=None, kw_only=True)
    cautions: tuple[str, ...] = field(default=(), kw_only=True)
    has_own_rules: bool = field(default=False, kw_only=True, repr=False)
    # If these frames were picked, the run that has the scenario's evenly spaced ones as well.
    _whole: "Result | None" = field(default=None, kw_only=True, repr=False)

    @abstractmethod
    def arrays(self) -> dict[str, NDArray[Any]]:
        """Everything that a result file holds, by name."""

    @abstractmethod
    def columns(self) -> tuple[dict[str, Sequence[str] | Floats], dict[str, Floats]]:
        """For a tidy table: what tells the behaviours apart, and arrays shaped like P."""

    @cached_property
    def outcome(self) -> Outcome:
        """What became of the run by its last time.

        Returns
        -------
        named tuple
            The `regime`, the `sentence` of the dashboard, the `measures` by name, and a `note`.
            They are those of the run's row in a sweep. A measure is NaN where it has no meaning,
            and a model that cannot be swept has none.

        Examples
        --------
        >>> import socialfield
        >>> outcome = socialfield.simulate(socialfield.load("compromise")).outcome
        >>> outcome.regime, outcome.measures["peaks"]
        ('compromise', 1.0)
        """
        model = model_of(self.scenario)
        run = self._whole._at(frame_times(self.scenario)) if self._whole else self
        (name, details), cell = model.display(run).summary, model.cell(run)
        known = model.sweeps.of(self.scenario).measures if model.sweeps else ()
        measures = {key: float(cell.measures.get(key, np.nan)) for key in known}
        return Outcome(cell.regime or name.lower(), f"{name}: {details}", measures, cell.note)

    def figure(self) -> "Figure":
        """A new Plotly figure, with a slider for the time and the outcome as its title."""
        shown = model_of(self.scenario).display(self._whole or self)
        name, details = self.outcome.sentence.split(": ", 1) if self._whole else shown.summary
        stops = shown.t.searchsorted(self.t)
        return notebook_figure(
            with_time_slider(shown.screens, shown.t, stops, shown.legend), name, details
        )

    def snapshot(self, t: float | None = None, show: str | Sequence[str] | None = None) -> "Figure":
        """Plot one frame for print, with true values on linear axes.

        Parameters
        ----------
        t : float, optional
            The nearest frame is shown, under its own time. By default it is the last. For a frame
            at an exact time, pass `times` to `simulate`.
        show : str or sequence of str, optional
            The quantities, named as in `to_xarray`. By default they are "P", and "V" if there is a
            field. On a scale, P is drawn as a density: `P / dx` on the line.

        Returns
        -------
        plotly.graph_objects.Figure
            Curves on a scale, bars for labelled choices, and maps in the plane. From three
            dimensions on, it has only the density along each axis.

        Raises
        ------
        ScenarioError
            If `t` lies outside the run, or a quantity cannot be shown.

        Examples
        --------
        >>> import socialfield
        >>> result = socialfield.simulate(socialfield.load("compromise"))
        >>> figure = result.snapshot(30, show=["P", "K"])
        >>> figure.data[2].y == tuple(result.K[abs(result.t - 30).argmin(), 0])
        True
        """
        from plotly.graph_objects import Figure  # here, so that computing loads no Plotly

        time, end = self.t[-1] if t is None else t, self.t[-1]
        if not (isinstance(time, Real) and 0 <= float(time) <= end):
            raise ScenarioError(f"t must be a number from 0 to {end:.10g}, not {quoted(t)}.")
        frames = self._at(self.t[[np.abs(self.t - float(time)).argmin()]])._frames()
        known = list(frames.fields) if len(frames.places) < 3 else ["P"]
        shown = [show] if isinstance(show, str) else show or [it for it in "PV" if it in known]
        for name in shown:
            if name not in known:
                raise ScenarioError(unknown("quantity", str(name), known))
        return Figure(*snapshot(frames, shown))

    def to_dataframe(self) -> "DataFrame":
        """Make a tidy table, with a row for each frame, group and behaviour.

        Returns
        -------
        pandas.DataFrame
            The columns of a CSV file of `socialfield run`, without `version`. On the line they are
            `t`, `group` (from 1), `name`, `x`, `P`, `K`, `Q` and `V`, and `answer` if the scale
            has answers. Names are categorical.

        Raises
        ------
        ImportError
            If pandas is not installed.

        Examples
        --------
        >>> import socialfield
        >>> table = socialfield.simulate(socialfield.load("transport")).to_dataframe()
        >>> list(table.columns)
        ['t', 'group', 'name', 'choice', 'P']
        """
        return as_dataframe(self._frames()._replace(fields=self.columns()[1]))

    def to_xarray(self) -> "Dataset":
        """Label the arrays with their times, groups and behaviours.

        Returns
        -------
        xarray.Dataset
            The quantities of `to_dataframe` over `t`, `group` (by name) and `x`, or `choice`, or
            `x1`, `x2` and so on. The line adds the utility `U`, individuals their `paths`, and a
            network its sympathies `S`. The attribute `scenario` holds that as JSON.

        Raises
        ------
        ImportError
            If xarray is not installed.

        Examples
        --------
        >>> import socialfield
        >>> data = socialfield.simulate(socialfield.load("compromise")).to_xarray()
        >>> (data.P * data.x).sum("x").dims  # the mean opinions
        ('t', 'group')
        """
        attributes: dict[str, object] = {"model": self.scenario.model}
        attributes["scenario"] = self.scenario.model_dump_json()
        if self.negative_from is not None:
            attributes["negative_from"] = self.negative_from
        return as_dataset(self._frames(), self._other_variables(), attributes)

    def _frames(self) -> Frames:
        """All quantities that are shaped like P."""
        return Frames(self.t, self.scenario.names, *self.columns(), self._meaning)

    @property
    def _meaning(self) -> Meaning:
        """The words of the scale, for tables and files."""
        return Meaning()

    def _other_variables(self) -> Variables:
        """For a dataset: the arrays of other shapes."""
        return {}

    def _at(self, times: Floats, whole: "Result | None" = None) -> Self:
        """Only the frames at these times, which the run must have."""
        kept = self.t.searchsorted(times)
        picked: dict[str, Any] = {it: read_only(getattr(self, it)[kept]) for it in self._by_frame}
        return replace(self, **picked, _whole=whole)
