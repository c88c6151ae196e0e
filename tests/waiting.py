"""Tests wait for a thing to happen, and never for a length of time."""

import time

import pytest


def wait_for(condition, failure="it never happened", seconds=180):
    """The first true value of `condition()`. The limit only ends a test that has already failed."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            pytest.fail(failure)
        time.sleep(0.05)
    return value
