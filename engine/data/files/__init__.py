"""Reading users’ files. `engine.data.files.importing` is the way in."""
