"""Writes separation.json: random small models, with what linear programs say of their separation. Needs SciPy.

Every model is put as a Poisson one with a cell for each count; a binomial or multinomial row gets a free level of its own.
The likelihood never falls along a direction that keeps the positive cells' predictors and raises no empty cell's.
"""
import json
from pathlib import Path

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import linprog
from scipy.special import xlogy

random = np.random.default_rng(1)


def vanishing_cells(design, counts, held=None):
    """The empty cells whose means such a direction can take to 0, perhaps with one coefficient held still."""
    empty, width = counts == 0, design.shape[1]
    slack = np.eye(len(counts))[:, empty]
    cells = np.hstack([design, slack])
    bounds = [(0, 0) if j == held else (None, None) for j in range(width)] + [(0, 1)] * empty.sum()
    gain = np.r_[np.zeros(width), -np.ones(empty.sum())]
    best = linprog(gain, cells[empty], np.zeros(empty.sum()), cells[~empty], np.zeros((~empty).sum()), bounds)
    return slack @ best.x[width:] > 0.5


def deviance(design, counts):
    eta = np.log(counts + 0.5)
    for _ in range(100):
        root = np.exp(eta / 2)
        eta = design @ np.linalg.lstsq(design * root[:, None], root * (eta - 1) + counts / root, rcond=1e-12)[0]
    mean = np.exp(eta)
    return round(2 * float(np.sum(xlogy(counts, counts / mean) - counts + mean)), 10)


def expectation(design, counts, names, is_log_linear):
    vanishing = vanishing_cells(design, counts)
    expect = {"separation": bool(vanishing.any()), "relativeTolerance": 1e-6}
    if vanishing.any():
        free = np.flatnonzero(np.linalg.norm(null_space(design[~vanishing])[: len(names)], axis=1) > 1e-8)
        needed = [j for j in free if vanishing_cells(design, counts, held=j).sum() < vanishing.sum()]
        expect["infinite"] = [names[j] for j in needed]
        expect["undetermined"] = [names[j] for j in free if j not in needed]
    if is_log_linear:
        expect["deviance"] = deviance(design[~vanishing], counts[~vanishing])
    return expect


def covariates():
    while True:
        rows = random.integers(8, 22)
        x, g = random.integers(-3, 4, rows), random.choice(list("abc"), rows)
        columns = {"(Intercept)": np.ones(rows), "x": x, "gb": g == "b", "gc": g == "c", "x:gb": x * (g == "b"), "x:gc": x * (g == "c")}
        terms, width = [("x + g", 4), ("x + g", 4), ("x * g", 6)][random.integers(3)]
        design = np.column_stack(list(columns.values())[:width])
        if np.linalg.matrix_rank(design) == width:
            return {"x": x.tolist(), "g": g.tolist()}, terms, list(columns)[:width], design


def make_case(number, family, link):
    columns, terms, names, design = covariates()
    rows, width = design.shape
    if family in ("poisson", "negative-binomial"):
        counts = random.poisson(np.exp(np.minimum(design @ random.normal(-0.5, 1, width), 3)))
        response, totals = "y", [counts.sum()]
        columns["y"] = counts.tolist()
    else:
        categories = ["u", "v", "w"][: 3 if family == "multinomial" else 2]
        odds = np.exp(design @ random.normal(0, 0.8, (width, len(categories))))
        table = random.multinomial(random.integers(1, 4), odds / odds.sum(axis=1, keepdims=True))
        columns.update(zip(categories, table.T.tolist()))
        response, totals = f"cbind({', '.join(categories)})", table.sum(axis=0)
        counts = table.T.ravel()
        design = np.hstack([np.kron(np.eye(len(categories))[:, 1:], design), np.tile(np.eye(rows), (len(categories), 1))])
        if family == "multinomial":
            names = [f"{category}:{name}" for category in categories[1:] for name in names]
    if min(totals) == 0:
        return make_case(number, family, link)
    is_log_linear = family != "negative-binomial" and link in ("logit", "log", "default")
    case = {"name": f"{family} {link} {number}", "formula": f"{response} ~ {terms}", "family": family, "link": link, "columns": columns}
    if family == "negative-binomial" and number % 2:
        case["k"] = 2
    return case | {"expect": expectation(design, counts, names, is_log_linear)}


kinds = [("binomial", "logit", 30), ("binomial", "probit", 10), ("binomial", "cloglog", 10), ("binomial", "cauchit", 6),
         ("poisson", "log", 24), ("negative-binomial", "log", 16), ("multinomial", "default", 24)]
cases = [json.dumps(make_case(number, family, link), separators=(",", ":")) for family, link, count in kinds for number in range(count)]
Path(__file__).with_name("separation.json").write_text("[\n" + ",\n".join(cases) + "\n]\n")
