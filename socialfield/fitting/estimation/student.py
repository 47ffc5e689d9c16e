"""Quantiles of Student's t. Loading SciPy's would add a quarter to `socialfield fit`."""

from statistics import NormalDist

_MANY = 200  # from here on, the series is right to ten digits


def t_quantile(probability: float, freedom: float) -> float:
    """With many degrees of freedom, by Fisher's series in 1 / freedom."""
    if freedom < _MANY:
        from scipy.special import stdtrit

        return float(stdtrit(freedom, probability))
    z = NormalDist().inv_cdf(probability)
    terms = (
        z,
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return sum(term / freedom**power for power, term in enumerate(terms))
