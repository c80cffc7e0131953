"""Files, tables, time series and data sets."""
