"""Writes series.csv: log(y f(y)) at a mean of y with its derivatives, from the Poisson sum of gamma densities in 60 digits."""
from mpmath import mp, mpf, exp, log, loggamma, sqrt, floor, nstr

mp.dps = 60


def series(v, theta, counts, stride):
    shape = exp(-theta)
    claims = exp(v) * (1 + shape) / shape
    terms = (j * log(claims) - claims - loggamma(j + 1) + j * shape * log(claims * shape) - claims * shape - loggamma(j * shape) for j in counts)
    return log(stride * sum(map(exp, terms)))


with open("series.csv", "w") as out:
    print("theta,v,value,dv,dtheta,dvv,dvtheta,dthetatheta", file=out)
    for theta in [-9.25, -6.875, -2.25, 0, 1.5, 6.875, 16, 25]:
        for claims in [1e-6, 0.03, 1.46, 7.3, 99.4, 101.7, 2345.6, 7e3, 4e4, 1.5e5, 2.1e5, 1e12]:
            v = mpf(round(float(log(claims / (1 + exp(theta)))) * 2**20)) / 2**20
            centre, spread = floor(exp(v) * (1 + exp(theta))), sqrt(claims / (1 + exp(-theta)))
            stride, h = max(1, floor(spread / 4)), mpf(10) ** -16
            counts = [centre + k * stride for k in range(-110, 111) if centre + k * stride >= 1]
            f = {(i, k): series(v + i * h, theta + k * h, counts, stride) for i, k in [(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1)]}
            vv, tt, both = [(f[i, k] - 2 * f[0, 0] + f[-i, -k]) / h**2 for i, k in [(1, 0), (0, 1), (1, 1)]]
            row = [theta, v, f[0, 0], (f[1, 0] - f[-1, 0]) / 2 / h, (f[0, 1] - f[0, -1]) / 2 / h, vv, (both - vv - tt) / 2, tt]
            print(",".join(nstr(mpf(x), 17) for x in row), file=out)
