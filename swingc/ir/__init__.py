"""The schedule: what every algorithm makes and every later stage reads."""
