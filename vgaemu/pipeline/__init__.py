"""Pixels in, `Picture` out: fit, cut out, lay out the entries, choose a palette, map."""
