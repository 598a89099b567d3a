"""Pictures as programs and source code."""
