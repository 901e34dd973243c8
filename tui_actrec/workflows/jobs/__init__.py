"""Running long work: on several cores or a cluster, in turn with others, and with failures logged."""

__all__ = ["failures", "parallel", "waiting"]
