"""What a message may tell its own user, and must not tell the readers of a page.

Ids, and cells of columns that nobody asked for, go into a message only in one of the two forms
here. They travel as plain text, so they can be taken out after a kernel has passed them on.
"""

import re
from collections.abc import Sequence

from .phrases import comma_list, quoted

# All that follows this in a message rests on a guess at which cells are headers, or are meant.
GUESSED = "Going by the rest of the file:"
_PRIVATE = re.compile(rf" \[in the file: [^]]*]?|\s*{GUESSED}.*", re.DOTALL)


def privately(cells: Sequence[object], most: int = 10) -> str:
    """Some cells, to follow words that are complete without them.

    >>> text = f"Rows 2 and 5 have one id{privately(['P[7]'])}."
    >>> without_private(text), "P[7" in text
    ('Rows 2 and 5 have one id.', True)
    """
    listed = comma_list(list(map(quoted, cells)), most).replace("]", r"\x5d")
    return f" [in the file: {listed}]"


def without_private(text: str) -> str:
    return _PRIVATE.sub("", text)
