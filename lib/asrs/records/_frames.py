"""A record as a pandas DataFrame. Nothing else in the package needs pandas."""

import re
from typing import Any

from asrs.records._orders import ADDED, Record

_WHOLE_NUMBER = re.compile(r"0|-?[1-9]\d{0,14}")  # 007 is a code, and 1.200 ambiguous


def as_frame(record: Record, source: object) -> Any:
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError("records.read needs `pip install pandas`.") from error
    rows = [record.table.rows[order.position] for order in record.orders]
    if isinstance(source, pd.DataFrame):
        frame = source.iloc[[line - 2 for line, _ in rows]]
    else:
        width = len(record.names)
        frame = pd.DataFrame([list(map(_tidy, row[:width])) for _, row in rows])
        frame = frame.reindex(columns=range(width))
        for k, name in enumerate(record.names):
            entries = frame[k].dropna().astype(str)
            if name not in record.dated and all(map(_WHOLE_NUMBER.fullmatch, entries)):
                frame[k] = pd.to_numeric(frame[k])
        frame.columns = pd.Index([_tidy(name) or "" for name in record.table.headings])
    frame = frame.iloc[:, record.own]
    return frame.rename(columns={name: f"own_{name}" for name in ADDED}).assign(
        line=[order.line for order in record.orders],
        hours=[order.hours for order in record.orders],
        problem=[o.problem.cause if o.problem else "" for o in record.orders],
    )


def _tidy(entry: object) -> object:
    return (entry.strip() or None) if isinstance(entry, str) else entry
