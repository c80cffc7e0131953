"""What every layer uses: notes, errors, limits, paths and the job runner."""
