"""The one door from a record and its settings to a table."""

from engine.core.notes import Note
from engine.data.tables import Table
from engine.data.timeseries.derivation import Derivation
from engine.data.timeseries.maxima import annual_maxima
from engine.data.timeseries.maxima_notes import maxima_notes
from engine.data.timeseries.peaks import Exceedances, peaks_table
from engine.data.timeseries.record import Timeseries


def derive(record: Timeseries, derivation: Derivation) -> tuple[Table, list[Note]]:
    """The table of annual maxima or of peaks, and notes on how it was made."""
    if derivation.threshold is not None:
        return peaks_table(Exceedances.of(record, derivation), derivation.threshold)
    maxima = annual_maxima(record, derivation)
    return maxima.table(), maxima_notes(maxima)
