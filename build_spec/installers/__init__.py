"""One module a platform. Each has ``make(bundle, output)``, which returns the files it made."""
