"""The networks of one position: first for everybody, then adapted to one person."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tui_actrec.engine.recipes.standard.frames import MINUTE_S, axes_from
from tui_actrec.engine.recipes.standard.judges import Judge
from tui_actrec.engine.recipes.standard.movement import POINTERS, describe
from tui_actrec.engine.recipes.standard.parameters import MOVING, SHAPE, STILL, PositionParameters, distance_graph
from tui_actrec.engine.recipes.standard.posture import moving_features, still_features
from tui_actrec.engine.recipes.standard.survey import Surveyor
from tui_actrec.engine.training.standard import variation
from tui_actrec.engine.training.standard.examples import Examples
from tui_actrec.engine.training.standard.mounting import (
    axes_around,
    axes_at,
    heading_template,
    usual_axes,
    walking_classes,
)
from tui_actrec.engine.training.standard.networks import ADAPTING_EPOCHS, EPOCHS, Network
from tui_actrec.engine.training.standard.novelty import distance_graph_for
from tui_actrec.progress import Progress
from tui_actrec.values.arrays import Floats, Ints, Mask
from tui_actrec.values.sensor import Sensor

_COPIES, _ROWS, _ADAPTING_ROWS = 12, (3000, 16_000), 2500  # copies of each example, within these limits
_PENALTIES = {STILL: 1.5, SHAPE: 0.3, MOVING: 0.3}
_FIDGET_SHARE = 0.08  # of the still examples, which also appear with made-up movement
_LEAST_STILL_SHARE = 0.1  # less is a pause, or a label that began too early


@dataclass(frozen=True)
class Options:
    names: Sequence[str]  # of the activities
    window_samples: int
    hidden_units: int
    seed: int


class PositionTrainer:
    def __init__(self, pieces: Sequence[tuple[Sensor, Examples]], options: Options, progress: Progress) -> None:
        self._options, self._progress, random = options, progress, np.random.default_rng(options.seed)
        examples = self._examples = Examples.joined([part for _sensor, part in pieces])
        moving_s, still_s = (
            np.bincount(examples.activity[rows], minlength=len(options.names))
            for rows in (examples.moving, ~examples.moving)
        )
        postures = np.flatnonzero(still_s > _LEAST_STILL_SHARE * (still_s + moving_s))
        seen = np.flatnonzero(still_s + moving_s)
        self._classes = {STILL: postures, SHAPE: seen, MOVING: seen}
        # Each person's every activity counts the same, however long its labels are.
        groups = examples.person * len(options.names) + examples.activity
        self._weights = (examples.moving | np.isin(examples.activity, postures)) / np.bincount(groups)[groups]
        self._networks: dict[str, Network] = {}
        self._graphs: dict[str, bytes] = {}
        self._parameters = PositionParameters(
            still=tuple(postures.tolist()),
            moving=tuple(self._classes[MOVING].tolist()),
            walking=walking_classes(options.names, moving_s, still_s),
            template=_plain(np.zeros((POINTERS, 2))),
            usual_axes=_plain(np.eye(3)),
            posture_angles_deg=(),
        )
        self._fit(SHAPE, random)
        if self._parameters.walking:
            self._find_axes(pieces)
        else:  # the first posture, by default standing, serves as upright
            examples.axes[:] = axes_around(examples.gravity[examples.activity == postures[0]].mean(axis=0))
            self._parameters = replace(self._parameters, usual_axes=_plain(examples.axes[0]))
        self._fit(MOVING, random)
        self._fit(STILL, random)
        rests = examples.take(~examples.moving & (self._weights > 0))
        angles = np.degrees(still_features(rests.gravity, rests.unrest, rests.sway, rests.axes)[:, 0])
        rounded = np.unique(np.rint(angles / 5).astype(int) * 5)
        self._parameters = replace(self._parameters, posture_angles_deg=tuple(rounded.tolist()))

    @property
    def people(self) -> set[int]:
        return set(self._examples.person.tolist())

    def for_everybody(self) -> tuple[PositionParameters, dict[str, bytes]]:
        return self._parameters, self._graphs

    def for_person(self, person: int) -> tuple[PositionParameters, dict[str, bytes]]:
        own, activity = self._examples.person == person, self._examples.activity
        if own.all() or not own.any():
            return self.for_everybody()
        # Half of each activity comes from the person, if they did it. The activities keep their shares.
        own_sum, others_sum = (
            np.bincount(activity, self._weights * rows, len(self._options.names))[activity] for rows in (own, ~own)
        )
        half = np.where((own_sum > 0) & (others_sum > 0), 0.5, 1.0)
        weights = self._weights * half / np.maximum(np.where(own, own_sum, others_sum), 1e-9)
        graphs: dict[str, bytes] = {}
        random = np.random.default_rng(self._options.seed)
        for name in (SHAPE, MOVING, STILL):
            if len(self._classes[name]):
                rows, labels = self._rows(name, weights, _ADAPTING_ROWS, random)
                network = self._networks.get(name)
                if network:
                    network = network.trained(rows, labels, self._classes[name], ADAPTING_EPOCHS, self._progress)
                graphs |= self._graphs_of(name, network, rows, labels)
        return replace(self._parameters, usual_axes=_plain(usual_axes(self._examples.axes[own]))), graphs

    def _fit(self, name: str, random: np.random.Generator) -> None:
        classes, options = self._classes[name], self._options
        if not len(classes):
            return
        activity = self._examples.activity
        weights = self._weights / np.maximum(np.bincount(activity, self._weights)[activity], 1e-9)
        count = _COPIES * np.count_nonzero(self._examples.moving == (name != STILL))
        rows, labels = self._rows(name, weights, int(np.clip(count, *_ROWS)), random)
        if len(classes) > 1:
            untrained = Network.untrained(rows, options.hidden_units, _PENALTIES[name], options.seed)
            self._networks[name] = untrained.trained(rows, labels, classes, EPOCHS, self._progress)
        self._graphs |= self._graphs_of(name, self._networks.get(name), rows, labels)

    def _rows(self, name: str, weights: Floats, count: int, random: np.random.Generator) -> tuple[Floats, Ints]:
        """Varied copies of the examples, as the input of one network."""
        moving, samples = self._examples.moving, self._options.window_samples
        shares = ~moving if name == STILL else np.where(moving, 1, _FIDGET_SHARE)
        drawn = variation.drawn(weights * shares, count, random)
        some = self._examples.take(drawn)
        axes = variation.varied_axes(some.axes, some.moving, self._is("lying")[drawn], random)
        if name == STILL:
            unrest, sway = variation.varied_unrest(some.unrest, random), variation.varied_sway(some.sway, random)
            features = still_features(some.gravity, unrest, sway, axes)
            return variation.with_mixed_up_sway(features, len(self.people), random), some.activity
        windows = variation.varied_windows(some.windows, samples, random)
        windows[~some.moving] = variation.fidgets(some.gravity[~some.moving], samples, random)
        movement = describe(windows)
        return movement.shape if name == SHAPE else moving_features(movement, axes), some.activity

    def _find_axes(self, pieces: Sequence[tuple[Sensor, Examples]]) -> None:
        examples, samples = self._examples, self._options.window_samples
        walks = examples.take(examples.moving & np.isin(examples.activity, self._parameters.walking))
        edge = (walks.windows.shape[2] - samples) // 2
        minutes = np.unique([walks.person, walks.second // MINUTE_S], axis=1, return_inverse=True)[1].ravel()
        template = heading_template(describe(walks.windows[:, :, edge : edge + samples]), minutes)
        parameters = replace(self._parameters, template=_plain(template))
        surveyor = Surveyor(
            parameters, samples, Judge(self._graphs, SHAPE, parameters.moving, len(self._options.names))
        )
        parts = []
        for sensor, piece in pieces:
            self._progress.check()
            parts.append(axes_at(surveyor, sensor, piece.second))
        examples.axes[:], found = map(np.concatenate, zip(*parts, strict=True))
        usual = usual_axes(examples.axes[found])
        for person in np.unique(examples.person[~found]):
            own = examples.person == person
            standing = own & self._is("standing") & ~examples.moving
            if (own & found).any():
                examples.axes[own & ~found] = usual_axes(examples.axes[own & found])
            else:  # without a walk, standing at least shows which way is up
                up = examples.gravity[standing].mean(axis=0) if standing.any() else usual[0]
                examples.axes[own] = axes_from(up, usual[1])
        self._parameters = replace(parameters, usual_axes=_plain(usual))

    def _is(self, activity: str) -> Mask:
        return np.array([name == activity for name in self._options.names])[self._examples.activity]

    def _graphs_of(self, name: str, network: Network | None, rows: Floats, labels: Ints) -> dict[str, bytes]:
        graphs = {name: network.graph()} if network else {}
        if name != STILL:
            dynamic = ~np.isin(labels, self._classes[STILL])
            graphs[distance_graph(name)] = distance_graph_for(rows, labels, dynamic, len(self.people))
        return graphs


def _plain(matrix: Floats) -> Any:
    return tuple(map(tuple, matrix.astype(float).round(6).clip(-1, 1).tolist()))
