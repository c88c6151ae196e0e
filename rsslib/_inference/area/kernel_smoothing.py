"""The kernel-smoothed estimate of Yin et al. (2016) and its variance."""

from functools import cache

import numpy as np
from scipy.special import ndtr

from ..._checks import Floats
from ..._sampling.design import Design, is_stratified, rank_slices
from ..._sampling.sample import RankedSetSample, words_among
from ..variance import exact_variance
from .components import Batch
from .fit import NotApplicable

PAIRS_PER_BLOCK = 2**16
REACH, STEPS = 40, 2048  # of the table of Φ: its ends, and its entries to a unit


def require_balance(controls: Design, cases: Design) -> None:
    for group, design in (("controls", controls), ("cases", cases)):
        if is_stratified(design):
            raise NotApplicable(
                "kernel",
                f"is defined only for ranked sets and simple random samples, but the {group} "
                "are stratified",
                "use 'el', 'wald' or 'small-sample'",
            )
        if 1 in design.counts:
            raise NotApplicable(
                "kernel",
                f"needs at least 2 measurements of each rank, but the {group} "
                f"have {list(design.counts)}",
                "use 'small-sample'",
            )
        if not design.is_balanced:
            raise NotApplicable(
                "kernel",
                f"needs a balanced design, but the {group} are unbalanced, "
                f"with {list(design.counts)} per rank",
                "use 'el', 'wald' or 'small-sample'",
            )


def require_distances(controls: RankedSetSample, cases: RankedSetSample) -> None:
    for group, sample in (("controls", controls), ("cases", cases)):
        if words := words_among(sample):
            raise NotApplicable(
                "kernel",
                f"needs numbers, but the {group} hold {words[0]!r}, which has only an order",
                "use 'el', 'wald' or 'small-sample'",
            )


def kernel_estimate(batch: Batch) -> tuple[Floats, Floats]:
    """Each sample's estimate and variance. With no bandwidth: the plain estimate, and 0."""
    controls, cases = batch.controls.design, batch.cases.design
    require_balance(controls, cases)
    x, y = batch.controls.values.astype(np.float64), batch.cases.values.astype(np.float64)
    for group, values in (("controls", x), ("cases", y)):
        if not np.isfinite(values).all():
            raise NotApplicable("kernel", f"needs finite values, but the {group} hold ±inf")

    # A power of two rescales exactly, and keeps squares of tiny or huge values in range.
    _, exponent = np.frexp(np.maximum(np.abs(x).max(axis=1), np.abs(y).max(axis=1)))
    x, y = np.ldexp(x, -exponent[:, None]), np.ldexp(y, -exponent[:, None])
    bandwidth = np.hypot(_bandwidth(x), _bandwidth(y))
    smooth = bandwidth > 0
    bandwidth[~smooth] = 1

    estimate, variance = np.empty(len(x)), np.empty(len(x))
    samples_per_block = max(1, PAIRS_PER_BLOCK // (controls.size * cases.size))
    for start in range(0, len(x), samples_per_block):
        rows = slice(start, start + samples_per_block)
        d, e = _rank_means(x[rows], controls, y[rows], cases, bandwidth[rows])
        estimate[rows] = d.mean(axis=(0, 2))
        variance[rows] = exact_variance(d).sum(axis=1) / (cases.set_size**2 * controls.size)
        variance[rows] += exact_variance(e).sum(axis=1) / (controls.set_size**2 * cases.size)
    return np.where(smooth, estimate, batch.estimate), np.where(smooth, variance, 0)


def _bandwidth(values: Floats) -> Floats:
    """Silverman's rule of thumb."""
    lower, upper = np.quantile(np.sort(values, axis=1), [0.25, 0.75], axis=1)
    spread = np.minimum(values.std(axis=1, ddof=1), (upper - lower) / 1.34)
    return 0.9 * spread * values.shape[1] ** -0.2


def _rank_means(
    x: Floats,
    controls: Design,
    y: Floats,
    cases: Design,
    bandwidth: Floats,
) -> tuple[Floats, Floats]:
    """D[control, sample, case rank] and E[case, sample, control rank]: means of the kernel."""
    samples = len(x)
    d = np.empty((controls.size, samples, cases.set_size))
    e = np.zeros((cases.size, samples, controls.set_size))
    controls_per_block = max(1, PAIRS_PER_BLOCK // y.size)
    for rank, columns in enumerate(rank_slices(controls)):
        for start in range(columns.start, columns.stop, controls_per_block):
            block = slice(start, min(start + controls_per_block, columns.stop))
            pairs = y - x.T[block, :, None]
            pairs /= bandwidth[:, None]
            pairs = _normal_cdf(pairs)
            d[block] = np.einsum("...k->...", pairs.reshape(len(pairs), samples, d.shape[2], -1))
            e[:, :, rank] += pairs.sum(axis=0).T
    return d / cases.counts[0], e / controls.counts[0]


@cache
def _table() -> tuple[Floats, Floats, Floats]:
    """Φ, and the next two coefficients of its Taylor series in one step."""
    z = np.arange(-REACH * STEPS, REACH * STEPS + 1) / STEPS
    slope = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) / STEPS
    return ndtr(z), slope, -z * slope / 2 / STEPS


def _normal_cdf(z: Floats) -> Floats:
    """Φ to twelve decimals, several times as fast as SciPy's. This overwrites `z`."""
    level, slope, bend = _table()
    np.clip(z, -REACH, REACH, out=z)
    z *= STEPS
    nearest = (z + (REACH * STEPS + 0.5)).astype(np.intp)
    z -= nearest - REACH * STEPS
    found = bend.take(nearest, mode="clip")
    found *= z
    found += slope.take(nearest, mode="clip")
    found *= z
    found += level.take(nearest, mode="clip")
    return found
