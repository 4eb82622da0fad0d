"""Run every benchmark, or those named. The exit status is 1 if any misses its target."""

import argparse
import inspect
import os
import platform
import time
from importlib import import_module
from tempfile import TemporaryDirectory

from benchmarks import figures

NAMES = ("solver", "scaling", "start", "keys", "link", "memory", "control", "lessons", "classroom")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    parser.add_argument("--quick", action="store_true", help="few repeats: only shows that it runs")
    args = parser.parse_args()
    if unknown := set(args.names) - set(NAMES):
        parser.error(f"no benchmark is called {', '.join(sorted(unknown))}")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does
    # The targets are for two cores. Every process started from here inherits the limit.
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    print(
        f"Python {platform.python_version()}, {platform.machine()}, "
        f"{len(os.sched_getaffinity(0))} cores, load average {os.getloadavg()[0]:.1f}"
    )
    for name in args.names or NAMES:
        module, began = import_module(f"benchmarks.{name}"), time.monotonic()
        print(f"\n== {name}: {module.__doc__.splitlines()[0]}", flush=True)
        with TemporaryDirectory() as home:
            os.environ["EPITUI_HOME"] = home
            takes_quick = "quick" in inspect.signature(module.main).parameters
            if module.main(quick=args.quick) if takes_quick else module.main():
                figures.missed.append(name)
        print(f"   ({time.monotonic() - began:.0f} s)")
    print("\nMissed: " + "; ".join(figures.missed) if figures.missed else "\nNo target was missed.")
    return bool(figures.missed)


if __name__ == "__main__":
    raise SystemExit(main())
