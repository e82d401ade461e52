"""Prints the seconds that a peer takes, and its RMSE or nan.

Usage: pandas CSV | spectral CSV | cascade CSV TEST_CSV | (pass | predict) CSV STARS NX,NY,NZ

The numpy reference's pass and predictions are timed on the first STARS of the catalog, and scaled to a million.
"""

import math
import sys
import time
from collections.abc import Callable

import pandas as pd

LENGTH_SCALE, VARIANCE = 40.0, 1e-9


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def reference_seconds(task: str, path: str, stars: int, points: list[int]) -> float:
    import gp

    table = pd.read_csv(path, nrows=stars)
    x, y, sigma = table[["x", "y", "z"]].to_numpy(), table.extinction.to_numpy(), table.extinction_error.to_numpy()
    features = gp.Features("SquaredExponential", LENGTH_SCALE, gp.grid([-250, -250, -50], [250, 250, 50], points))
    if task == "pass":
        return seconds(lambda: features.statistics(x, y, sigma))
    block = 4096  # as in its pass; all at once would take gigabytes, and longer
    posterior = gp.Posterior(features, features.statistics(x[:block], y[:block], sigma[:block]), VARIANCE)
    return seconds(lambda: [posterior.extinction(x[i:i + block]) for i in range(0, stars, block)])


def spectral_seconds(path: str) -> float:
    import spectral
    import summary

    table = pd.read_csv(path)
    stars = summary.Summary([-250, -250, -50], [250, 250, 50], (80, 80, 16), cubic=False)
    stars.add(table[["x", "y", "z"]].to_numpy(), table.extinction.to_numpy(), table.extinction_error.to_numpy())
    solver = spectral.Solver(stars.assemble(), (80, 80, 24), pad=50)
    return seconds(lambda: solver.solve("Matern52", LENGTH_SCALE, VARIANCE))


def cascade_cost(path: str, test_path: str) -> tuple[float, float]:
    import cascade
    import numpy as np

    table, test, corner = pd.read_csv(path), pd.read_csv(test_path), np.array([400.0, 400.0, 200.0])
    fit = cascade.Fit(table[["x", "y", "z"]].to_numpy(), table.extinction.to_numpy(), table.extinction_error.to_numpy())
    taken = seconds(lambda: list(fit.refine(-corner, corner, [12, 24, 48])))
    (extinctions, _), _ = fit.predict(test[["x", "y", "z"]].to_numpy())
    return taken, math.sqrt(((extinctions - test.true_extinction) ** 2).mean())


def cost(task: str, path: str, *more: str) -> tuple[float, float]:
    if task == "cascade":
        return cascade_cost(path, more[0])
    if task == "pandas":
        return seconds(lambda: pd.read_csv(path)), math.nan
    if task == "spectral":
        return spectral_seconds(path), math.nan
    stars, points = int(more[0]), [int(n) for n in more[1].split(",")]
    return reference_seconds(task, path, stars, points) * 1e6 / stars, math.nan


if __name__ == "__main__":
    print(*cost(*sys.argv[1:]))
