"""The first stage of reading: from bytes to a grid of cells, or to a DataFrame."""
