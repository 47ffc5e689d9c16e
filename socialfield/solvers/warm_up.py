"""Get the compiled kernels ready before the first run is asked for."""

from collections.abc import Callable

import numpy as np

from socialfield.compiled.band import factorise, substitute
from socialfield.compiled.elementary import take_asinh
from socialfield.compiled.jit import compiled_versions
from socialfield.model.fokker_planck import slopes_of_frames
from socialfield.model.forces import integrate_outwards, moments_of_frames
from socialfield.model.lattice_diffusion import add_fluxes, add_response
from socialfield.models.line.individuals.forecast import expected_work
from socialfield.models.line.scenario import LineScenario
from socialfield.models.line.simulate import simulate_line
from socialfield.models.plane.scenario import PlaneScenario
from socialfield.models.plane.simulate import simulate_plane
from socialfield.solvers.explicit import integrate_explicitly
from socialfield.solvers.implicit import integrate_implicitly
from socialfield.solvers.individuals.jumps import jump_until
from socialfield.solvers.individuals.langevin import walk_until, walking_pace
from socialfield.solvers.memory.step import take_part
from socialfield.solvers.rest import Circle, find_rest, new_rest

# With the number of versions of each: the implicit method has one for each equation.
ENTRY_POINTS: dict[Callable[..., object], int] = {
    integrate_explicitly: 1,
    integrate_implicitly: 2,
    moments_of_frames: 1,
    integrate_outwards: 1,
    find_rest: 1,
    jump_until: 1,
    walk_until: 1,
    walking_pace: 1,
    slopes_of_frames: 1,
    take_part: 1,
    add_fluxes: 1,
    add_response: 1,
    factorise: 1,
    substitute: 1,
    take_asinh: 1,
}


def needs_compiling() -> bool:
    """Whether `warm_up` has to compile, which takes many seconds, rather than load."""
    return any(compiled_versions(function) < count for function, count in ENTRY_POINTS.items())


def warm_up() -> None:
    """Load or compile all that P, K, Q, V, long-time limits and films need."""
    for equation, start in (
        ("boltzmann", {"shape": "uniform"}),
        ("boltzmann", {"shape": "drawn", "values": [0, 1]}),  # a zero takes the implicit method
        ("fokker-planck", {"shape": "uniform"}),
        ("jumps", {"shape": "uniform"}),
        ("langevin", {"shape": "uniform"}),
    ):
        group = {"preferred": 0.5, "indifference": 10, "start": start}
        tiny = {"range": 1, "sympathy": [[1]], "duration": 1, "points": 4, "groups": [group]}
        scenario = LineScenario.from_data(tiny | {"equation": equation})
        _ = simulate_line(scenario).V
        if equation == "fokker-planck":
            simulate_line(scenario.with_values(memory=1))
        if equation == "langevin":
            expected_work(scenario, 1.0)
    in_plane = {"equation": "fokker-planck", "groups": [{"preferred": [1, 1], "indifference": 10}]}
    simulate_plane(PlaneScenario.from_data(tiny | in_plane))
    find_rest(Circle(np.ones((1, 2)), np.ones((1, 2)), np.ones((1, 1))), new_rest(1, 2))
    take_asinh(np.zeros(1))
