"""What the Python peers share. Each prints its seconds, then its estimates, on one line."""
import sys
import time

import numpy as np
import pandas as pd


def read_data():
    with open(sys.argv[1], "rb") as file:
        names = file.readline().decode().split()
        return pd.DataFrame(np.fromfile(file).reshape(len(names), -1).T, columns=names)


def best_of_three(job):
    def seconds():
        start = time.perf_counter()
        job()
        return time.perf_counter() - start

    job()
    return min(seconds() for _ in range(3))


def report_glum(family, x, y, offset=None):
    from glum import GeneralizedLinearRegressor

    def fit(**options):
        return GeneralizedLinearRegressor(family=family, alpha=0, drop_first=True, **options).fit(x, y, offset=offset)

    # Timed at its default tolerance and without standard errors; compared at a tight one.
    exact = fit(gradient_tol=1e-10)
    print(best_of_three(fit), exact.intercept_, *exact.coef_)
