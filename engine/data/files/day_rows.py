"""Hourly values with a day to a row."""

import re
from dataclasses import replace

from engine.core.errors import InputError
from engine.data.files.columns import TIME_ROLES, Roles
from engine.data.files.grid import Row
from engine.data.files.headers import hour_columns
from engine.data.files.layout import Layout
from engine.data.files.notes import HOURS_ACROSS


def with_a_row_an_hour(layout: Layout, roles: Roles) -> Layout | None:
    """None if the table has no column for each hour."""
    hours = hour_columns(layout.names)
    clock = [name for name in layout.names if re.fullmatch(r"\d\d?:00(:00)?", name)]
    if hours is None and len(clock) == 24:
        raise InputError(
            f"Each row’s hours run from {clock[0]} into another day, and it is not clear which of "
            "the two its date is. Give the hours from midnight, or a row for each hour."
        )
    if hours is None or {"time", "hour"} & set(roles.known) or "value" in layout.marked.values():
        return None
    days = {role: column for role, column in roles.known.items() if role in TIME_ROLES}
    body = [
        Row(line, [*(cells[i] for i in days.values()), f"{hour}:00", cells[column]])
        for line, cells in layout.body
        for hour, column in hours.items()
    ]
    marked = dict(enumerate([*days, "time", "value"]))
    notes = (*layout.notes, HOURS_ACROSS())
    return replace(layout, names=list(marked.values()), body=body, marked=marked, notes=notes)
