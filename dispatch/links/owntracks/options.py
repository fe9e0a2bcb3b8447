"""The keys of `[links.owntracks]`."""

from attrs import field, frozen

from dispatch.config.validators import readable_by
from dispatch.links.templates import check_topic_start, id_check
from dispatch.model.quantities import Metres


@frozen(kw_only=True)
class OwnTracksOptions:
    topic: str = field(default="owntracks", validator=readable_by(check_topic_start))
    vehicle_id: str = field(default="{user}", validator=readable_by(id_check("user", "device")))
    max_error_m: Metres = 100.0
    offline_on_will: bool = True
