"""Training the default recipe."""

from tui_actrec.engine.training.standard.trainer import Trainer

__all__ = ["Trainer"]
