"""The plane as a model of the registry."""

from socialfield.models.interface import Display, Model, Notice
from socialfield.models.plane.controls import PLANE_CONTROLS, idle_plane
from socialfield.models.plane.figures import opinion_plane, profile
from socialfield.models.plane.outcome import describe_plane, plane_notices
from socialfield.models.plane.result import PlaneResult
from socialfield.models.plane.scenario import PlaneScenario
from socialfield.models.plane.simulate import simulate_plane


def display(result: PlaneResult) -> Display:
    """The plane of each group, or in other dimensions the density along each axis."""
    n, remarks = result.scenario.dimensions, []
    if n == 2:
        screens = [opinion_plane(result, a, "prefer") for a in range(len(result.scenario.groups))]
    else:
        screens = [profile(result, axis) for axis in range(n)]
        text = (
            f"Forces and fields are drawn for 2 dimensions, and this scenario has {n}. The page "
            "shows the density along each axis; socialfield run gives everything."
        )
        remarks.append(Notice(text))
    return Display(result.t, screens, describe_plane(result), remarks + plane_notices(result))


PLANE = Model(PlaneScenario, simulate_plane, display, controls=PLANE_CONTROLS, idle=idle_plane)
