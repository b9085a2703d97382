"""The rack's geometry, and the time that the crane takes to reach each slot."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from asrs._model import MAX_SLOTS
from asrs._support import Floats, checks

_SHARE_BEYOND = 1e-6


@dataclass(frozen=True, kw_only=True)
class Rack:
    """A rectangular rack and its crane, in metres and seconds.

    The crane moves along and up at once, and stops at the centre of a slot.

    Parameters
    ----------
    columns, levels
        The slots along the aisle, and up the rack.
    faces
        1, or 2 if there is a rack on each side of the aisle.
    slot_width, slot_height
        The distance between the centres of neighbouring slots.
    horizontal_speed, vertical_speed
        The crane's top speeds.
    horizontal_acceleration, vertical_acceleration
        For both starting and braking. ``None`` means that they take no time.
    handling_time
        The pick-up and the deposit of one pallet, together.
    io_position
        The I/O point (along, up), measured from the rack's lower front corner.

    Examples
    --------
    >>> rack = Rack(columns=3, levels=2, slot_width=2, slot_height=2,
    ...             horizontal_speed=1, vertical_speed=1)
    >>> rack.slot_times().tolist()
    [2.0, 6.0, 6.0, 6.0, 10.0, 10.0]
    """

    columns: int
    levels: int
    faces: int = 1
    slot_width: float
    slot_height: float
    horizontal_speed: float
    vertical_speed: float
    horizontal_acceleration: float | None = None
    vertical_acceleration: float | None = None
    handling_time: float = 0.0
    io_position: tuple[float, float] = (0.0, 0.0)

    def __post_init__(self) -> None:
        checked: dict[str, object] = {
            "columns": checks.count("columns", self.columns, least=1),
            "levels": checks.count("levels", self.levels, least=1),
            "faces": checks.count("faces", self.faces, least=1, most=2),
            "handling_time": checks.non_negative("handling_time", self.handling_time),
        }
        for name in "slot_width", "slot_height", "horizontal_speed", "vertical_speed":
            checked[name] = checks.positive(name, getattr(self, name))
        for name in "horizontal_acceleration", "vertical_acceleration":
            if getattr(self, name) is not None:
                checked[name] = checks.positive(name, getattr(self, name))
        position = checks.numbers("io_position", self.io_position, ["negative"])
        if position.size != 2:
            raise ValueError("io_position must be two numbers, (along, up)")
        checked["io_position"] = tuple(position.tolist())
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if self.slots > MAX_SLOTS:
            raise ValueError(f"columns × levels × faces is limited to {MAX_SLOTS:,}")

    @property
    def slots(self) -> int:
        """The number of slots."""
        return self.columns * self.levels * self.faces

    def slot_times(self) -> Floats:
        """Return the single-command time of every slot, closest slot first."""
        return np.sort(times_by_position(self), axis=None)

    def arrange(self, values: ArrayLike) -> Floats:
        """Lay out one value a slot, closest first, as [face, level, column].

        Spare far slots get zero. Ties go to the lower level, then the lower column.
        Values past the last slot are dropped, if they are under a millionth of all.
        """
        by_rank = checks.numbers("values", values, ["negative"])
        _check_room(self.slots, abs(by_rank))
        by_rank = by_rank[: self.slots]
        times = times_by_position(self)
        times = (times / (times.max() or 1)).round(12)  # rounding must not break a tie
        grid = np.zeros(times.shape)
        grid.flat[np.argsort(times, axis=None, kind="stable")[: by_rank.size]] = by_rank
        return grid.transpose(2, 0, 1)


def move_time(rack: Rack, up: Floats, along: Floats) -> Floats:
    """Return the time of a move: both motors run at once."""
    return np.maximum(
        _motor_time(abs(up), rack.vertical_speed, rack.vertical_acceleration),
        _motor_time(abs(along), rack.horizontal_speed, rack.horizontal_acceleration),
    )


def times_by_position(rack: Rack) -> Floats:
    """Return the single-command times, indexed [level, column, face]."""
    along = (np.arange(rack.columns) + 0.5) * rack.slot_width - rack.io_position[0]
    up = (np.arange(rack.levels) + 0.5) * rack.slot_height - rack.io_position[1]
    one_way = move_time(rack, up[:, None], along)
    return np.stack([2 * one_way + rack.handling_time] * rack.faces, axis=-1)


def _motor_time(distance: Floats, speed: float, acceleration: float | None) -> Floats:
    if acceleration is None:
        return distance / speed
    reaches_top_speed = distance >= speed**2 / acceleration
    cruising = distance / speed + speed / acceleration
    return np.where(reaches_top_speed, cruising, 2 * np.sqrt(distance / acceleration))


def _check_room(available: int, use: ArrayLike) -> None:
    beyond = np.cumsum(np.flip(use))
    needed = np.count_nonzero(beyond > _SHARE_BEYOND * beyond[-1])
    if available < needed:
        raise ValueError(
            f"rack has {available:,} slots, and {needed:,} are needed, so that at most "
            "a millionth of their use lies beyond its end"
        )


def closest_times(rack: Rack | ArrayLike, visits: NDArray[Any]) -> Floats:
    """Return the single-command time for each entry of visits, in rising order.

    The negligible trips past the rack's end are timed as trips to its last slot.
    """
    if isinstance(rack, Rack):
        times = rack.slot_times()
    else:
        times = np.sort(checks.numbers("rack", rack))
    _check_room(times.size, visits)
    return times.take(np.arange(visits.size), mode="clip")
