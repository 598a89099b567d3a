"""From the card's frames to a window, a screenshot or a clip.

`monitor.Monitor` is the one window, with its controls and overlays. `Window`, the wipe and the
viewer each hand it a `VideoSignal`, and add keys of their own.
"""
