"""For tests of what only some systems can hold."""

from contextlib import contextmanager

import pytest


@contextmanager
def skipped_without(feature):
    try:
        yield
    except OSError as error:
        pytest.skip(f"needs {feature}, which this system refuses: {error.strerror}")
