"""What the lessons share: a screen to draw on, a player of slides, and views in three dimensions.

Like the demos, it uses only vgaemu's public names.
"""
