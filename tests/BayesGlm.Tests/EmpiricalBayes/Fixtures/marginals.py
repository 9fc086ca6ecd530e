"""Writes marginals.json: row terms and whole fits in 100 digits, from the plain log-gamma formulas and numerical derivatives. Needs mpmath."""
import json
import random
from pathlib import Path

from mpmath import atan, exp, log, loggamma, lu_solve, matrix, mp, mpf, ncdf, pi, sqrt

mp.dps = 100
random.seed(1)


def log_beta(a, b):
    return loggamma(a) + loggamma(b) - loggamma(a + b)


def prior_weight(mixture, m, lam, phi):
    return {"PoissonByExpectedCount": lam / m, "PoissonAllAlike": lam * phi}.get(mixture, lam)


def marginal(mixture, m, lam, w, phi):
    """The log density of a row whose total is w = phi y."""
    lam = prior_weight(mixture, m, lam, phi)
    a = lam * m
    if mixture == "Binomial":
        return log_beta(a + w, lam - a + phi - w) - log_beta(a, lam - a) - log_beta(w + 1, phi - w + 1) - log(phi + 1)
    if mixture == "Normal":
        return -log(2 * pi * (1 / phi + 1 / lam)) / 2 - (w / phi - m) ** 2 / (1 / phi + 1 / lam) / 2
    if mixture == "Gamma":
        return phi * log(phi) + (phi - 1) * log(w / phi) - log_beta(phi, lam + 1) + (lam + 1) * log(a) - (lam + phi + 1) * log(a + w)
    return loggamma(a + w) - loggamma(a) - loggamma(w + 1) + a * log(lam / (lam + phi)) + w * log(phi / (lam + phi))


def saturated(mixture, w, phi):
    def peak(k):
        return k * log(k) - k - loggamma(k + 1) if k else 0

    if mixture == "Binomial":
        return peak(w) + peak(phi - w) - peak(phi)
    return {"Normal": lambda: log(phi / (2 * pi)) / 2, "Gamma": lambda: peak(phi) + 2 * log(phi) - log(w)}.get(mixture, lambda: peak(w))()


MEANS = {
    "logit": lambda eta: 1 / (1 + exp(-eta)), "probit": ncdf, "cloglog": lambda eta: 1 - exp(-exp(eta)), "cauchit": lambda eta: atan(eta) / pi + 0.5,
    "log": exp, "identity": lambda eta: eta, "sqrt": lambda eta: eta * eta, "inverse": lambda eta: 1 / eta,
}


def derivative(f, point, *along):
    """Central differences in each of the given coordinates."""
    if not along:
        return f(*point)
    h = mpf(10) ** -16
    up, down = (derivative(f, [v + sign * h * (j == along[0]) for j, v in enumerate(point)], *along[1:]) for sign in (1, -1))
    return (up - down) / (2 * h)


def row_terms(mixture):
    """Rows of u, log lambda, total and precision; then the value, both slopes and minus the three second derivatives."""
    mean = MEANS[{"Binomial": "logit", "Normal": "identity"}.get(mixture, "log")]
    for t in (-12, -1, 2.25, 7, 20, 45):
        for phi in (2, 9, 130, 10**5, 10**9):
            u = random.choice((-14, -3, -0.5, 1, 4))
            y = mean(mpf(u) + random.gauss(0, 2) * min(1, float(exp(-t / 2)) + phi**-0.5))
            w = mpf(float(phi * y) if mixture in ("Normal", "Gamma") else round(phi * y))

            def f(u, t):
                return marginal(mixture, mean(u), exp(t), w, mpf(phi)) - saturated(mixture, w, mpf(phi))

            orders = ((), (0,), (1,), (0, 0), (0, 1), (1, 1))
            yield [u, t, float(w), phi] + [float(derivative(f, [mpf(u), mpf(t)], *along)) * (-1 if len(along) == 2 else 1) for along in orders]


def fit(mixture, link, beta, lam, phis):
    """Simulates units, and finds the maximum by Newton's method from the truth."""
    print(mixture, link, beta, lam, flush=True)
    xs, ws = [round(random.uniform(-1, 1), 3) for _ in phis], []
    for x, phi in zip(xs, phis):
        m = float(MEANS[link](mpf(beta[0] + beta[1] * x)))
        weight = prior_weight(mixture, m, lam, phi)
        if mixture == "Normal":
            ws.append(phi * round(random.gauss(m, (1 / lam + 1 / phi) ** 0.5), 4))
        elif mixture == "Gamma":
            ws.append(phi * round(random.gammavariate(phi, lam * m / random.gammavariate(lam + 1, 1) / phi), 4))
        else:
            mu = random.betavariate(lam * m, lam * (1 - m)) if mixture == "Binomial" else random.gammavariate(weight * m, 1 / weight)
            count = max(0, round(random.gauss(phi * mu, (phi * mu * (1 - mu if mixture == "Binomial" else 1)) ** 0.5)))
            ws.append(min(count, phi) if mixture == "Binomial" else count)
    rows = [(mpf(x), mpf(w), mpf(phi)) for x, w, phi in zip(xs, ws, phis)]

    def total(b0, b1, t):
        return sum(marginal(mixture, MEANS[link](b0 + b1 * x), exp(t), w, phi) for x, w, phi in rows)

    def slopes(f, point, *first):
        return [derivative(f, list(point), *first, j) for j in range(3)]

    point, step = matrix([*beta, log(lam)]), matrix([1])
    while max(abs(s) for s in step) > 1e-18:
        information = -matrix([slopes(total, point, i) for i in range(3)])
        step = lu_solve(information, matrix(slopes(total, point)))
        uphill = 1 if (step.T * information * step)[0] > 0 else -1
        point += uphill * step / max(1, 2 * max(abs(s) for s in step))
        assert point[2] < 30, (mixture, link, "has no finite maximum")
    covariance, means, variances = information**-1, [], []
    for x, w, phi in rows:
        def posterior(b0, b1, t):
            m = MEANS[link](b0 + b1 * x)
            weight = prior_weight(mixture, m, exp(t), phi)
            return (w + weight * m) / (phi + weight), phi + weight

        (mu, size), delta = posterior(*point), matrix(slopes(lambda *p: posterior(*p)[0], point))
        conditional = {"Binomial": mu * (1 - mu) / (size + 1), "Normal": 1 / size, "Gamma": mu * mu / (size - 1)}.get(mixture, mu / size)
        means.append(float(mu))
        variances.append(float(conditional + (delta.T * covariance * delta)[0]))
    scales = (1, 1, exp(point[2]))
    return {
        "mixture": mixture, "link": link, "x": xs, "totals": ws, "precisions": phis, "logLikelihood": float(total(*point)),
        "estimates": [float(point[0]), float(point[1]), float(scales[2])], "errors": [float(sqrt(covariance[j, j]) * scales[j]) for j in range(3)],
        "means": means, "variances": variances,
    }


MODEST, WIDE, HUGE = [5, 20, 60, 200] * 4, [2, 3, 10, 1000, 10**5, 10**7, 10**9, 10**9] * 2, [10**9] * 12
fits = {
    **{f"binomial, {link}": fit("Binomial", link, (-0.4, 0.7), 12, MODEST) for link in ("probit", "cloglog", "cauchit")},
    "binomial, log": fit("Binomial", "log", (-1.2, 0.4), 12, MODEST),
    "binomial, identity": fit("Binomial", "identity", (0.4, 0.2), 12, MODEST),
    "binomial, 2 to a billion trials": fit("Binomial", "logit", (-0.4, 0.7), 12, WIDE),
    "binomial, a billion trials, units far apart": fit("Binomial", "logit", (-0.4, 0.7), 1.5, HUGE),
    "binomial, a billion trials, units nearly alike": fit("Binomial", "logit", (-0.4, 0.7), 10**8, HUGE),
    "binomial, a billion trials, rare events": fit("Binomial", "logit", (-16, 0.7), 10**8, HUGE),
    "by exposure, identity": fit("PoissonByExposure", "identity", (2, 1), 3, MODEST),
    "by exposure, 2 to a billion": fit("PoissonByExposure", "log", (1, 0.5), 3, WIDE),
    "by expected count": fit("PoissonByExpectedCount", "log", (-1, 0.5), 4, MODEST),
    "by expected count, sqrt": fit("PoissonByExpectedCount", "sqrt", (2, 0.5), 4, MODEST),
    "by expected count, 2 to a billion": fit("PoissonByExpectedCount", "log", (1, 0.5), 4, WIDE),
    "all alike, a billion": fit("PoissonAllAlike", "log", (1, 0.5), 1e-8, HUGE),
    "normal, log": fit("Normal", "log", (1, 0.5), 4, MODEST),
    "gamma, inverse": fit("Gamma", "inverse", (2, 0.5), 8, MODEST),
    "gamma, 2 to a billion": fit("Gamma", "log", (2, 0.5), 8, WIDE),
}
terms = {mixture: list(row_terms(mixture)) for mixture in ("Binomial", "PoissonByExposure", "PoissonByExpectedCount", "PoissonAllAlike", "Normal", "Gamma")}


def lines(members):
    return ",\n".join(f"    {json.dumps(name)}: {json.dumps(value)}" for name, value in members.items())


Path(__file__).with_suffix(".json").write_text(f'{{\n  "terms": {{\n{lines(terms)}\n  }},\n  "fits": {{\n{lines(fits)}\n  }}\n}}\n')
