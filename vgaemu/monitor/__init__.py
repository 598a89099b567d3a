"""The monitor: 4:3 scaling, the CRT look, and the windows. Only `display` imports pygame."""
