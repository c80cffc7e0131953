"""Reading users’ files. `engine.files.importing` is the way in."""
