"""The public functions: they turn paths, names and arrays into values for the pipeline."""
