"""Get the compiled kernels ready before the first run is asked for."""

from socialfield.compiled.jit import is_compiled
from socialfield.model.forces import integrate_outwards, moments_of_frames
from socialfield.scenario.schema import from_mapping
from socialfield.solvers.explicit import integrate_explicitly
from socialfield.solvers.implicit import integrate_implicitly
from socialfield.solvers.simulate import simulate

_ENTRY_POINTS = (integrate_explicitly, integrate_implicitly, moments_of_frames, integrate_outwards)


def needs_compiling() -> bool:
    """Whether `warm_up` has to compile, which takes many seconds, rather than load."""
    return not all(is_compiled(entry_point) for entry_point in _ENTRY_POINTS)


def warm_up() -> None:
    """Load or compile all that P, K, Q and V need, under either equation."""
    # Filling an empty point is beyond the explicit method, so both methods get their turn.
    start = {"shape": "drawn", "values": [0, 1]}
    group = {"preferred": 0.5, "indifference": 10, "spontaneous": 1, "start": start}
    tiny = from_mapping({"range": 1, "sympathy": [[1]], "duration": 1, "groups": [group]})
    for equation in ("boltzmann", "fokker-planck"):
        _ = simulate(tiny.with_values(equation=equation, points=4, frames=2)).V
