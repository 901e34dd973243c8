"""Where recordings come from: drives, folders and zips."""
