"""Values in, `Picture`s out. `stages` shows the steps in order."""
