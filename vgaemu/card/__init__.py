"""The display card, one file for each hardware unit. It knows nothing of files or quantizers."""
