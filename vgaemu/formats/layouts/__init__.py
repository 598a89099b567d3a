"""Files that say where things lie in a picture: a sheet's frames, and a level's tiles."""
