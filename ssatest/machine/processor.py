"""Identifying the processor. A field is None if the machine does not report it."""

import json
import logging
import platform
import subprocess
from dataclasses import dataclass
from functools import cache
from typing import Any

from ssatest.machine import system
from ssatest.messages import Message

CPUINFO_SECONDS = 10  # the timeout; py-cpuinfo normally takes about one second

_ASK = "import cpuinfo, json; print(json.dumps(cpuinfo.get_cpu_info()))"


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
        """The known parts of the architecture, vendor, family, model and brand, on one line."""
        parts = (self.architecture, self.vendor, self.family, self.model, self.brand)
        return " ".join(str(part) for part in parts if part is not None)


def from_cpuinfo(info: dict[str, Any]) -> Processor:
    """Convert py-cpuinfo's answer to a Processor.

    py-cpuinfo omits values that are zero. So if the family is given, a missing number is read as 0.
    """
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


def ask_cpuinfo() -> dict[str, Any]:
    """Return py-cpuinfo's answer, or an empty dict if it fails or hangs.

    py-cpuinfo has no timeout and starts other programs. So it runs in a separate process, which is
    killed with all its children before this function returns.
    """
    child = system.processes.Child(_ASK, stdout=subprocess.PIPE)
    with child.process as process:
        try:
            output, _ = process.communicate(timeout=CPUINFO_SECONDS)
        except subprocess.TimeoutExpired:
            logging.getLogger("ssatest").warning(
                Message(
                    "py-cpuinfo gave no answer in {seconds} s, so the processor is unknown",
                    seconds=CPUINFO_SECONDS,
                )
            )
            return {}
        finally:
            child.kill()
    answer = json.loads(output.splitlines()[-1]) if output and not process.returncode else None
    return answer if isinstance(answer, dict) else {}


@cache
def identify() -> Processor:
    """Identify the processor with py-cpuinfo, and cache the answer.

    The first call keeps a core busy for a second, so it must not happen while anything is timed.
    """
    try:
        return from_cpuinfo(ask_cpuinfo())
    except (OSError, ValueError):  # no process could be started, or it printed something else
        return from_cpuinfo({})
