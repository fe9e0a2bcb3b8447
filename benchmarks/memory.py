"""This process's own memory."""

from pathlib import Path


def peak_memory_mb() -> float:
    """From Linux, as `getrusage` would start from the peak of the process that launched it."""
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024
