"""Bulletin 17C, as USGS PeakFQ 7.4 computes it. Flows are common logarithms throughout."""
