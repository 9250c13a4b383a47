"""A scenario's values by dotted key."""

from collections.abc import Iterator
from fnmatch import fnmatch
from typing import Any

from . import InputError

# Keys that may be left unread: they change no force, or only say how rvdyn solves.
WITHOUT_EFFECT = (
    "title",
    "drive.bearings.*.bore_mm",
    "drive.bearings.*.dynamic_rating_*",
    "drive.bearings.*.static_rating_*",
    "drive.bearings.main.axial_preload_n",
    "drive.bearings.main.ball*",
    "drive.bearings.main.contact_angle_deg",
    "drive.bearings.main.misalignment_share",
    "drive.bearings.main.moment_rigidity_*",
    "drive.bearings.main.offset_mm",
    "drive.bearings.main.row_*",
    "drive.bearings.main.span_mm",
    "drive.crown.*",
    "drive.cycloid.face_width_mm",
    "drive.cycloid.pin_radius_mm",
    "drive.cycloid.tilt_deg",
    "drive.errors.seed",
    "drive.errors.typical",
    "drive.first_stage.transition_pitches",
    "drive.friction.*",  # these only scale friction, which is refused
    "drive.handbook.*",
    "drive.material.*",
    "drive.output_pins.flange_gap_mm",
    "drive.output_pins.radius_mm",
    "drive.output_pins.sleeve_thickness_mm",
    "drive.rating.*",
    "run.*",
)


class Keys:
    """Remembers what has been read, so that nothing is left out of the model in silence."""

    def __init__(self, scenario: dict[str, Any], defaults: dict[str, Any]) -> None:
        self._scenario = scenario
        self._defaults = defaults
        self._read: set[str] = set()
        self.obstacles: list[str] = []

    def get(self, key: str, default: Any = None) -> Any:
        self._read.add(key)
        value: Any = self._scenario
        for part in key.split("."):
            if part not in value:
                return default
            value = value[part]
        return value

    def need(self, key: str) -> Any:
        if (value := self.get(key)) is None:
            raise InputError(f"the resolved scenario lacks {key}")
        return value

    def unread(self) -> Iterator[tuple[str, Any]]:
        """The keys that would have an effect, but that nothing has read."""

        def below(prefix: str, table: dict[str, Any]) -> Iterator[tuple[str, Any]]:
            for name, value in table.items():
                key = prefix + name
                if key in self._read or any(fnmatch(key, pattern) for pattern in WITHOUT_EFFECT):
                    continue
                if isinstance(value, dict):
                    yield from below(key + ".", value)
                elif value != 0 and not self._is_neutral(key, value):
                    yield key, value

        return below("", self._scenario)

    def _is_neutral(self, key: str, value: Any) -> bool:
        """Whether `key` has its default, in a table that the model reads.

        A key that a later rvdyn adds to such a table leaves the physics unchanged at its default. A table
        that the model does not read, such as a servo's, has an effect just by being there.
        """
        tables = {read.rpartition(".")[0] for read in self._read}
        return value == self._defaults.get(key) and key.rpartition(".")[0] in tables
