"""Views of findings: charts, tables and notes."""
