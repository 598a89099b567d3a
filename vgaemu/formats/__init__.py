"""Picture and palette files. A format's reader and writer share a file; `table` lists them."""
