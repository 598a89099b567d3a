"""Bytes in, values out, and back; never the disk. `table` lists the formats."""
