"""Read lead times from a record of orders and deliveries, without guessing."""

import os
from collections.abc import Mapping
from typing import IO, TYPE_CHECKING, Literal, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from asrs.records._advice import RecordError
from asrs.records._frames import as_frame
from asrs.records._orders import Record

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["lead_times", "read"]

_Source: TypeAlias = "str | os.PathLike[str] | IO[str] | IO[bytes] | DataFrame"


def lead_times(
    path: _Source,
    *,
    ordered: str = "ordered",
    delivered: str = "delivered",
    leave_out: Mapping[str, object] | None = None,
    date_order: Literal["DMY", "MDY", "YMD"] | None = None,
    date_format: str | None = None,
    encoding: str | None = None,
    whole_days: bool = False,
    summary: bool = False,
) -> NDArray[np.float64]:
    """Return the hours from order to delivery, for each row of a record in turn.

    Title rows, blank rows, capitals and stray spaces do not matter. Two dates with no
    time of day are whole days apart. Changes of the clocks count only if the times
    carry offsets, such as +01:00. If any row is open or doubtful, a ValueError counts
    such rows by cause and names their lines; `read` lets you choose among them. A
    lead time of a year or more brings a warning.

    Args:
        path: A CSV file or an .xlsx workbook, by name or open; or a pandas DataFrame.
            The limit is 100,000 orders and 20 MB, once unpacked.
        ordered: The heading of the column that says when each order was placed.
        delivered: The heading of the column that says when it arrived.
        leave_out: Rows to skip, such as ``{"status": "cancelled"}``; a column may have
            a list of entries. Any other row is refused if an entry begins or ends with
            a usual word for "cancelled", in one of a dozen languages; ``{}`` counts
            such rows. A code, "void", or a column of yes and no is not noticed.
        date_order: How to read 03/04/25. It is asked for if the hours depend on it,
            and the record's evidence is slight or conflicting.
        date_format: A format for ``datetime.strptime``, if the spelling is unusual.
        encoding: Needed only if the text is in none of UTF-8, UTF-16, Windows-1252
            and Shift-JIS.
        whole_days: Ignore the times of day. The result is still in hours.
        summary: Print the commonest entries of the other columns, to show whether the
            record pools several suppliers, items or kinds of order.

    >>> from io import StringIO
    >>> lead_times(StringIO("Ordered;Delivered\\n21.03.2025 09:00;22.03.2025 10:30"))
    array([25.5])
    """
    record = Record(path, ordered, delivered, leave_out, encoding)
    record.time(date_order, date_format, whole_days)
    if any(order.problem for order in record.wanted):
        raise RecordError(record.refusal())
    if summary:
        print(record.summary())
    return np.array([order.hours for order in record.wanted])


def read(
    path: _Source,
    *,
    ordered: str = "ordered",
    delivered: str = "delivered",
    leave_out: Mapping[str, object] | None = None,
    date_order: Literal["DMY", "MDY", "YMD"] | None = None,
    date_format: str | None = None,
    encoding: str | None = None,
    whole_days: bool = False,
    summary: bool = False,
) -> "DataFrame":
    """Return every row of a record as a DataFrame. The arguments are `lead_times`'s.

    Three columns follow the record's own: ``line``, ``hours``, and ``problem``, which
    is empty unless the hours are missing. A column that already has one of these
    names gets ``own_`` in front. In a CSV file, only whole numbers become numbers.
    Both functions take the result back, or any choice of its rows, and work out the
    hours afresh from the dates. So give them the same headings and options again.
    """
    record = Record(path, ordered, delivered, leave_out, encoding)
    record.time(date_order, date_format, whole_days)
    if summary:
        print(record.summary())
    return cast("DataFrame", as_frame(record, path))
