"""The fast path: the equations of `theory`, compiled by Numba. Tests hold it to that definition.

Import it only where `solvers.engine` says so, since Numba may be missing or still compiling.
Compiled functions allocate nothing, so each takes a workspace of arrays from its caller.
"""
