"""The table of a sweep, with a row for each cell: in Python, and as CSV."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from socialfield.figures.notebook import Plottable, notebook_figure
from socialfield.formats.result_files import text_cell
from socialfield.models.registry import model_named
from socialfield.optional import imported
from socialfield.phases.figures import sweep_figure

if TYPE_CHECKING:
    from pandas import DataFrame
    from plotly.graph_objects import Figure

TABLE_VERSION = 1


@dataclass(frozen=True, eq=False, repr=False)
class SweepTable(Plottable):
    """The outcomes that `sweep` found, with a row for each cell.

    `table[name]` is a column, as a read-only array, and `len(table)` counts the rows. The last
    varied parameter changes fastest.

    Attributes
    ----------
    shape : tuple of int
        The number of values of each varied parameter. It folds a column into a map.
    columns : dict of str to ndarray
        The varied parameters, `regime`, the model's measures and `note`. A measure is NaN where it
        has no meaning.

    Examples
    --------
    >>> import socialfield
    >>> vary = {"kappa11": [0.5, 1.5], "delta1_1": [-0.5, 0, 0.5]}
    >>> table = socialfield.sweep(socialfield.load("pitchfork"), vary, progress=False)
    >>> list(table.columns)[:5]
    ['kappa11', 'delta1_1', 'regime', 'overlap', 'share']
    >>> table["share"].reshape(table.shape).round(2).tolist()
    [[0.16, 0.5, 0.84], [0.02, 0.93, 0.98]]
    """

    shape: tuple[int, ...]
    _columns: Mapping[str, NDArray[Any]]
    _model: str

    @property
    def columns(self) -> dict[str, NDArray[Any]]:
        """All columns by name, as `pandas.DataFrame` takes them."""
        return {name: self[name] for name in self._columns}

    def figure(self) -> "Figure":
        """A new Plotly figure: a map of regimes, or the first measure over a lone parameter."""
        sweeps = model_named(self._model).sweeps
        assert sweeps
        figure, details = sweep_figure(self._columns, self.shape, sweeps)
        return notebook_figure(figure, "Outcomes", details)

    def to_dataframe(self) -> "DataFrame":
        """Make a table of pandas.

        Returns
        -------
        pandas.DataFrame
            A copy of `columns`, with a row for each cell.

        Raises
        ------
        ImportError
            If pandas is not installed.

        Examples
        --------
        >>> import socialfield
        >>> vary = {"kappa11": [0.5, 1.5], "delta1_1": [-0.5, 0, 0.5]}
        >>> table = socialfield.sweep(socialfield.load("pitchfork"), vary, progress=False)
        >>> table.to_dataframe().pivot(index="kappa11", columns="delta1_1", values="share").shape
        (2, 3)
        """
        return imported("pandas", "to_dataframe").DataFrame(self.columns)

    def __getitem__(self, name: str) -> NDArray[Any]:
        column = self._columns[name].view()
        column.flags.writeable = False
        return column

    def __len__(self) -> int:
        return len(self["regime"])

    def __repr__(self) -> str:
        return f"<SweepTable of {' x '.join(map(str, self.shape))}: {', '.join(self._columns)}>"

    # Without this, Python would iterate by asking for the columns 0, 1, 2 and so on.
    __iter__ = None


def csv_lines(columns: Sequence[str], rows: Iterable[Iterable[float | str]]) -> Iterator[str]:
    """The heading and the rows of the file, which has the format's version as a last column."""
    yield f"{','.join(columns)},version\n"
    for row in rows:
        yield f"{','.join(map(_entry, row))},{TABLE_VERSION}\n"


def _entry(value: float | str) -> str:
    if isinstance(value, str):
        return value and text_cell(value)
    return "" if math.isnan(value) else repr(float(value)).removesuffix(".0")
