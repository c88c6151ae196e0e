"""Newton's method for the equations of `likelihood`. This is tuning; it adds no statistics."""

import numpy as np

from ..._checks import Floats

NEWTON_STEPS = 25
# A root is accepted at this residual. The Newton step taken from there about squares it.
RESIDUAL = 1e-6
# An end shown to lie this close to the edge of the range is not looked for more closely.
EDGE = 1e-14
MULTIPLIER_STEPS = 200


def standardised(g: Floats) -> Floats:
    """ℓ ignores the sign and scale of g. This choice puts λ in [0, 1), however close the edge."""
    g = g * np.where(g.sum(axis=0) < 0, -1.0, 1.0)
    return g / np.maximum(-g.min(axis=0), 1e-300)


def multiplier(g: Floats) -> Floats:
    """Solve Σ g / (1 + λ g) = 0 by Newton's method, kept inside a shrinking bracket."""
    roots = np.empty(g.shape[1])
    active = np.arange(g.shape[1])
    low, high = -1 / g.max(axis=0), np.ones(active.size)
    lam = high / 2
    for _ in range(MULTIPLIER_STEPS):
        terms = g / (1 + lam * g)
        score = terms.sum(axis=0)
        step = score / _column_dot(terms, terms)
        low, high = np.where(score > 0, lam, low), np.where(score > 0, high, lam)
        roots[active] = lam
        # score × step is the distance from here to ℓ.
        going = (score * step > 1e-20) & (high - low > 1e-15 * np.abs(lam))
        if not going.any():
            return roots
        lam = np.where((low < lam + step) & (lam + step < high), lam + step, (low + high) / 2)
        active, lam, low, high = active[going], lam[going], low[going], high[going]
        g = g.compress(going, axis=1)
    raise ArithmeticError("the Lagrange multiplier did not converge")


def newton_end(u: Floats, w: Floats, estimate: Floats, critical: Floats) -> Floats:
    """The lower end, by solving for λ and δ together. NaN where the residuals stay large."""
    ends = np.full(estimate.shape, np.nan)
    active = np.arange(estimate.size)
    weights, total = w[:, 0], w.sum()
    is_even = bool((weights == weights[0]).all())  # then half the passes over u can be spared
    unit = weights[0] if is_even else 1

    # Start from the Wald end, pulled in so that it cannot pass the edge.
    g = u - estimate
    spread = np.einsum("i,ij,ij->j", weights**2, g, g)
    delta = np.maximum(estimate * np.exp(-np.sqrt(critical * spread) / estimate), EDGE)
    # This λ is exact when the weights are equal and u takes two values.
    shift = estimate * (estimate - delta)
    lam = shift / (delta * (spread + (weights**2).sum() * shift))
    tilt, half, allowed = np.empty_like(g), critical / 2, RESIDUAL * np.minimum(critical, 1)
    for _ in range(NEWTON_STEPS):
        np.subtract(u, delta, out=g)
        if not is_even:
            g *= w
        pole = 1 / (unit * delta) if is_even else -1 / g.min(axis=0)
        lam = np.minimum(lam, pole * (1 - 1 / len(u)))  # no probability exceeds 1
        np.multiply(lam * unit, g, out=tilt)
        tilt += 1
        g /= tilt
        score, curvature = unit * g.sum(axis=0), unit**2 * _column_dot(g, g)
        excess = _sum_of_logs(tilt) - half
        # The slopes in δ need Σ w / tilt and Σ w / tilt², and 1 / tilt is 1 − λ g / tilt.
        first = unit * score if is_even else np.einsum("i,ij->j", weights, g)
        second = unit * curvature if is_even else np.einsum("i,ij,ij->j", weights, g, g)
        excess_slope = lam * (total - lam * first)
        score_slope = total - lam * (2 * first - lam * second)

        lam_step = score / curvature
        delta_step = (excess + score * lam_step) / (excess_slope + score_slope * lam_step)
        solved = (np.abs(excess) < allowed) | ((delta == EDGE) & (excess < 0))
        solved &= score * lam_step < RESIDUAL * allowed

        # Near the edge ℓ is linear in log δ and λδ settles down, so the step is taken in those.
        moved = np.maximum(delta * np.exp(delta_step / delta), EDGE)
        moved = np.minimum(moved, (delta + estimate) / 2)
        delta_step = delta * np.log(moved / delta)
        lam_step -= score_slope * delta_step / curvature
        product = np.maximum(lam * (delta + delta_step) + delta * lam_step, lam * delta / 4)
        lam, delta = product / moved, moved
        if solved.any():
            ends[active[solved]] = delta[solved]
            going = np.flatnonzero(~solved)
            if not going.size:
                break
            active, lam, delta, estimate = active[going], lam[going], delta[going], estimate[going]
            half, allowed, u = half[going], allowed[going], u.take(going, axis=1)
            g, tilt = np.empty((2, *u.shape))
    return ends


def _sum_of_logs(factors: Floats) -> Floats:
    """Down each column. Logarithms are slow, and 16 factors below 1 / EDGE cannot overflow."""
    whole = len(factors) // 16 * 16
    blocks = factors[:whole].reshape(16, whole // 16, factors.shape[1]).prod(axis=0)
    return np.log(blocks).sum(axis=0) + np.log(factors[whole:].prod(axis=0))


def _column_dot(a: Floats, b: Floats) -> Floats:
    # Not BLAS, whose rounding may depend on the number of threads.
    return np.einsum("ij,ij->j", a, b)
