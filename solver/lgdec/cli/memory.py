"""The most memory that this process has held."""

from __future__ import annotations

import sys

MEGABYTE = 2**20


def peak_megabytes() -> float | None:
    if sys.platform == "win32":
        import ctypes

        # PROCESS_MEMORY_COUNTERS: two 32-bit fields, then eight sizes, of which the first is the peak.
        counters = (ctypes.c_uint64 * 9)()
        this_process = ctypes.c_void_p(-1)
        is_known = ctypes.windll.psapi.GetProcessMemoryInfo(this_process, counters, ctypes.sizeof(counters))
        return counters[1] / MEGABYTE if is_known else None
    # On Linux, getrusage would count the memory of the MiniZinc process that this one was forked from.
    try:
        with open("/proc/self/status", "rb") as status:
            return next(int(line.split()[1]) / 1024 for line in status if line.startswith(b"VmHWM:"))
    except (OSError, StopIteration):
        import resource

        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak / MEGABYTE if sys.platform == "darwin" else peak / 1024
