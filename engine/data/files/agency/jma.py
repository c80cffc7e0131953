"""The Japan Meteorological Agency's past-weather download, daily or hourly."""

from engine.core.errors import InputError
from engine.data.files.agency.common import Fields, Format, flagged_note, one_station, rain_record
from engine.data.files.options import Imported, ImportOptions

_RAIN = ("降水量の合計(mm)", "降水量(mm)")
_USABLE_QUALITY = ("8", "5", "")
"""Normal, quasi-normal, and not asked for."""


def _read(text: str, options: ImportOptions) -> Imported:
    fields = Fields(text, ",", lambda cells: cells[0].startswith("年"))
    # Below the row of elements, further header rows say which columns are flags.
    extra = [row for _, row in fields.rows[:3] if not row[0].strip()]
    fields.rows = fields.rows[len(extra) :]
    width = len(fields.names)
    flags = ["".join(row[i].strip() for row in extra if i < len(row)) for i in range(width)]
    places = (fields.above[-1] if len(fields.above) > 1 else []) + [""] * width
    rain = [i for i, name in enumerate(fields.names) if name in _RAIN]
    if not (amounts := {places[i].strip(): i for i in rain if not flags[i]}):
        raise InputError(f"The file holds no rainfall: it has no column {_RAIN[0]}.")
    stations = one_station(list(amounts), options)
    quality = [i for i in rain if flags[i] == "品質情報" and places[i].strip() == stations[0]]
    codes = fields.at(quality[0]) if quality else [""] * len(fields.rows)
    # Without quality columns, marks stand beside the values: -- no rain, ) quasi-normal, ] and #
    # unusable.
    given = [
        "0" if value == "--" else value.rstrip(" )") for value in fields.at(amounts[stations[0]])
    ]
    usable = [
        c in _USABLE_QUALITY and not v.endswith(("]", "#"))
        for v, c in zip(given, codes, strict=True)
    ]
    values = [value if good else "" for value, good in zip(given, usable, strict=True)]
    stamps = fields.at(0)
    if fields.names[:3] == ["年", "月", "日"]:
        hours = fields["時"]
        parts = zip(stamps, fields.at(1), fields.at(2), hours, strict=True)
        stamps = [f"{y}-{m}-{d}" + (f" {h}:00" if h else "") for y, m, d, h in parts]
    doubtful = sum(bool(value) and not good for value, good in zip(given, usable, strict=True))
    notes = flagged_note(doubtful, "that the agency marks as incomplete or doubtful")
    return rain_record(fields.lines, stamps, values, options, "mm", stations, notes)


JMA = Format(
    "JMA past weather", lambda head: head.lstrip().startswith("ダウンロードした時刻"), _read
)
