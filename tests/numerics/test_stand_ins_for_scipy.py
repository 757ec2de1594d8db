import numpy as np
import pytest
from scipy import signal, stats

from sysrisk_platform.numerics.smoothing import decayed_sums
from sysrisk_platform.numerics.var import inverse_wishart


@pytest.mark.parametrize("axis", [0, -1])
def test_decayed_sums_are_a_linear_filter(axis):
    values = np.random.default_rng(0).normal(size=(30, 4, 7))
    expected = signal.lfilter([1], [1, -0.9], values, axis)
    np.testing.assert_allclose(decayed_sums(values, 0.9, axis), expected, atol=1e-14)


def test_inverse_wishart_draws_have_its_moments():
    scale = np.array([[2, 0.5, 0], [0.5, 1, 0.1], [0, 0.1, 3]])
    draws, law = inverse_wishart(20, scale, 40_000, np.random.default_rng(0)), stats.invwishart
    np.testing.assert_allclose(draws.mean(axis=0), law(20, scale).mean(), atol=0.002)
    np.testing.assert_allclose(draws.var(axis=0), law(20, scale).var(), rtol=0.1)
