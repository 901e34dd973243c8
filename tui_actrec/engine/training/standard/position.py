"""The networks of one position: first for everybody, then adapted to one person."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from tui_actrec.engine.recipes.standard.movement import Movement, describe
from tui_actrec.engine.recipes.standard.parameters import PositionParameters
from tui_actrec.engine.recipes.standard.posture import moving_features, still_features
from tui_actrec.engine.recipes.standard.survey import Surveyor
from tui_actrec.engine.training.standard.examples import Examples
from tui_actrec.engine.training.standard.mounting import axes_at, heading_template, usual_axes, walking_classes
from tui_actrec.engine.training.standard.networks import Network
from tui_actrec.engine.training.standard.variation import drawn, varied_axes, varied_unrest, varied_windows
from tui_actrec.values.arrays import Floats, Ints
from tui_actrec.values.sensor import Sensor

ROWS = 16_000


class PositionTrainer:
    def __init__(
        self,
        examples: Examples,
        sensors: Mapping[int, Sensor],
        names: Sequence[str],
        samples: int,
        hidden: int,
        seed: int,
    ) -> None:
        self._samples, self._seed = samples, seed
        random = np.random.default_rng(seed)
        counts = [
            np.bincount(examples.activity[rows], minlength=len(names)) for rows in (examples.moving, ~examples.moving)
        ]
        walking = walking_classes(names, *counts)
        _groups, group, sizes = np.unique(
            examples.person * len(names) + examples.activity, return_inverse=True, return_counts=True
        )
        self._weights = 1 / sizes[group]
        self._networks: dict[str, Network] = {}
        self._parameters = PositionParameters((), (), walking, (), _plain(np.eye(3)))
        if examples.moving.any():
            rows = drawn(examples, self._weights * examples.moving, ROWS, random)
            movement = describe(varied_windows(examples.windows[rows], samples, random))
            shape = self._networks["shape"] = Network.fitted(movement.shape, examples.activity[rows], hidden, seed)
            self._parameters = replace(
                self._parameters, moving_classes=tuple(np.unique(examples.activity[rows]).tolist())
            )
            if walking:
                walks = examples.take(examples.moving & np.isin(examples.activity, walking))
                edge = (walks.windows.shape[2] - samples) // 2
                template = heading_template(
                    describe(walks.windows[:, :, edge : edge + samples]), walks.second // 60 * 10_000 + walks.person
                )
                self._parameters = replace(self._parameters, template=_plain(template))
                surveyor = Surveyor(self._parameters, samples, lambda shapes: (shape(shapes), np.zeros(len(shapes))))
                found = np.zeros(len(examples), bool)
                for person, sensor in sensors.items():
                    own = examples.person == person
                    examples.axes[own], found[own] = axes_at(surveyor, sensor, examples.second[own])
                examples.axes[~found] = usual = usual_axes(examples.axes[found])
                self._parameters = replace(self._parameters, usual_axes=_plain(usual))
            features = moving_features(movement, varied_axes(examples.axes[rows], random))
            self._networks["moving"] = Network.fitted(features, examples.activity[rows], hidden, seed)
        self._examples = examples
        if not examples.moving.all():
            features, labels = self._rows("still", self._weights, ROWS, random)
            self._networks["still"] = Network.fitted(features, labels, hidden // 2, seed)
            self._parameters = replace(self._parameters, still_classes=tuple(np.unique(labels).tolist()))

    def _rows(self, part: str, weights: Floats, count: int, random: np.random.Generator) -> tuple[Floats, Ints]:
        examples = self._examples
        some = examples.take(drawn(examples, weights * (examples.moving == (part != "still")), count, random))
        axes = varied_axes(some.axes, random)
        if part == "still":
            return still_features(some.gravity, varied_unrest(some.unrest, random), axes), some.activity
        return moving_features(describe(varied_windows(some.windows, self._samples, random)), axes), some.activity

    def result(self, person: int | None) -> tuple[PositionParameters, dict[str, bytes]]:
        networks, parameters = dict(self._networks), self._parameters
        own = self._examples.person == person
        if own.any() and not own.all():
            random = np.random.default_rng([self._seed, person or 0])
            weights = self._weights * np.where(own, 1 / self._weights[own].sum(), 1 / self._weights[~own].sum())
            for part in networks.keys() - {"shape"} and [p for p in ("still", "moving") if p in networks]:
                networks[part] = networks[part].adapted(*self._rows(part, weights, 3000, random))
            parameters = replace(parameters, usual_axes=_plain(usual_axes(self._examples.axes[own])))
        return parameters, {part: network.graph() for part, network in networks.items()}


def _plain(matrix):
    return tuple(map(tuple, np.round(matrix.astype(float), 6).tolist()))
