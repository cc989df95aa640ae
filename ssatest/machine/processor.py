"""Which processor this is. What the machine cannot tell is None."""

import platform
from dataclasses import dataclass
from functools import cache
from typing import Any


@dataclass(frozen=True)
class Processor:
    architecture: str | None = None
    vendor: str | None = None
    type: int | None = None
    family: int | None = None
    model: int | None = None
    stepping: int | None = None
    brand: str | None = None

    @property
    def summary(self) -> str:
        parts = (self.architecture, self.vendor, self.family, self.model, self.brand)
        return " ".join(str(part) for part in parts if part is not None)


def from_cpuinfo(info: dict[str, Any]) -> Processor:
    """Read py-cpuinfo's answer. It leaves out zeros, so beside a family a missing number is 0."""
    absent = 0 if "family" in info else None
    return Processor(
        architecture=platform.machine() or None,
        vendor=info.get("vendor_id_raw") or None,
        type=info.get("processor_type", absent),
        family=info.get("family"),
        model=info.get("model", absent),
        stepping=info.get("stepping", absent),
        brand=info.get("brand_raw") or None,
    )


@cache
def identify() -> Processor:
    """Ask py-cpuinfo, once. It keeps a core busy for a second, so never do it beside a timing."""
    try:
        import cpuinfo

        return from_cpuinfo(cpuinfo.get_cpu_info())
    except Exception:  # it raises a bare Exception on an architecture that it does not know
        return from_cpuinfo({})
