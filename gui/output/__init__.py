"""Charts as files, and the PDF report."""
