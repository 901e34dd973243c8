"""What a model of this recipe stores beside its graphs."""

from dataclasses import dataclass

import msgspec

from tui_actrec.errors import ActrecError
from tui_actrec.i18n import _
from tui_actrec.values.model import Model

Vector = tuple[float, float, float]
SHORTEST_WINDOW_S, LONGEST_WINDOW_S = 2.0, 10.0


@dataclass(frozen=True)
class PositionParameters:
    """The graphs are named POSITION/still, POSITION/shape and POSITION/moving."""

    still_classes: tuple[int, ...]  # the activity behind each output; empty if there is no such graph
    moving_classes: tuple[int, ...]
    walking_classes: tuple[int, ...]  # these show how the sensor sits; without any, it is taken to sit as usual
    template: tuple[tuple[float, float], ...]  # the pointers of walking, forward and sideways
    usual_axes: tuple[Vector, Vector, Vector]


@dataclass(frozen=True)
class Parameters:
    window_samples: int
    positions: dict[str, PositionParameters]


def parameters_of(model: Model) -> Parameters:
    try:
        return msgspec.convert(model.parameters, Parameters)
    except msgspec.ValidationError:
        raise ActrecError(_("The model's parameters are damaged. Copy it again, or train a new one.")) from None
