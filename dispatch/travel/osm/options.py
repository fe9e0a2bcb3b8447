"""The keys of the `osm` model."""

from pathlib import Path
from typing import Literal, TypeAlias

from attrs import field, frozen

from dispatch.model.quantities import Metres, Seconds
from dispatch.travel.pace import Pace, Speed
from dispatch.travel.way import SNAP_M

Mode: TypeAlias = Literal["bicycle", "car", "foot"]

CREDIT = "© OpenStreetMap contributors"

USUAL_KMH: dict[Mode, float] = {"bicycle": 18.0, "car": 30.0, "foot": 5.0}
"""Each mode's speed on an ordinary town street. Other ways are faster or slower in proportion."""


@frozen(kw_only=True)
class OsmOptions:
    file: Path
    profile: Mode = "bicycle"
    modes: dict[str, Mode] = field(factory=dict)
    speed_kmh: Speed | None = None
    profiles: dict[str, Speed] = field(factory=dict)
    round_up_s: Seconds = 0.0
    snap_m: Metres = SNAP_M
    cache: Path | None = None

    def mode_by_profile(self) -> dict[str, Mode]:
        return {str(mode): mode for mode in USUAL_KMH} | self.modes

    def pace(self) -> Pace:
        """A profile with no speed of its own has its mode's."""
        by_mode = {mode: self.profiles.get(mode, kmh) for mode, kmh in USUAL_KMH.items()}
        by_mode[self.profile] = self.speed_kmh or by_mode[self.profile]
        by_profile = {profile: by_mode[mode] for profile, mode in self.mode_by_profile().items()}
        return Pace(
            speed_kmh=by_mode[self.profile],
            profiles=by_profile | self.profiles,
            round_up_s=self.round_up_s,
        )
