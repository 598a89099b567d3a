"""Palette formats."""
