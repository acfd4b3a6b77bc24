"""Runs a command, then prints its seconds and its peak megabytes on a last line.

This is a process of its own because a child's peak starts from its parent's size.
"""

import os
import sys
import time

start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
unit = 1 if sys.platform == "darwin" else 1024
print(f"\n{time.perf_counter() - start} {usage.ru_maxrss * unit / 1e6}")
sys.exit(os.waitstatus_to_exitcode(status))
