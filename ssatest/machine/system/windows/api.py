"""The few calls and structures of Windows that neither the standard library nor psutil offers."""

import ctypes
import sys
from ctypes import c_int64, c_size_t, c_uint64, c_void_p
from ctypes.wintypes import BOOL, DWORD, HANDLE, HMODULE, LPCWSTR, LPWSTR, UINT
from typing import Any

assert sys.platform == "win32"

_kernel32 = ctypes.WinDLL("kernel32", use_last_error=True)


def _declared(name: str, result: Any, *arguments: Any) -> Any:
    """Return a function of kernel32, with its ctypes result type and argument types set."""
    function = _kernel32[name]
    function.restype, function.argtypes = result, arguments
    return function


def checked(result: int | None) -> int:
    """Return the result of a Windows call, or raise OSError if it is zero, which means failure."""
    if not result:
        raise ctypes.WinError(ctypes.get_last_error())
    return result


AssignProcessToJobObject = _declared("AssignProcessToJobObject", BOOL, HANDLE, HANDLE)
CloseHandle = _declared("CloseHandle", BOOL, HANDLE)
CreateJobObject = _declared("CreateJobObjectW", HANDLE, c_void_p, LPCWSTR)
EnumProcessModules = _declared("K32EnumProcessModules", BOOL, HANDLE, c_void_p, DWORD, c_void_p)
GetCurrentProcess = _declared("GetCurrentProcess", HANDLE)
GetModuleFileName = _declared("GetModuleFileNameW", DWORD, HMODULE, LPWSTR, DWORD)
GetSystemCpuSetInformation = _declared(
    "GetSystemCpuSetInformation", BOOL, c_void_p, DWORD, c_void_p, HANDLE, DWORD
)
GlobalMemoryStatusEx = _declared("GlobalMemoryStatusEx", BOOL, c_void_p)
LockFile = _declared("LockFile", BOOL, HANDLE, DWORD, DWORD, DWORD, DWORD)
QueryInformationJobObject = _declared(
    "QueryInformationJobObject", BOOL, HANDLE, DWORD, c_void_p, DWORD, c_void_p
)
SetInformationJobObject = _declared("SetInformationJobObject", BOOL, HANDLE, DWORD, c_void_p, DWORD)
SetProcessInformation = _declared("SetProcessInformation", BOOL, HANDLE, DWORD, c_void_p, DWORD)
TerminateJobObject = _declared("TerminateJobObject", BOOL, HANDLE, UINT)
TerminateProcess = _declared("TerminateProcess", BOOL, HANDLE, UINT)
VirtualProtect = _declared("VirtualProtect", BOOL, c_void_p, c_size_t, DWORD, c_void_p)


class MemoryStatus(ctypes.Structure):
    """MEMORYSTATUSEX."""

    _fields_ = (
        ("length", DWORD),
        ("load", DWORD),
        ("physical", c_uint64 * 2),
        ("commit_limit", c_uint64),
        ("commit_left", c_uint64),
        ("virtual", c_uint64 * 3),
    )


class JobAccount(ctypes.Structure):
    """JOBOBJECT_BASIC_ACCOUNTING_INFORMATION. Times are in units of 100 ns."""

    CLASS = 1
    _fields_ = (
        ("user_time", c_int64),
        ("kernel_time", c_int64),
        ("period_times", c_int64 * 2),
        ("counts", DWORD * 4),
    )


class JobLimits(ctypes.Structure):
    """JOBOBJECT_EXTENDED_LIMIT_INFORMATION."""

    CLASS = 9
    PROCESS_MEMORY, JOB_MEMORY = 0x100, 0x200
    DIE_ON_UNHANDLED_EXCEPTION, KILL_ON_JOB_CLOSE = 0x400, 0x2000
    _fields_ = (
        ("time_limits", c_int64 * 2),
        ("flags", DWORD),
        ("working_set", c_size_t * 2),
        ("most_processes", DWORD),
        ("affinity", c_size_t),
        ("classes", DWORD * 2),
        ("io_counters", c_uint64 * 6),
        ("process_memory", c_size_t),
        ("job_memory", c_size_t),
        ("peak_process_memory", c_size_t),
        ("peak_job_memory", c_size_t),
    )


def ask_own_job(answer: JobAccount | JobLimits) -> None:
    """Fill the structure `answer` with data on the job object that this process belongs to.

    A job object is a group of processes with shared limits and accounting. If this process is not
    in a job object, the structure is left unchanged.
    """
    QueryInformationJobObject(None, answer.CLASS, ctypes.byref(answer), ctypes.sizeof(answer), None)
