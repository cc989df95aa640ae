"""Findings: what a run shows, worked out once, as plain data that does not change.

The terminal, the log and the page choose from the findings and lay them out. They compute nothing.
"""

from ssatest.results.findings.checking import (
    DemoFindings,
    VerifyFindings,
    demo_findings,
    verify_findings,
)
from ssatest.results.findings.timing import TimingFindings, timing_findings
from ssatest.results.findings.tuning import TuningFindings, tuning_findings
from ssatest.results.run import Run

__all__ = ["DemoFindings", "Findings", "TimingFindings", "TuningFindings", "VerifyFindings", "of"]

Findings = TimingFindings | TuningFindings | VerifyFindings | DemoFindings


def of(run: Run, baseline: str | None = None) -> Findings:
    """Return the findings of a run. If `baseline` is given, it replaces the run's own baseline."""
    match run.header.command:
        case "tune-k":
            return tuning_findings(run)
        case "verify":
            return verify_findings(run)
        case "demo":
            return demo_findings(run)
    return timing_findings(run, baseline or run.header.settings.baseline)
