"""The arrays of a run with their labels: as a table of pandas, and as a dataset of xarray."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from socialfield.arrays import Floats
from socialfield.optional import imported, labels

Places = Mapping[str, Sequence[str] | Floats]
Variables = Mapping[str, tuple[tuple[str, ...], NDArray[Any]]]  # each with its dimensions


class Meaning(NamedTuple):
    """The words of a scale. `answers` has one for each point."""

    question: str = ""
    ends: Sequence[str] = ()
    answers: Sequence[str] = ()
    time_unit: str = ""


class Frames(NamedTuple):
    """`fields` are [frame, group, behaviour], and `places` tell the behaviours apart."""

    t: Floats
    names: Sequence[str]
    places: Places
    fields: Mapping[str, Floats]
    meaning: Meaning = Meaning()

    @property
    def axes(self) -> dict[str, list[Any]]:
        """The values along each axis of the behaviours, of which the last changes fastest."""
        return {
            name: list(dict.fromkeys(values.tolist() if isinstance(values, np.ndarray) else values))
            for name, values in self.places.items()
        }

    def folded(self, name: str) -> Floats:
        """A field as [frame, group, axis, axis, ...]."""
        return self.fields[name].reshape(len(self.t), -1, *map(len, self.axes.values()))


def as_dataframe(frames: Frames) -> Any:
    """A row for each frame, group and behaviour."""
    pandas = imported("pandas", "to_dataframe")
    frame, group, place = np.indices(frames.fields["P"].shape).reshape(3, -1)
    keys = {"t": frames.t[frame], "group": group + 1, "name": labels(frames.names, group)}
    for name, values in frames.places.items():
        keys[name] = values[place] if isinstance(values, np.ndarray) else labels(values, place)
    table = pandas.DataFrame(keys | {name: it.ravel() for name, it in frames.fields.items()})
    if answers := frames.meaning.answers:
        table["answer"] = pandas.Categorical(answers, list(dict.fromkeys(answers)), True)[place]
    return table


def as_dataset(frames: Frames, others: Variables, attributes: Mapping[str, object]) -> Any:
    """A dataset of copies, so that it can be changed."""
    xarray = imported("xarray", "to_xarray")
    coordinates = {"t": frames.t, "group": list(frames.names)} | frames.axes
    own = {name: (tuple(coordinates), frames.folded(name)) for name in frames.fields}
    data = xarray.Dataset(own | dict(others), coordinates, attributes).copy(deep=True)
    if frames.meaning.answers:
        data.coords["answer"] = ("x", list(frames.meaning.answers))
    # xarray writes these two on the axes of its plots.
    if frames.meaning.question:
        data.x.attrs["long_name"] = frames.meaning.question
    if frames.meaning.time_unit:
        data.t.attrs["units"] = frames.meaning.time_unit
    return data
