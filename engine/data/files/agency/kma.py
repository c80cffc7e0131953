"""The Korea Meteorological Administration's daily and hourly downloads, where a blank is dry."""

import re

from engine.data.files.agency.common import Dated, Fields, Format, asks_for_another
from engine.data.files.dates import is_date
from engine.data.files.options import Imported, ImportOptions

_HEADER = re.compile(r"^\W*(지점,(지점명,)?일시|날짜,지점),(.*,)?일?강수량\(mm\)", re.MULTILINE)
_RAIN = ("일강수량(mm)", "강수량(mm)")


def _read(text: str, options: ImportOptions) -> Imported | None:
    fields = Fields(
        text.replace('"', ""), ",", lambda cells: "지점" in cells and set(_RAIN) & set(cells)
    )
    column = next(name for name in _RAIN if name in fields.names)
    when = "일시" if "일시" in fields.names else "날짜"
    if asks_for_another(options, fields, column) or not any(map(is_date, fields[when][:9])):
        return None
    names = zip(fields["지점"], fields["지점명"], strict=True)
    stations = fields.keep_station([" ".join(pair).strip() for pair in names], options)
    dated = Dated()
    for line, stamp, value in zip(fields.lines, fields[when], fields[column], strict=True):
        dated.add(line, stamp, value)
    return dated.imported(options, "mm", stations, omits_dry=True)


KMA = Format("KMA station record", _HEADER.search, _read)
