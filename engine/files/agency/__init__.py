"""The registry of agency formats, each recognised by its content."""

import csv
from dataclasses import replace

from engine.errors import InputError
from engine.files.agency import ana, bom, dwd, eccc, jma, noaa, nrfa, usgs
from engine.files.options import Imported, ImportOptions

FORMATS = (
    usgs.RDB,
    usgs.WATSTORE,
    noaa.GHCN,
    noaa.CDO,
    noaa.ATLAS_14,
    dwd.DWD,
    jma.JMA,
    ana.ANA,
    bom.BOM,
    eccc.ECCC,
    nrfa.NRFA,
)
_HEAD = 40_000


def read_agency_file(text: str, options: ImportOptions) -> Imported | None:
    """None if the text is in none of the formats."""
    head = "\n".join(line[:1_000] for line in text[:_HEAD].split("\n"))
    for entry in FORMATS:
        if entry.recognises(head):
            try:
                return replace(entry.read(text, options), format=entry.name)
            except csv.Error as error:
                raise InputError(f"This {entry.name} file is damaged: {error}.") from None
    return None
