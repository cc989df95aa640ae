"""A routine that is a separate program.

The program runs as a child process of the worker, and follows the protocol in docs/protocol.md.
"""

import binascii
import re
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from math import ceil, inf

from ssatest.machine.system import processes, shell
from ssatest.messages import Message, dependencies
from ssatest.results.events import Fault
from ssatest.routines import shapes
from ssatest.routines.opened import (
    LONGEST_WARM_UP_SECONDS,
    RESULT,
    A,
    Misbehaved,
    Opened,
    out_of_range,
)
from ssatest.routines.program_clock import LONGEST_TICK_NS, ProgramClock
from ssatest.routines.routine import CannotLoad

# The newest protocol version that we support, and the first version with the `flag` request.
VERSION, FLAG_FROM_VERSION = 2, 2
# The limit on a line, not counting a number's digits. It is large because the first line may hold a
# long modulus.
LONGEST_LINE = 2**15
# About this many copies of a product are in memory at once, because both sides of the pipe hold it
# as text and as a number.
COPIES = 24

# A warm-up ends when the best time has not improved by the fraction FALL for STEADY_NS nanoseconds.
# At the program's first size, the longer FIRST_STEADY_NS applies, because a JIT compiler has the
# most to do then.
FALL, FIRST_STEADY_NS, STEADY_NS = 0.03, 500e6, 100e6
BATCH_NS = 1e6  # a warm-up doubles its calls until a batch takes this long
# If the program's clock is coarse, we use our own clock. A batch must then take OUTSIDE_BATCH_NS,
# to hide the round trip through the pipe. The program is at fault if it keeps reporting zero for
# LONGEST_STANDSTILL_NS, or if a batch of more than MOST_CALLS calls is still too short.
OUTSIDE_BATCH_NS, LONGEST_STANDSTILL_NS, MOST_CALLS = 8e6, 500e6, 10**10
BYTES_PER_NS = 1000  # no processor writes a result faster


def fault_of(code: int) -> Fault:
    """Return a Fault that describes how a process with this return code ended."""
    ending = processes.ending(code)
    return Fault(ending.kind, detail=ending.detail)


def _broken(detail: str) -> Misbehaved:
    """Return the exception for a program that violates the protocol."""
    return Misbehaved(Fault("protocol", detail=detail))


def _optimised_out(calls: int, nanoseconds: int) -> Misbehaved:
    """Return the exception for a reported time too short for the program to have made the calls."""
    text = Message(
        "it reports only {time} ns for {calls} calls: is the loop optimised out?",
        calls=calls,
        time=nanoseconds,
    )
    return _broken(text)


def _not_nanoseconds(reported: int) -> Misbehaved:
    """Return the exception for a reported time that seems to be in the wrong unit."""
    return _broken(
        Message(
            "it reports {time}, but took far longer to answer: is its time in nanoseconds?",
            time=reported,
        )
    )


def _quoted(line: bytes) -> str:
    """Quote the first 60 bytes of a program's answer, for an error message."""
    return repr(line[:60].decode(errors="replace")) + ("..." if len(line) > 60 else "")


class Program:
    """A running program, which implements the Numbers protocol over its standard streams."""

    def __init__(self, command: Sequence[str], where: str) -> None:
        try:
            self._process = subprocess.Popen(
                shell.runnable(command), stdin=subprocess.PIPE, stdout=subprocess.PIPE
            )
        except OSError as error:
            raise CannotLoad(
                Message(
                    "cannot start {where}: {program}: {cause}",
                    where=where,
                    program=command[0],
                    cause=dependencies.os_error(error),
                )
            ) from None
        self._warm: set[int] = set()
        self._clock = ProgramClock()
        greeting = self._answer(LONGEST_LINE)
        if not (match := re.fullmatch(rb"ssatest ([1-9]\d{0,8})(?: (.*))?", greeting)):
            raise CannotLoad(
                Message(
                    "{where} must first print `ssatest {version}`, and printed {line}",
                    where=where,
                    version=1,
                    line=_quoted(greeting),
                )
            )
        self.version = int(match[1])
        if self.version > VERSION:
            raise CannotLoad(
                Message(
                    "{where} speaks the newer protocol {version}: upgrade ssatest",
                    where=where,
                    version=self.version,
                )
            )
        words = (match[2] or b"").decode(errors="replace").split()
        self.operations = {"square", "multiply"}.intersection(words)
        self.shape = " ".join(word for word in words if word not in self.operations)
        if not self.operations:
            raise CannotLoad(
                Message(
                    "{where} names neither `square` nor `multiply` in its first line", where=where
                )
            )

    def _answer(self, longest: int) -> bytes:
        """Read one line of at most `longest` bytes from the program."""
        assert self._process.stdout
        line = self._process.stdout.readline(longest)
        if line.endswith(b"\n"):
            return line.strip().removeprefix(b"\xef\xbb\xbf")
        if len(line) == longest:
            raise _broken(Message("its line is too long: {line}", line=_quoted(line)))
        raise self._death()

    def _death(self) -> Misbehaved:
        """Return the exception for a program that has exited or closed its pipes."""
        with suppress(subprocess.TimeoutExpired):
            return Misbehaved(fault_of(self._process.wait(2)))
        return _broken(Message("it closed its standard input or output"))

    def _ask(self, request: str, digits: bytes = b"", longest: int = LONGEST_LINE) -> bytes:
        """Send the program one line, `request` followed by `digits`, and return its answer."""
        assert self._process.stdin
        try:
            self._process.stdin.writelines((request.encode(), digits, b"\n"))
            self._process.stdin.flush()
        except OSError:  # a broken pipe, which Windows calls an invalid argument
            raise self._death() from None
        return self._answer(longest)

    def load(self, number: int, limbs: memoryview, negative: bool) -> None:
        digits = binascii.hexlify(bytes(limbs).rstrip(b"\0")[::-1] or b"\0")
        start = time.perf_counter_ns()
        answer = self._ask(f"load {number} {'-' * negative}", digits)
        self._clock.round_trip = min(self._clock.round_trip, time.perf_counter_ns() - start)
        if answer != b"ok":
            raise _broken(
                Message("it answered `load` with {answer}, not `ok`", answer=_quoted(answer))
            )

    def compute(self, result: int, a: int, b: int | None, calls: int) -> int:
        """Have the program compute a product `calls` times, and return the total nanoseconds.

        The time normally comes from the program's clock. If that clock is too coarse, we measure
        how long we wait for the answer instead. We then request extra calls, so that the delay of
        the pipe matters little, and scale the time down to the number of calls that was asked for.

        Extra calls are requested only after `warm_up` has been called. `ssatest verify` never calls
        `warm_up`.
        """
        made, (reported, waited) = calls, self._request(result, a, b, calls)
        while self._clock.is_coarse and self._warm and waited < OUTSIDE_BATCH_NS:
            if made > MOST_CALLS:
                raise _optimised_out(made, reported)
            work = max(waited - self._clock.round_trip, waited / 2)
            made = ceil(made * 1.2 * OUTSIDE_BATCH_NS / work)
            reported, waited = self._request(result, a, b, made)
        if not self._clock.is_coarse:
            return round((reported or self._clock.least_report / 2) * calls / made)
        if not self._warm:
            return waited
        if self._clock.standstill > LONGEST_STANDSTILL_NS:
            raise _not_nanoseconds(reported)
        return round(max(waited - self._clock.round_trip, waited / 2) * calls / made)

    def _request(self, result: int, a: int, b: int | None, calls: int) -> tuple[int, int]:
        """Request one batch of calls.

        Return the nanoseconds that the program reported, and the nanoseconds that we waited.
        """
        if b is None and "square" in self.operations:
            name, operands = "square", f"{a}"
        else:
            name, operands = "multiply", f"{a} {a if b is None else b}"
        start = time.time_ns(), time.perf_counter_ns()
        answer = self._ask(f"{name} {result} {operands} {calls}")
        # Both clocks are read, because only time_ns is sure to keep running while the machine
        # sleeps.
        passed, waited = time.time_ns() - start[0], time.perf_counter_ns() - start[1]
        if not re.fullmatch(rb"\d{1,19}", answer):
            raise _broken(
                Message(
                    "it answered `{request}` with {answer}, not whole nanoseconds",
                    request=name,
                    answer=_quoted(answer),
                )
            )
        if (nanoseconds := int(answer)) > 1.01 * max(passed, waited) + LONGEST_TICK_NS:
            raise _broken(
                Message(
                    "it reports {time} ns, which is longer than it took to answer", time=nanoseconds
                )
            )
        self._clock.note(nanoseconds, max(passed, waited) if nanoseconds else waited)
        return nanoseconds, waited

    def store(self, number: int, limbs: memoryview) -> bool:
        answer = self._ask(f"store {number}", longest=4 * len(limbs) + LONGEST_LINE)
        digits = answer.removeprefix(b"-")
        try:
            magnitude = binascii.unhexlify(b"0" * (len(digits) % 2) + digits or b"none")
        except binascii.Error:
            raise _broken(
                Message("it answered `store` with {answer}, not hex digits", answer=_quoted(answer))
            ) from None
        if len(magnitude := magnitude.lstrip(b"\0")) > len(limbs):
            sign = -1 if answer.startswith(b"-") else 1
            raise out_of_range("too_long", sign * int.from_bytes(magnitude))
        limbs[:] = magnitude[::-1].ljust(len(limbs), b"\0")
        return answer.startswith(b"-")

    def overflowed(self) -> bool:
        """Ask the program for the overflow flag of its last product."""
        if (answer := self._ask("flag")) not in (b"0", b"1"):
            raise _broken(
                Message("it answered `flag` with {answer}, not 0 or 1", answer=_quoted(answer))
            )
        return answer == b"1"

    def warm_up(self, product_bytes: int, b: int | None) -> None:
        """Repeat the product of the loaded operands until its time stops falling.

        The warm-up also stops after LONGEST_WARM_UP_SECONDS. It is done only once for each octave
        of sizes. `b` is the slot of the second operand, or None for a square.
        """
        if (octave := product_bytes.bit_length()) in self._warm:
            return
        steady_for = STEADY_NS if self._warm else FIRST_STEADY_NS
        self._warm.add(octave)
        calls, best, total, steady, doubts = 1, inf, 0, 0, 0
        while steady < steady_for and total < 1e9 * LONGEST_WARM_UP_SECONDS:
            start = time.perf_counter_ns()
            nanoseconds = self.compute(RESULT, A, b, calls)
            spent = time.perf_counter_ns() - start
            # With a coarse clock, `compute` may make extra calls, so count the time that really
            # passed.
            worked = spent if self._clock.is_coarse else nanoseconds
            total += worked
            steady = 0 if nanoseconds / calls < best * (1 - FALL) else steady + worked
            if nanoseconds >= BATCH_NS:
                best, doubts = min(best, nanoseconds / calls), 0
                continue
            if calls * product_bytes > BYTES_PER_NS * LONGEST_TICK_NS:
                raise _optimised_out(calls, nanoseconds)
            if (doubts := doubts + (spent > 250 * BATCH_NS)) == 3:
                raise _not_nanoseconds(nanoseconds)
            calls *= 2


def load(command: Sequence[str], operation: str, where: str) -> Opened:
    """Start a program, and return it as a routine for one operation. Raises CannotLoad."""
    program = Program(command, where)
    multiplies = "multiply" in program.operations
    if operation != "square" and not multiplies:
        raise CannotLoad(
            Message("{where} does not multiply: its first line names only `square`", where=where)
        )
    claims, version = shapes.parse(program.shape, operation, shapes.PROGRAM, where)
    if claims.overflow and program.version < FLAG_FROM_VERSION:
        raise CannotLoad(
            Message(
                "{where} claims overflow, so its first line must start `ssatest 2`", where=where
            )
        )
    return Opened(
        claims,
        numbers=program,
        version=version,
        multiplies=multiplies,
        warm_up=program.warm_up,
        overflowed=program.overflowed,
    )
