"""What every page is made with: the frame, dialogs, help and jobs."""

__all__ = ["dialogs", "help", "key_order", "keymap", "navigation", "page", "path_dialog", "tabs", "viewport"]
