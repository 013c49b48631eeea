"""The one message that a run sends when someone should look at it."""
