"""Help with labelling: where a signal changes, how a course fits it, and whether a posture is plausible."""
