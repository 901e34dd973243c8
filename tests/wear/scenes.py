"""Simulated nights, chairs and tables. The sleeper is stiller than most people, and the loggers hide the most."""

from dataclasses import dataclass, field

import numpy as np

from tests.support.studies import START
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.engine.signal.simulation import consecutive, simulate
from tui_actrec.engine.wear.rules import find_episodes
from tui_actrec.values.intervals import clipped, total
from tui_actrec.values.recording import Recording
from tui_actrec.values.settings import WearSettings

RATE_HZ, MINUTE, HOUR = 12.5, 60, 3600
LOGGERS = {"fine": (0.004, 0), "noisy": (0.013, 0), "coarse": (0.002, 1 / 64)}  # noise and step, in g
FLAT, TILTED = (0.03, -0.04, 1.0), (0.3, 0.7, -0.65)
_BREATH_G = {"hip": 0.003, "thigh": 0.001, "tibia": 0.0}


def pointing(lean, roll=0.0):
    """Upright, x points up. Leaning back by 90 degrees brings z up; roll is about the limb's long axis."""
    lean, roll = np.radians(lean), np.radians(roll)
    return np.array([np.cos(lean), np.sin(lean) * np.sin(roll), np.sin(lean) * np.cos(roll)])


@dataclass
class Scene:
    """Built up bout by bout, without the logger's noise. Times are seconds from its start."""

    positions: tuple[str, ...]
    seed: int = 0
    signals: dict = field(default_factory=dict)

    def __post_init__(self):
        self.rng = np.random.default_rng(self.seed)
        self.signals = {position: np.empty((0, 3), np.float32) for position in self.positions}

    @property
    def now(self):
        return len(self.signals[self.positions[0]]) / RATE_HZ

    def _add(self, position, part):
        self.signals[position] = np.concatenate([self.signals[position], part], dtype=np.float32)

    def _rows(self, position, start, end):
        return self.signals[position][round(start * RATE_HZ) : round(end * RATE_HZ)]

    def walk(self, seconds=60):
        for position in self.positions:
            walking = simulate(consecutive(0, [("walking", seconds)]), position, RATE_HZ, self.seed)
            self._add(position, walking.accel[:, [0, 2, 1]])
        return self

    def rest(self, seconds, directions, stirs_per_hour):
        """Stirring comes back to the very same angle, so that it looks like a bump against a table."""
        start, times = self.now, np.arange(round(seconds * RATE_HZ)) / RATE_HZ
        for position in self.positions:
            breath = _BREATH_G[position] * np.sin(2 * np.pi * 0.23 * times)
            self._add(position, directions[position] + np.outer(breath, (1, 0, 0.5)))
            self.shake(position, start, start + 6, 0.15)
            for instant in self.rng.uniform(
                start, self.now, self.rng.poisson(stirs_per_hour[position] * seconds / HOUR)
            ):
                self.shake(position, instant, instant + 2, 0.06)
        return self

    def sleep(self, hours=8, longest_min=150, facing=0):
        """Turns over every 50 minutes in the median. `facing` is 0 for loggers worn in front, 90 at the side."""
        end, roll = self.now + hours * HOUR, 0
        while self.now < end - 1:
            seconds = min(self.rng.lognormal(np.log(50), 0.6) * MINUTE, longest_min * MINUTE, end - self.now)
            roll = self.rng.choice([each for each in (-90, 0, 90) if each != roll])
            angles = {each: self.rng.normal((90, roll + facing), (7, 15)) for each in self.positions}
            directions = {position: pointing(*angle) for position, angle in angles.items()}
            self.rest(seconds, directions, dict.fromkeys(self.positions, 2))
        return self

    def sit(self, minutes, shin=None, leg_stirs=3):
        """Awake, with the logger on the front of the thigh, where it is nearly level."""
        leans = {"hip": (25, 8), "thigh": (85, 7), "tibia": (0, 15) if shin is None else (shin, 2)}
        directions = {each: pointing(*self.rng.normal((leans[each][0], 0), (leans[each][1], 7))) for each in leans}
        return self.rest(minutes * MINUTE, directions, {"hip": 40, "thigh": leg_stirs, "tibia": leg_stirs})

    def day(self, hours):
        end = self.now + hours * HOUR
        while self.now < end:
            self.walk().sit(self.rng.uniform(5, 60))
        return self.walk()

    def put_down(self, position, start, end, direction=FLAT, bump_every_min=None):
        self._rows(position, start, end)[:] = np.divide(direction, np.linalg.norm(direction))
        self.shake(position, start, start + 8, 0.3)
        for instant in np.arange(start, end, bump_every_min * MINUTE)[1:] if bump_every_min else ():
            self.shake(position, instant, instant + 3, 0.3)
        return self

    def shake(self, position, start, end, g):
        rows = self._rows(position, start, end)
        rows += self.rng.normal(0, g, rows.shape)
        return self

    def episodes(self, logger="fine", filed_as=None, settings=None):
        """(position, start, end, reason). `filed_as` maps the positions to be used to their names."""
        noise, step = LOGGERS[logger]
        sensors = []
        for position, name in (filed_as or dict(zip(self.positions, self.positions, strict=True))).items():
            signal = self.signals[position]
            accel = signal + noise * self.rng.standard_normal(signal.shape, np.float32)
            accel = np.round(accel / step) * step if step else accel
            sensors.append(ArraySensor(name, Recording(START + np.arange(len(accel)) / RATE_HZ, accel)))
        found = find_episodes(sensors, settings or WearSettings())
        return [(each.position, each.start - START, each.end - START, each.reason) for each in found]


def share_found(episodes, start, end):
    return total(clipped([episode[1:3] for episode in episodes], start, end)) / (end - start)
