"""The formats of game engines and their tools."""
