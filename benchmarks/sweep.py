"""A map on all cores beside a serial loop of the baseline: `python -m benchmarks.sweep`."""

# ruff: noqa: E402

import os

from benchmarks.baseline import line_preset

# Before NumPy loads, so that the baseline is serial.
for _variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[_variable] = "1"

import time
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from benchmarks.baseline import dense_frames
from socialfield import sweep
from socialfield.models.line.sweep import cell_of
from socialfield.parallel.cores import usable_cores
from socialfield.solvers import engine

SCENARIO = line_preset("mutual-sympathy")
SIDE = 64
SAMPLE_SIDE = 8
ROUNDS = 3


def seconds(job: Callable[[], object]) -> float:
    """The time that a job takes on the clock."""
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def draw_map(side: int, long_time: bool = False) -> None:
    """Sweep L1 and L2 from 3 to 12."""
    values = np.linspace(3, 12, side)
    sweep(SCENARIO, {"L1": values, "L2": values}, long_time=long_time, progress=False)


def draw_map_unforked(side: int) -> None:
    """As in a notebook: from a second thread, `sweep` cannot fork."""
    with ThreadPoolExecutor(1) as thread:
        thread.submit(draw_map, side).result()


def serial_seconds(solve: Callable[..., object]) -> float:
    """The time of a loop over the whole map, from one cell in the middle of each block."""
    stride = SIDE // SAMPLE_SIDE
    values = np.linspace(3, 12, SIDE)[stride // 2 :: stride]
    loop = seconds(
        lambda: [solve(SCENARIO.with_values(L1=a, L2=b)) for a in values for b in values]
    )
    return loop * stride**2


def peak_megabytes(side: int) -> float:
    """The most memory that a sweep holds in this process, beyond the loaded libraries."""
    tracemalloc.start()
    draw_map(side)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    """Measure and print everything."""
    engine.prepare()
    draw_map(2)
    # They take turns, and so share any other load.
    rounds = [
        (
            serial_seconds(dense_frames),
            serial_seconds(partial(cell_of, long_time=False)),
            seconds(partial(draw_map, SIDE)),
            seconds(partial(draw_map_unforked, SIDE)),
        )
        for _ in range(ROUNDS)
    ]
    baseline, serial, ours, unforked = np.min(rounds, axis=0)
    sampled = f"from {SAMPLE_SIDE**2} cells"
    print(f"\nMutual sympathy, {SIDE} x {SIDE}, L from 3 to 12, on {usable_cores()} cores")
    print(f"  {f'LSODA, serial, {sampled}':38} {baseline:8.1f} s")
    print(f"  {f'ours, serial, {sampled}':38} {serial:8.1f} s")
    print(f"  {'ours, all cores':38} {ours:8.1f} s")
    print(f"  {'ratio (target: 30 or more)':38} {baseline / ours:8.1f}")
    print(f"  {'the same where it cannot fork':38} {baseline / unforked:8.1f}")
    print(f"  {'long-time map, all cores':38} {seconds(lambda: draw_map(SIDE, True)):8.1f} s")

    print("\nPeak memory of a sweep")
    for side in (SIDE // 4, SIDE):
        frames = side**2 * SCENARIO.frames * len(SCENARIO.groups) * SCENARIO.points * 8 / 1e6
        print(
            f"  {f'{side} x {side}':38} {peak_megabytes(side):8.2f} MB"
            f" (all its frames would take {frames:,.0f} MB)"
        )


if __name__ == "__main__":
    main()
