"""Picture and animation formats. A format's reader and writer share a file."""
