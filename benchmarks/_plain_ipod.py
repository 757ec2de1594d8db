"""Option-iPoD as the paper writes it: a multiplier for each call, on a grid of asset values."""

import numpy as np
from scipy.optimize import minimize, minimize_scalar
from scipy.special import logsumexp

_POINTS = 3000


def default_probability(strikes: np.ndarray, payoffs: np.ndarray, highest: float) -> float:
    """`strikes` start with 0 for the share; `payoffs` are undiscounted, for a forward of 1."""
    found = {}

    def cross_entropy(barrier: float) -> float:
        # Strikes lie on the edges of cells, and the first cell is all of default.
        edges = np.union1d(np.linspace(0, highest - barrier, _POINTS), strikes)
        shares = np.append(0, (edges[1:] + edges[:-1]) / 2)
        log_prior = np.log(np.append(barrier, np.diff(edges)) / highest)
        calls = np.array([np.maximum(shares - strike, 0) for strike in strikes])
        misses = calls - payoffs[:, None]

        def masses(multipliers: np.ndarray) -> np.ndarray:
            logs = log_prior + multipliers @ misses
            return np.exp(logs - logsumexp(logs))

        dual = minimize(
            lambda multipliers: logsumexp(log_prior + multipliers @ misses),
            np.zeros(len(strikes)),
            jac=lambda multipliers: misses @ masses(multipliers),
            hess=lambda multipliers: np.cov(calls, aweights=masses(multipliers), ddof=0),
            method="trust-exact",
            options={"gtol": 1e-9},
        )
        found[barrier] = masses(dual.x)[0]
        return -dual.fun

    bounds = (1e-6, highest - 1.05 * strikes[-1])
    return found[minimize_scalar(cross_entropy, bounds=bounds, options={"xatol": 1e-3}).x]
