"""The events that an experiment reports. Each but Progress is one line of the results file.

These are a stored format (docs/formats.md): a field may be added, with a default, but none may be
renamed, removed or given another meaning.
"""

# ruff: noqa: F403

from ssatest.results.events.base import *
from ssatest.results.events.common import *
from ssatest.results.events.demo import *
from ssatest.results.events.routine import *
from ssatest.results.events.timing import *
from ssatest.results.events.tuning import *
from ssatest.results.events.verifying import *
