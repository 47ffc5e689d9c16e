"""Helbing's paper in plain NumPy. These are the definitions; all faster forms are tested by them.

======================  ========================================================  =========
File                    What it defines                                           Section
======================  ========================================================  =========
`spaces`                The scale of opinions, and grids in more dimensions       4
`utilities`             U, the utility of a behaviour                             2.2, 4
`kernels`               1 / D, how distance hinders a change                      2.1, 4
`rates`                 The readiness R and the transition rates w                2.1, 4.1
`boltzmann`             The Boltzmann-like equation                               2
`fokker_planck`         The Boltzmann-Fokker-Planck equation                      3
`social_field`          The social force K, the diffusion Q and the field V       3, 3.1
`helmholtz`             The field in several dimensions, and what it leaves out   3.1
`memory`                Both equations with memory                                6.1
`linearisation`         The Jacobians of both equations
======================  ========================================================  =========

A state `p` holds probabilities as [group, behaviour], and matrices of rates are [group, to, from].
Rates hold at one moment. How they change in time is the matter of a `solvers.problem.Problem`.
"""
