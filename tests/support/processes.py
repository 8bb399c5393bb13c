"""Run a script in a process of its own, where it may hang, abort or exhaust memory."""

import subprocess
import sys
import textwrap
from pathlib import Path

PRELUDE = f"""
import os, signal, sys, threading, time
import numpy as np
sys.path.append({str(Path(__file__).parent)!r})

def cap_memory(extra):
    import resource
    with open("/proc/self/statm") as file:
        used = int(file.read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + extra, resource.RLIM_INFINITY))

def in_child(check):
    if not (child := os.fork()):
        signal.alarm(100)
        check()
        sys.exit()
    assert os.waitpid(child, 0)[1] == 0

def wait_until(condition):
    while not condition():
        time.sleep(0.005)
"""


def run(*pieces):
    """Require the script to end, and with status 0. Return what it printed."""
    script = PRELUDE + "".join(map(textwrap.dedent, pieces))
    command = [sys.executable, "-P", "-c", script]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stderr
    return result.stdout
