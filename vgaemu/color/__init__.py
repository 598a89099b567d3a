"""Colour spaces, histograms, the search for the nearest entry, and error measures."""
