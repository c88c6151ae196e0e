"""Tables that come with named columns, as pandas DataFrames: those in memory and statisticians'."""

import codecs
import re
import sys
from collections.abc import Hashable
from io import BytesIO
from typing import Any, NamedTuple

import numpy as np

from ..._checks import Integers
from ..._text.spelling import option
from ..column import Column
from .detection import STATISTICAL, Unreadable, explaining_failure

# pyreadstat decodes with iconv, which has other names for some of Python's encodings.
_ICONV_NAMES = {"utf-8-sig": "utf-8", "mac-roman": "macintosh", "shift_jis": "sjis"}
_ENCODING_ERROR = "character set|requested encoding"  # ReadStat has one class for all its errors


class Frame(NamedTuple):
    data: Any
    labels: dict[str, dict[Any, str]]  # a column's words for its codes
    rows: Integers  # what messages call them; never the index, which may hold ids


def is_frame(source: Any) -> bool:
    return hasattr(type(source), "columns")


def from_memory(source: Any) -> Frame:
    pandas = sys.modules.get("pandas")
    data = source if pandas and isinstance(source, pandas.DataFrame) else _as_pandas(source)
    if all(column.hasnans for _, column in data.items()):  # or else no row can be empty
        rows = np.flatnonzero(data.notna().any(axis=1))
        return Frame(data.iloc[rows], {}, rows)
    return Frame(data, {}, np.arange(len(data)))


def _as_pandas(source: Any) -> Any:
    import narwhals as nw
    import pandas as pd

    try:
        table = nw.from_native(source).lazy().collect()
    except Exception as error:  # each library has its own
        raise ValueError(
            f"this {type(source).__name__} cannot be read ({error}); "
            "give a pandas, polars or Arrow table"
        ) from error

    # Through lists, since polars needs pyarrow to make a DataFrame itself.
    def converted(column: Any) -> Any:
        if levels := _declared_order(column):
            return pd.Categorical(column.to_list(), levels, ordered=True)
        if column.dtype == nw.Categorical:
            return pd.Categorical(column.to_list())
        return pd.Series(
            column.to_list(), dtype="float32" if column.dtype == nw.Float32 else object
        )

    return pd.DataFrame({column.name: converted(column) for column in table.iter_columns()})


def _declared_order(column: Any) -> list[Any]:
    """Of a polars Enum or an ordered Arrow dictionary.

    narwhals's own list of categories is in the order in which they first appear.
    """
    native = column.to_native()
    if column.implementation.is_pyarrow() and getattr(native.type, "ordered", False):
        return native.combine_chunks().dictionary.to_pylist()
    return list(getattr(column.dtype, "categories", ()))


def from_statistical(content: bytes, kind: str, encoding: str | None, most_rows: int) -> Frame:
    """Values that the file declares missing come as missing."""
    import pyreadstat

    read = getattr(pyreadstat, f"read_{kind}")
    options = {"encoding": _iconv_name(encoding)} if encoding and kind != "por" else {}
    with explaining_failure(f"a file of {STATISTICAL[kind]}", pyreadstat.ReadstatError):
        try:
            data, about = read(BytesIO(content), row_limit=most_rows, **options)
        except (pyreadstat.ReadstatError, UnicodeDecodeError) as error:
            if isinstance(error, UnicodeDecodeError) or re.search(_ENCODING_ERROR, str(error)):
                raise Unreadable(
                    f"its text cannot be read as {encoding or 'the encoding that it declares'}; "
                    f"name the right one, as in {option('encoding', 'cp1252')}"
                ) from error
            raise
    singles = [name for name, stored in about.readstat_variable_types.items() if stored == "float"]
    data = data.astype({name: "float32" for name in singles if data[name].dtype == float})
    return Frame(data, about.variable_value_labels, np.arange(len(data)) + 1)


def _iconv_name(encoding: str) -> str:
    try:
        name = codecs.lookup(encoding).name
    except LookupError:
        return encoding  # iconv may know it all the same
    return _ICONV_NAMES.get(name, name.replace("iso8859", "iso-8859").replace("_", "-")).upper()


def as_column(series: Any) -> Column:
    import pandas as pd

    if str(series.dtype).lower().startswith("float32"):
        # Stata's usual type. Widened as it is, 4.1 would fall below a cut-off of 4.1.
        return Column(series.to_numpy("float32", na_value=np.nan).astype(str).astype(float))
    if series.dtype.kind == "f" or (series.dtype.kind in "iu" and not series.hasnans):
        return Column(np.asarray(series, getattr(series.dtype, "numpy_dtype", None)))
    if pd.api.types.infer_dtype(series) in ("string", "categorical"):
        return Column(series)
    found = series.astype(object).where(series.notna(), None).tolist()
    return Column([cell if isinstance(cell, Hashable) else str(cell) for cell in found])
