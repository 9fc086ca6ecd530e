"""Recomputes the answers in cases.json to 80 digits, and fails if one differs. Needs mpmath.

Each fit is Fisher scoring with step halving, from a constant mean. The refusals are decisions, and have nothing to recompute.
"""
import csv
import json
import re
import sys
from itertools import product
from math import prod
from pathlib import Path

from mpmath import digamma, erfinv, exp, expm1, findroot, inf, log, lu_solve, matrix, mp, mpf, ncdf, npdf, sqrt

mp.dps = 80
dot = mp.fdot
HERE = Path(__file__).parent

# The predictor from the mean; and the mean, its complement and its slope from the predictor.
LINKS = {
    "identity": (lambda mu: mu, lambda eta: (eta, 1 - eta, 1)),
    "log": (log, lambda eta: (exp(eta), -expm1(eta), exp(eta))),
    "sqrt": (sqrt, lambda eta: (eta * abs(eta), 1 - eta**2, 2 * eta)),
    "inverse": (lambda mu: 1 / mu, lambda eta: (1 / eta, 1 - 1 / eta, -1 / eta**2)),
    "logit": (lambda mu: log(mu / (1 - mu)), lambda eta: (1 / (1 + exp(-eta)), 1 / (1 + exp(eta)), 1 / (2 + exp(eta) + exp(-eta)))),
    "probit": (lambda mu: sqrt(2) * erfinv(2 * mu - 1), lambda eta: (ncdf(eta), ncdf(-eta), npdf(eta))),
    # A row with a predictor above 10 adds less than 1e-9000, and mpmath would labour over its exponent.
    "cloglog": (lambda mu: log(-log(1 - mu)), lambda eta: cloglog(exp(min(eta, 10)))),
}


def cloglog(hazard):
    return -expm1(-hazard), exp(-hazard), hazard * exp(-hazard)


def double(text):
    """A number as the library reads it: rounded to a double."""
    return mpf(float(text))


def read(name):
    with open(HERE / name, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def number(text, row):
    """The value in a row of a column, or of the few expressions that the formulas use."""
    if found := re.fullmatch(r"I\((\w+) ?([*^]) ?([\d.]+)\)", text):
        value, constant = double(row[found[1]]), mpf(found[3])
        return value * constant if found[2] == "*" else value**constant
    if found := re.fullmatch(r"offset\(log\((\w+)\)\)", text):
        return log(double(row[found[1]]))
    return double(row[text])


def orthonormal_polynomials(values, degree):
    basis = []
    for power in range(degree + 1):
        shares = [sum(x**power * earlier(x) for x in values) for earlier in basis]

        def rest(x, power=power, shares=shares):
            return x**power - sum(share * earlier(x) for share, earlier in zip(shares, basis))

        length = sqrt(sum(rest(x) ** 2 for x in values))
        basis.append(lambda x, rest=rest, length=length: rest(x) / length)
    return basis[1:]


def columns_of(term, rows, all_levels=False):
    """The names of a term's columns, each with the function that gives its value in a row."""
    if ":" in term:
        pairs = product(*(columns_of(part, rows) for part in term.split(":")))
        return [(":".join(name for name, _ in pair), lambda row, pair=pair: prod(f(row) for _, f in pair)) for pair in pairs]
    if found := re.fullmatch(r"scale\((\w+)\)|poly\((\w+), (\d)\)", term):
        name, factor = found[1] or found[2], sqrt(len(rows) - 1) if found[1] else 1
        basis = orthonormal_polynomials([double(row[name]) for row in rows], int(found[3] or 1))
        return [(term if found[1] else f"{term}{k}", lambda row, f=f: factor * f(double(row[name]))) for k, f in enumerate(basis, 1)]
    if term in rows[0] and rows[0][term][0].isalpha():
        levels = sorted({row[term] for row in rows})[0 if all_levels else 1:]
        return [(term + level, lambda row, level=level: mpf(row[term] == level)) for level in levels]
    return [(term, lambda row: number(term, row))]


def independent(columns, rows):
    """The columns that are no combination of those before them."""
    kept, basis = [], []
    for name, value in columns:
        rest = whole = [value(row) for row in rows]
        for unit in basis:
            share = dot(rest, unit)
            rest = [a - share * b for a, b in zip(rest, unit)]
        if dot(rest, rest) > 1e-24 * dot(whole, whole):
            kept.append((name, value))
            length = sqrt(dot(rest, rest))
            basis.append([a / length for a in rest])
    return kept


def times_log(y, mu):
    return y * log(y / mu) if y else 0


class Model:
    def __init__(self, case):
        self.family, self.size = case["family"], mpf(case.get("k", inf))
        self.predictor, self.mean = LINKS[case["link"]]
        response, right = case["formula"].split(" ~ ")
        weight = case.get("weights")
        used = re.findall(r"\w+", case["formula"]) + [weight]
        rows = [row for row in read(case["data"]) if all(row.get(name) != "NA" for name in used)]
        self.rows = rows = [row for row in rows if not weight or double(row[weight]) > 0]

        terms = re.sub(r"^(\w+) \* (\w+)$", r"\1 + \2 + \1:\2", right).split(" + ")
        self.offsets = [term for term in terms if term.startswith("offset")]
        self.intercept = [] if "0" in terms else [("(Intercept)", lambda row: mpf(1))]
        columns = list(self.intercept)
        for term in terms:
            if term != "0" and term not in self.offsets:
                columns += columns_of(term, rows, all_levels=not columns)
        self.columns = independent(columns, rows)
        self.aliased = [name for name, _ in columns if name not in dict(self.columns)]

        if found := re.fullmatch(r"cbind\((\w+), (\w+)\)", response):
            self.weights = [double(row[found[1]]) + double(row[found[2]]) for row in rows]
            self.y = [double(row[found[1]]) / trials for row, trials in zip(rows, self.weights)]
        else:
            self.weights = [double(row[weight] if weight else 1) for row in rows]
            self.y = [double(row[response]) for row in rows]

    def means(self, columns, beta, rows):
        return [self.mean(dot([f(row) for _, f in columns], beta) + sum(number(term, row) for term in self.offsets)) for row in rows]

    def variance(self, mu, rest):
        return {"normal": 1, "gamma": mu**2, "binomial": mu * rest}.get(self.family, mu + mu**2 / self.size)

    def half_deviance(self, y, mu, rest):
        if self.family == "normal":
            return (y - mu) ** 2 / 2
        if mu <= 0 or (self.family == "binomial" and rest <= 0):
            return inf
        if self.family == "gamma":
            return y / mu - 1 - log(y / mu)
        if self.family == "binomial":
            return times_log(y, mu) + times_log(1 - y, rest)
        return times_log(y, mu) - (y - mu if self.size == inf else times_log(y + self.size, mu + self.size))

    def deviance(self, columns, beta):
        return 2 * dot(self.weights, [self.half_deviance(y, mu, rest) for y, (mu, rest, _) in zip(self.y, self.means(columns, beta, self.rows))])

    def fit(self, columns, steps=2000, start=None):
        """The coefficients, the last step, Fisher's information and Pearson's statistic."""
        x = [[f(row) for row in self.rows] for _, f in columns]
        level = self.predictor(dot(self.y, self.weights) / sum(self.weights))
        beta = start or lu_solve(matrix([[dot(a, b) for b in x] for a in x]), matrix([level * sum(a) for a in x]))
        for _ in range(steps):
            scores, curvatures, pearson = [], [], 0
            for y, weight, (mu, rest, slope) in zip(self.y, self.weights, self.means(columns, beta, self.rows)):
                precision, residual = weight / self.variance(mu, rest), y * rest - (1 - y) * mu
                scores.append(precision * residual * slope)
                curvatures.append(precision * slope**2)
                pearson += precision * residual**2
            information = matrix([[dot([u * w for u, w in zip(a, curvatures)], b) for b in x] for a in x])
            step = lu_solve(information, matrix([dot(a, scores) for a in x]))
            if all(abs(change) <= 1e-20 * abs(value) for change, value in zip(step, beta)):
                break
            before = self.deviance(columns, beta)
            while self.deviance(columns, beta + step) > before:
                step /= 2
            beta += step
        return beta, step, information, pearson

    def estimate_size(self):
        """Sets the size at which the profile likelihood is level, or infinity if the counts vary less than Poisson's."""
        beta = None

        def fitted():
            nonlocal beta
            beta = self.fit(self.columns, start=beta)[0]
            return zip(self.y, [mu for mu, _, _ in self.means(self.columns, beta, self.rows)])

        def score(log_size):
            k = self.size = exp(log_size)
            return k * sum(digamma(y + k) - digamma(k) - log(1 + mu / k) + (mu - y) / (mu + k) for y, mu in fitted())

        if sum((y - mu) ** 2 - y for y, mu in fitted()) > 0:
            self.size = exp(findroot(score, (-3, 0), solver="anderson", tol=1e-36))


def answers(case):
    model = Model(case)
    names = [name for name, _ in model.columns]
    if case["expect"].get("separation"):
        step = model.fit(model.columns, steps=60)[1]
        return {"separation": True, "infinite": [name for name, change in zip(names, step) if abs(change) > 1e-6]}

    found = {"aliased": model.aliased, "residualDf": len(model.rows) - len(names)}
    if model.family == "negative-binomial" and "k" not in case:
        model.estimate_size()
        found["estimatedK"] = "Infinity" if model.size == inf else model.size
    beta, _, information, pearson = model.fit(model.columns)
    covariance = information**-1 * (pearson / found["residualDf"] if model.family in ("normal", "gamma") else 1)
    found["coefficients"] = dict(zip(names, beta))
    found["standardErrors"] = {name: sqrt(covariance[j, j]) for j, name in enumerate(names)}
    found["deviance"] = model.deviance(model.columns, beta)
    found["nullDeviance"] = model.deviance(model.intercept, model.fit(model.intercept)[0] if model.intercept else [])
    if "mean" in case.get("predict", {}):
        found["mean"] = [mu for mu, _, _ in model.means(model.columns, beta, read(case["predict"]["data"]))]
    return found


def agree(expected, found):
    if isinstance(expected, dict):
        return list(expected) == list(found) and agree(list(expected.values()), list(found.values()))
    if isinstance(expected, list):
        return len(expected) == len(found) and all(map(agree, expected, found))
    if isinstance(expected, float):
        return abs(expected - found) <= (1e-15 * abs(expected) or 1e-20)
    return expected == found


def main():
    faults = 0
    for case in json.loads((HERE / "cases.json").read_text(encoding="utf-8")):
        if "error" not in case["expect"]:
            expected, found = case["expect"] | case.get("predict", {}), answers(case)
            wrong = {key: found[key] for key in found if not agree(expected.get(key, []), found[key])}
            print(case["name"], f"differs: {wrong}" if wrong else "agrees")
            faults += len(wrong)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
