"""Argument checks whose messages name the argument and what it may be."""

import math
from collections.abc import Callable, Collection, Iterable
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.intp]
Booleans: TypeAlias = NDArray[np.bool_]
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None

EXACT_INTEGERS = 2**53
_TRUTHS = dict.fromkeys(("true", "yes", "on", "1"), True)
_TRUTHS |= dict.fromkeys(("false", "no", "off", "0", ""), False)


def choice(name: str, value: object, valid: Collection[str]) -> str:
    if not isinstance(value, str) or value not in valid:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, valid))}; got {value!r}")
    return value


def truth(name: str, value: object) -> bool:
    """A yes-or-no option. papermill sends ``-p name false`` as text, which Python takes as true."""
    if value is None:
        return False
    if isinstance(value, Real | np.bool_) and value in (0, 1):
        return bool(value)
    word = value.strip().casefold() if isinstance(value, str) else repr(value)
    if word not in _TRUTHS:
        raise ValueError(f"{name} must be true or false; got {value!r}")
    return _TRUTHS[word]


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def whole_number(name: str, value: Any, minimum: int = 1) -> int:
    if not _is_number(value) or value != int(value) or value < minimum:
        raise ValueError(f"{name} must be a whole number, at least {minimum}; got {value!r}")
    return int(value)


def between(name: str, value: Any, low: float, high: float, *, ends: bool = False) -> float:
    """Return `value` as a float if it lies between the limits, which count only with `ends`."""
    if _is_number(value) and (low <= value <= high if ends else low < value < high):
        return float(value)
    if high == math.inf:
        allowed = f"of at least {low:g}" if ends else f"above {low:g}"
    else:
        allowed = f"from {low:g} to {high:g}" if ends else f"strictly between {low:g} and {high:g}"
    raise ValueError(f"{name} must be a number {allowed}; got {value!r}")


def one_or_more(given: object) -> list[Any]:
    """An argument that takes one value or several, as a list."""
    if isinstance(given, np.ndarray):
        given = given.tolist()
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def generator(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(
            f"rng must be a whole number from 0 up, a NumPy Generator or None; got {rng!r}"
        ) from None


def pair_from(who: str, call: Callable[[], Any], shape: tuple[int, ...], wanted: str) -> Floats:
    """The two arrays of one `shape` that a user's function must return. `wanted` says so."""
    try:
        returned = call()
    except Exception as error:  # a worker's traceback would not say whose it was
        raise ValueError(f"{who} raised {type(error).__name__}: {error}") from error
    try:
        pair = np.array(returned, dtype=np.float64)
        got = "None" if returned is None else f"shape {pair.shape}"
    except (TypeError, ValueError):
        pair, got = np.empty(0), f"a {type(returned).__name__} that is no such pair"
    if pair.shape != (2, *shape):
        raise ValueError(f"{who} must {wanted}; it returned {got}")
    return pair


def numbers(name: str, values: ArrayLike) -> NDArray[Any]:
    """Copy `values` into a flat float64 array, refusing anything missing or not a number.

    Numbers that float64 would round, such as integers past 2**53, stay Python objects,
    so that the conversion never makes a tie.
    """
    if np.ma.is_masked(values):
        raise ValueError(f"{name}: some values are masked; remove those rows first")
    # NumPy would turn a list's numbers into text, or round its long integers, to find one dtype.
    array = np.asarray(values) if hasattr(values, "dtype") else np.array(values, dtype=object)
    if array.ndim != 1:
        raise ValueError(f"{name} must be a flat sequence of numbers; got shape {array.shape}")
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    if array.dtype.kind in "mM":
        raise ValueError(f"{name} holds dates or durations; convert them to numbers first")
    if array.dtype.kind not in "biuf":
        array = _python_numbers(name, array.tolist())
    try:
        floats = array.astype(np.float64)
    except OverflowError:
        raise ValueError(f"{name} holds a number too large for floating point") from None
    missing = np.flatnonzero(np.isnan(floats))
    if missing.size:
        raise ValueError(
            f"{name} has {missing.size} missing (NaN), the first at position {missing[0]}"
        )
    if array.dtype.kind in "iu" and np.abs(floats).max() >= EXACT_INTEGERS:
        array = array.astype(object)
    return floats if array.dtype == np.float64 or (array == floats).all() else array.astype(object)


def _python_numbers(name: str, items: list[Any]) -> NDArray[Any]:
    kinds = set(map(type, items))
    if kinds <= {float, np.float64}:
        return np.array(items)
    for kind in kinds:
        if not issubclass(kind, Real | Decimal | np.bool_):
            position = next(i for i, item in enumerate(items) if type(item) is kind)
            raise ValueError(
                f"{name} holds {items[position]!r} at position {position}, which is not a number"
            )
    return np.array([int(x) if isinstance(x, Integral | np.bool_) else x for x in items], object)
