"""Call every entry point once, on a tiny problem, so that it is loaded or compiled."""

import numpy as np

from socialfield.theory.kernels import Kernel
from socialfield.theory.rates import UtilityRates
from socialfield.theory.spaces import Lattice

from ..problem import Task
from . import (
    any_kernel_jumps,
    band,
    gillespie,
    langevin,
    lattice_fluxes,
    line,
    social_field,
    steady_state,
)
from .codes import take_codes
from .elementary import take_asinh
from .fokker_planck_rhs import rhs
from .linear_algebra import solve_tridiagonal
from .rates import line_rates
from .rng import normal_quantiles


def warm_up() -> None:
    """The arguments have the types of real runs, since Numba compiles anew for other types."""
    lattice, p, one = Lattice(2), np.full((1, 2), 0.5), np.ones((1, 1))
    given = UtilityRates(2 * p, Kernel(lattice, 1.0), one[0], one, one)
    rates, times, frames = line_rates(given), np.ones(1), np.array([p])
    task = Task(0.0, times, frames[:0], 10.0)
    for y in (np.log(p), np.array([[0.0, -1e3]])):  # the deep tail takes the implicit method
        line.step_boltzmann(1.0, given, line.LineState(y), task)
    line.step_fokker_planck(1.0, given, line.LineState(p), task)
    social_field.field(social_field.force_and_diffusion(rates, frames), 1.0)
    rhs(rates, p)
    take_asinh(np.zeros(1))
    take_codes(times, 1, np.empty(1, np.int32))
    solve_tridiagonal(np.ones((3, 1, 1)), one.copy(), one.copy())
    steady_state.find_steady_state(
        steady_state.Component(p, p, one), steady_state.new_steady_state(1, 2)
    )

    rng, person, records = np.zeros(1, np.uint64), np.zeros(1, np.int64), (frames[:0], frames[:0])
    crowd, walkers = gillespie.new_crowd([person], 2, 1), langevin.new_walkers([np.zeros(1)], 2)
    gillespie.jump_until(
        gillespie.new_channels(rates, person + 1), crowd, rng, times, *records, 10.0
    )
    general = rates._replace(general=np.ones((3, 1, 2)))
    exits = any_kernel_jumps.new_exits(general, person + 1)
    any_kernel_jumps.jump_until(general, exits, crowd, rng, times, *records, 10.0)
    langevin.walk_until(rates, walkers, rng, normal_quantiles(), times, *records, 10.0)
    langevin.walking_pace(rates, walkers, 1.0)

    links, matrix = lattice_fluxes.new_links(lattice, 1), band.unit_band(2, 1)
    lattice_fluxes.drift_and_diffusion(links, p, frames, p)
    lattice_fluxes.add_response(links, frames, 0, 0, 0, 1, matrix)
    band.factorise(matrix)
    band.solve(matrix, p[0])
