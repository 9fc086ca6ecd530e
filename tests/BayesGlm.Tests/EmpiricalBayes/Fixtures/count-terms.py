"""Writes count-terms.json: the row terms of the beta-negative-binomial and the Dirichlet-multinomial, by mpmath.

A row has its point, its data, and then the value, the gradient and the lower triangle of minus the Hessian.
"""
import itertools
import json

from mpmath import diff, exp, log, loggamma, mp, mpf

mp.dps = 150


def rise(a, y):
    return loggamma(a + y) - loggamma(a)


def poisson_peak(y):
    """The log of the Poisson probability of a count at its own mean, times the count's factorial."""
    return y * log(y) - y if y else 0


def beta_negative_binomial(y, w):
    def value(u, t, s):
        k = 1 / s**2
        a, b = exp(t + u), exp(t) * k + 1
        return rise(w * k, y) + rise(a, y) + rise(b, w * k) - rise(a + b, y + w * k) - poisson_peak(mpf(y))
    return value


def dirichlet_multinomial(counts):
    def value(*point):
        odds, precision, n = [1, *map(exp, point[:-1])], exp(point[-1]), sum(counts)
        terms = sum(rise(precision * o / sum(odds), y) - poisson_peak(mpf(y)) for o, y in zip(odds, counts))
        return terms - rise(precision, n) + poisson_peak(mpf(n))
    return value


def row(f, point, data):
    at, places = [mpf(value) for value in point], range(len(point))
    orders = lambda *chosen: [chosen.count(j) for j in places]
    terms = [f(*at), *(diff(f, at, orders(j)) for j in places)]
    terms += [-diff(f, at, orders(j, k)) for j in places for k in range(j + 1)]
    return {"point": point, "data": data, "terms": [float(term) for term in terms]}


sized = [
    row(beta_negative_binomial(y, w), [u, t, s], [y, w])
    for (y, w, u), t, s in itertools.product(
        [(0, 1, 0.5), (7, 2.5, 0), (900_000_000, 1, 20.5)], [-6, 1, 60], [1.5, -0.2, 1e-12])
]
categories = [
    row(dirichlet_multinomial(counts), [*etas, t], counts)
    for (counts, etas), t in itertools.product(
        [([3, 0, 5], [-1, 0.5]), ([0, 1, 40, 2.5], [0.3, 6, -2]), ([5e8, 3e8, 2e8], [-0.5, -0.9])], [-6, 1, 60])
]
with open("count-terms.json", "w") as file:
    file.write(json.dumps({"sized": sized, "categories": categories}).replace('{"point"', '\n{"point"') + "\n")
