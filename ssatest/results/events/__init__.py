"""The events that an experiment reports. Each is one line of the results file, except Progress.

The events are a stored format (docs/formats.md). A field may be added if it has a default. No field
may be renamed, removed or given another meaning.
"""

# ruff: noqa: F403

from ssatest.results.events.base import *
from ssatest.results.events.common import *
from ssatest.results.events.demo import *
from ssatest.results.events.routine import *
from ssatest.results.events.timing import *
from ssatest.results.events.tuning import *
from ssatest.results.events.verifying import *
