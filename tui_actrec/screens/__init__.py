"""One file a screen: layout, keys and messages."""
