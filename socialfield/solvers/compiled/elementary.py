"""Exponential and logarithm without branches or library calls.

The steppers take hundreds of these for each evaluation. LLVM can put this form into vector
instructions, which it cannot do with the C library's. Both are right to a few units in the
last place.
"""

import math

from socialfield.arrays import Floats

from .intrinsics import bits_of, float_of
from .jit import entry_point, inlined

_LN2_HIGH = 0.693145751953125  # few bits, so that whole multiples of it are exact
_LN2_LOW = 1.42860682030941723212e-6
_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest integer in the lowest bits
_EXP_SERIES = tuple(1 / math.factorial(power) for power in range(12, -1, -1))
_ATANH_SERIES = tuple(2 / power for power in range(21, 0, -2))
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD


@inlined
def exp(x: float) -> float:
    """e^x. It is 0 below -708 and stays at e^708 above 708."""
    bounded = 708.0 if x > 708.0 else x
    shifted = bounded * (1 / math.log(2)) + _ROUNDER
    power = shifted - _ROUNDER
    rest = bounded - power * _LN2_HIGH - power * _LN2_LOW
    series = 0.0
    for coefficient in _EXP_SERIES:
        series = series * rest + coefficient
    value: float = series * float_of((bits_of(shifted) + 1023) << 52)
    return 0.0 if x < -708.0 else value


@inlined
def log(x: float) -> float:
    """The natural logarithm of a positive, normal number."""
    bits = bits_of(x)
    power = (bits - _SQRT_HALF_BITS) >> 52
    mantissa = float_of(bits - (power << 52))
    ratio = (mantissa - 1.0) / (mantissa + 1.0)
    series = 0.0
    for coefficient in _ATANH_SERIES:
        series = series * (ratio * ratio) + coefficient
    value: float = ratio * series + power * math.log(2)
    return value + (x - x)  # NaN and infinity come out as NaN


@inlined
def log_of_sum(first: float, second: float) -> float:
    """log(e^first + e^second), for exponents of any size."""
    larger = first if first > second else second
    return larger + log(1.0 + exp(-abs(first - second)))


@inlined
def wright_omega(x: float) -> tuple[float, float]:
    """The u with u + log u = x, and log u, to about four digits."""
    soft = log_of_sum(0.0, max(x, -15.0))
    guess = soft * (1 - log(1 + soft) / (2 + soft))  # Winitzki's, within 2 %
    log_guess = log(guess)
    correction = (x - log_guess - guess) / (1 + guess)
    if x < -15.0:
        return exp(x), x
    return guess * (1 + correction), log_guess + correction


@entry_point
def take_asinh(values: Floats) -> None:
    """In place, to twelve digits. NumPy's is several times slower on most processors."""
    for i in range(len(values)):
        size = abs(values[i])
        # Each form where the others would cancel or overflow.
        half = size if size > 1e100 else 0.5 * (size + math.sqrt(size * size + 1))
        large = log(half) + math.log(2)
        values[i] = math.copysign(size - size**3 / 6 if size < 1e-3 else large, values[i])
