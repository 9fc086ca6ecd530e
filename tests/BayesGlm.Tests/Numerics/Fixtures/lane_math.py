"""Prints the polynomials of LaneMath, highest power first, and writes lane-math.csv. Needs mpmath."""
import random
from pathlib import Path

from mpmath import atan, atanh, chebyfit, erfc, exp, expm1, hyperu, log1p, mp, mpf, pi, sqrt

mp.dps = 60


def erfcx(x):
    return exp(x * x) * erfc(x) if x < 100 else hyperu(0.5, 0.5, x * x) / sqrt(pi)


def log_series(z):
    return (2 * atanh(sqrt(z)) / sqrt(z) - 2) / z


def print_fit(name, function, low, high, terms):
    coefficients, error = chebyfit(function, [low, high], terms, error=True)
    print(f"{name} ({float(error):.1e}):", ", ".join(repr(float(c)) for c in coefficients))


tiny = mpf(10) ** -20
print_fit("exp", lambda r: (expm1(r) - r) / r**2 if abs(r) > tiny else mpf(0.5), -0.3466, 0.3466, 10)
print_fit("log", log_series, tiny, 0.02944, 7)
print_fit("log1p of unit", log_series, tiny, mpf(1) / 9, 10)
print_fit("atan", lambda z: (atan(sqrt(z)) / sqrt(z) - 1) / z, tiny, 0.17158, 11)
print_fit("erfcx", lambda u: erfcx(8 / (1 - u) - 4) * 8 / (1 - u), -1, 1 - tiny, 23)

random.seed(1)


def even(low, high):
    return [random.uniform(low, high) for _ in range(40)]


def decades(low, high, sign=1):
    return [sign * 10**power for power in even(low, high)]


# The other functions are held to the runtime's; for these it has none that is accurate.
cases = {
    "Expm1": (expm1, even(-1.5, 1.5) + even(-40, 709) + decades(-20, 0) + decades(-20, 0, -1) + [709.7]),
    "Log1pMinusX": (lambda x: log1p(x) - x, even(-1, 0) + even(0, 2) + decades(-20, 20) + decades(-20, 0, -1)),
    "Erfcx": (erfcx, even(0, 1) + even(1, 30) + decades(-20, 4) + decades(4, 300)),
}
lines = [f"{name},{x!r},{float(function(mpf(x)))!r}" for name, (function, points) in cases.items() for x in points]
Path(__file__).with_name("lane-math.csv").write_text("\n".join(["function,x,value", *lines]) + "\n")
