"""The description of the machine and the settings, with SSAtest.exe's labels where they exist."""

from collections.abc import Iterator
from datetime import datetime

from ssatest.messages import Message, figures, joined
from ssatest.output import naming
from ssatest.output.document import Block, Field, Heading, Paragraph, Rule
from ssatest.results.events import Header, Machine, RoutineInfo

MOST_SIZES_LISTED = 8
UNKNOWN = Message("unknown")
PROCESSOR_TYPES = (
    Message("Original processor"),
    Message("OverDrive processor"),
    Message("Dual processor"),
)
# The labels for the fields of Header, Machine and Settings, and for the other details that
# `ssatest compare` reports.
LABELS = {
    "architecture": Message("Architecture"),
    "vendor": "Vendor ID",
    "processor_type": Message("Processor Type"),
    "family": Message("Processor Family"),
    "model": Message("Processor Model"),
    "stepping": Message("Stepping ID"),
    "brand": Message("Brand"),
    "system": Message("Operating system"),
    "python": "Python",
    "placement": Message("Use of the performance cores"),
    "cores": Message("Performance cores"),
    "version": Message("SSA Test Program Version"),
    "backend": "Backend",
    "kernels": Message("Kernel set"),
    "kernel_revision": Message("Kernel revision"),
    "compiler": "Compiler",
    "profile": Message("Tuning profile"),
    "seed": "Seed",
    "operations": Message("Operation"),
    "inputs": Message("Kind of input"),
    "stage": Message("Stage"),
    "algorithms": Message("Algorithms"),
    "min_bits": Message("Smallest input (bits)"),
    "max_bits": Message("Largest input (bits)"),
    "bits": Message("Sizes (bits)"),
    "ratio": Message("Ratio of the lengths"),
    "k": Message("Forced k"),
    "threads": Message("Threads, at most"),
    "cutoff": Message("Cutoff for one call"),
    "timeout": Message("Timeout"),
    "seconds": Message("Effort"),
    "reach": Message("Tested up to (bits)"),
    "keep_going": Message("Goes on after a failure"),
    "moduli": Message("Modulus"),
    "baseline": Message("Baseline"),
    "fail_slower": Message("Allowed to be slower by"),
    "plugins": "Plug-ins",
    "versions": Message("Versions"),
    "plugin_compilers": Message("Compiler of the plug-in"),
    "plugin_flags": Message("Compiler flags"),
    "plugin_hashes": Message("SHA-256 of its file"),
}


def _placement(machine: Machine) -> str:
    """Say whether ssatest could keep its computations on the processor's performance cores."""
    if machine.placement == "pinned":
        cores = ", ".join(map(str, machine.cores))
        return Message("The work is kept on the performance cores: {cores}.", cores=cores)
    if machine.placement == "preferred":
        return Message("The work asks for the performance cores, but may get the others.")
    return Message("The work could not be kept on the performance cores, so times may jump.")


def machine(header: Header, date: datetime) -> Iterator[Block]:
    """Yield the description of the processor, the memory budget and this build of ssatest."""
    m, times = header.machine, header.command in ("run", "info", "tune-k")

    def known(value: object, form: str = "") -> str:
        return UNKNOWN if value is None else format(value, form)

    types = dict[int | None, str](enumerate(PROCESSOR_TYPES))
    yield Heading(Message("Processor information:"))
    for name, value in {
        "vendor": known(m.vendor),
        "processor_type": types.get(m.processor_type) or known(m.processor_type),
        "family": known(m.family, "02d"),
        "model": known(m.model, "02d"),
        "stepping": known(m.stepping, "02d"),
        "brand": known(m.brand),
    }.items():
        yield Field(LABELS[name], value, 2, equals=True)
    rate = figures.number(m.cycles_per_second) if m.cycles_per_second else UNKNOWN
    yield Field(Message("Number_of_cycles_per_second"), rate, equals=True)
    if m.cycles_per_second and header.command in ("run", "info"):
        yield Paragraph(Message("A cycle is a tick of the time-stamp counter, not of the core."))
    if m.placement and times:
        yield Paragraph(_placement(m))
    budget = UNKNOWN if m.memory_budget is None else figures.memory(m.memory_budget)
    yield Field(Message("Memory budget"), budget)
    yield Rule()
    yield Field(LABELS["version"], header.version)
    yield Field(Message("Date"), f"{date:%Y-%m-%d}")
    yield Field(LABELS["backend"], naming.word(header.settings.backend))
    yield Field(LABELS["kernels"], header.kernels)
    if header.settings.backend == "native":
        yield Field(LABELS["compiler"], known(header.compiler))
    if times:
        yield Field(LABELS["profile"], header.profile or Message("built-in"))


def value_of(name: str, value: object) -> str:
    """Format the value of the setting or header field `name` as text."""
    match value:
        case None | ():
            return Message("none")
        case (int(first), *_, int(last)) if name == "bits" and len(value) > MOST_SIZES_LISTED:
            span = figures.span(first, last)
            return Message("{count} sizes, {span}", count=figures.number(len(value)), span=span)
        case tuple() if name == "ratio":
            return ":".join(map(str, value))
        case tuple():
            separator = "; " if name == "bits" or name.startswith(("plugin", "versions")) else ", "
            return joined(separator, (value_of(name, item) for item in value))
        case bool():
            return Message("yes") if value else Message("no")
        case float():
            is_share = name == "fail_slower"
            return figures.percent(value / 100, 1) if is_share else figures.duration(value)
        case int() if name != "seed":
            return figures.number(value)
    is_ours = name in ("algorithms", "backend", "stage", "operations", "inputs", "max_bits")
    return naming.word(str(value)) if is_ours else str(value)


def routine(info: RoutineInfo) -> Iterator[Block]:
    """Yield where a peer or a plug-in comes from, and which sizes it takes."""
    if info.source:
        yield Field(info.name, info.source, 2)
    if info.build and info.build.compiler:
        yield Field(LABELS["compiler"], info.build.compiler, 4)
        yield Field(LABELS["plugin_flags"], info.build.flags or "", 4)
    if info.version:
        yield Field(Message("Version of {name}", name=info.name), info.version, 2)
    for what in dict.fromkeys(naming.with_modulus("a*b", c) for c in info.claims if c.modulus):
        yield Field(Message("{name} computes", name=info.name), what, 2)
    limits = ((c.bits or c.min_bits, c.bits or c.max_bits) for c in info.claims)
    for low, high in dict.fromkeys(pair for pair in limits if any(pair)):
        sizes = (
            figures.span(low or 1, high) if high else joined(" ", (">=", figures.number(low or 1)))
        )
        yield Field(Message("{name} takes (bits)", name=info.name), sizes, 2)


def settings(header: Header) -> Iterator[Block]:
    """Yield the command, each option that has a value, and the details of peers and plug-ins."""
    s = header.settings
    yield Field(Message("Action"), f"ssatest {header.command}")
    claims = [claim for info in header.routines for claim in info.claims]
    have_own_sizes = claims and not s.algorithms and all(claim.modulus for claim in claims)
    hidden = (
        *(("min_bits", "max_bits") if have_own_sizes else ()),
        "lang",
        "backend",
        "seed",
        *(() if header.command in ("run", "verify") else ("threads",)),
    )
    for name in (name for name in s.__struct_fields__ if name not in hidden):
        if (value := getattr(s, name)) not in (None, ()) and value is not False:
            is_ours = name == "baseline" and value in s.algorithms
            yield Field(LABELS[name], value_of("algorithms" if is_ours else name, value), 2)
    for info in header.routines:
        yield from routine(info)
    if s.seed is not None:
        yield Field(LABELS["seed"], str(s.seed), 2)
