"""Tables as frames, as text and as HTML."""

from __future__ import annotations

import html
import importlib
from collections.abc import Sequence
from typing import Any, Literal

from ._errors import InputError

Kind = Literal["pandas", "polars", "dicts"]
Row = dict[str, Any]
Columns = dict[str, list[Any]]

MOST_ROWS_SHOWN = 60


def rows_of(columns: Columns) -> list[Row]:
    return [dict(zip(columns, cells)) for cells in zip(*columns.values())]


def frame_of_columns(columns: Columns, kind: Kind | None) -> Any:
    if kind not in (None, "pandas", "polars", "dicts"):
        raise InputError(f'there is no kind of table "{kind}". Choose "pandas", "polars" or "dicts"')
    for name in [kind] if kind else ["pandas", "polars"]:
        if name == "dicts":
            break
        try:
            library = importlib.import_module(name)
        except ImportError:
            if kind:
                raise
            continue
        return library.DataFrame(columns)
    return rows_of(columns)


def frame(rows: list[Row], columns: Sequence[str], kind: Kind | None) -> Any:
    return frame_of_columns({column: [row.get(column) for row in rows] for column in columns}, kind)


def _shown(column: str, cell: Any) -> str:
    """A discharge to three digits, as in the report."""
    if isinstance(cell, float):
        return f"{cell if column in ('return_period', 'value') else float(f'{cell:.3g}'):,.10g}"
    return "" if cell is None else str(cell)


def shown_cells(rows: list[Row], columns: Sequence[str]) -> list[list[str]]:
    cut = [["…"] * len(columns)] if len(rows) > MOST_ROWS_SHOWN else []
    return [list(columns), *([_shown(column, row.get(column)) for column in columns] for row in rows[:MOST_ROWS_SHOWN]), *cut]


def as_text(cells: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*cells)]
    return "\n".join("  ".join(cell.rjust(width) for cell, width in zip(row, widths)) for row in cells)


def as_html(cells: list[list[str]]) -> str:
    def row(line: list[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in line) + "</tr>"

    return f"<table><thead>{row(cells[0], 'th')}</thead><tbody>{''.join(row(line, 'td') for line in cells[1:])}</tbody></table>"
