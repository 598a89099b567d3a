"""`vgaemu view`: `choices` → `reel` → `player` → the card, with `app` as the window around them."""
