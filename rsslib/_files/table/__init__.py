"""The second stage of reading: from a grid to named columns."""
