"""Comparisons of palettes and methods: the figures, the plots, the sheet and the page."""
