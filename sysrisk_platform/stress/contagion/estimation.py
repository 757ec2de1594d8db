"""Matrices of exposures that meet each bank's interbank totals."""

import numpy as np
from numpy.typing import ArrayLike

from sysrisk_platform.core.arrays import Floats
from sysrisk_platform.core.errors import InputError

_ROUNDING = 1e-12


def max_entropy_matrix(assets: ArrayLike, liabilities: ArrayLike) -> Floats:
    """The most even matrix (n, n) with these row and column sums (n,) and a zero diagonal.

    It is the limit of scaling rows and columns in turn (RAS), found without iterating:
    x[i, j] = (a[i] + d[i])(l[j] + d[j]) / K, where d is the diagonal that the same formula
    would give, and K = sum(a) + sum(d). Raises InputError if no matrix meets the totals.
    """
    lent, owed, total = _shares(assets, liabilities)
    if total == 0:
        return np.zeros((len(lent), len(lent)))
    # Each d solves a quadratic in K. Only the hub can take the larger root, so search over its d.
    hub = int(np.argmax(np.sqrt(lent) + np.sqrt(owed)))
    hub_product = max(lent[hub] * owed[hub], 1e-40)
    room = max(1 - lent[hub] - owed[hub], 1e-15)
    others = np.arange(len(lent)) != hub

    def others_diagonal(own: float) -> tuple[Floats, float]:
        scale = lent[hub] + owed[hub] + own + hub_product / own
        product, rest = (lent * owed)[others], scale - lent[others] - owed[others]
        root = np.sqrt(np.maximum(rest**2 - 4 * product, 0))
        return 2 * product / np.maximum(rest + root, 1e-300), scale

    def excess(log_own: float) -> float:
        own = np.exp(log_own)
        return room + others_diagonal(own)[0].sum() - hub_product / own

    # Halving takes a millisecond, and importing scipy.optimize would cost every new week 0.2 s.
    low, high = -120.0, 60.0
    while high - low > 2e-14:
        middle = (low + high) / 2
        low, high = (middle, high) if excess(middle) < 0 else (low, middle)
    diagonal = np.full(len(lent), np.exp((low + high) / 2))
    diagonal[others], scale = others_diagonal(diagonal[hub])
    matrix = np.outer(lent + diagonal, owed + diagonal) * (total / scale)
    np.fill_diagonal(matrix, 0)
    matrix[lent == 0], matrix[:, owed == 0] = 0, 0
    return matrix


def sparse_matrix(assets: ArrayLike, liabilities: ArrayLike) -> Floats:
    """A matrix (n, n) with these row and column sums (n,), a zero diagonal and at most 2n links.

    The bank with most left to lend lends to the one with most left to borrow, as much as leaves
    the rest solvable. Raises InputError if no matrix meets the totals.
    """
    lent, owed, total = _shares(assets, liabilities)
    matrix = np.zeros((len(lent), len(lent)))
    while lent.max(initial=0) > 0 and owed.max() > 0:
        room = lent.sum() - lent - owed
        hub = int(np.argmin(room))
        if room[hub] <= _ROUNDING * lent.sum():
            # All that is left must pass through this bank.
            matrix[hub] += owed
            matrix[:, hub] += lent
            matrix[hub, hub] = 0
            break
        lender = int(np.argmax(lent))
        borrower = int(np.argmax(np.where(np.arange(len(owed)) == lender, -1, owed)))
        room[[lender, borrower]] = np.inf
        amount = min(lent[lender], owed[borrower], room.min())
        if amount <= 0 or lent.sum() < _ROUNDING:
            break
        matrix[lender, borrower] += amount
        lent[lender] -= amount
        owed[borrower] -= amount
    return matrix * total


def with_outside(assets: Floats, liabilities: Floats) -> tuple[Floats, Floats]:
    """The totals with one more bank, which does the least business that makes them solvable."""
    total = max(assets.sum(), liabilities.sum(), (assets + liabilities).max(initial=0))
    gaps = [total - side.sum() for side in (assets, liabilities)]
    lent, owed = (gap if gap > _ROUNDING * total else 0.0 for gap in gaps)
    return np.append(assets, lent), np.append(liabilities, owed)


def _shares(assets: ArrayLike, liabilities: ArrayLike) -> tuple[Floats, Floats, float]:
    lent, owed = np.array(assets, float), np.array(liabilities, float)
    if lent.ndim != 1 or lent.shape != owed.shape:
        raise InputError("Give one interbank asset and one liability figure for each bank.")
    bad = np.flatnonzero(~(np.isfinite(lent + owed) & (lent >= 0) & (owed >= 0)))
    if len(bad):
        raise InputError(f"The totals in position {bad[0]} are negative or missing. Mend them.")
    total = float(max(lent.sum(), owed.sum()))
    if total == 0:
        return lent, owed, total
    if abs(lent.sum() - owed.sum()) > 1e-9 * total or (lent + owed).max() > total * (1 + 1e-9):
        raise InputError(
            "No matrix meets these totals: they differ in sum, or a bank would lend to itself. "
            "Network.from_totals gives the difference to banks outside the system."
        )
    return lent / lent.sum(), owed / owed.sum(), total
