import sys
import time
from statistics import median


def forget():
    """Empty the calculations' caches, so that a repeat is not a look-up."""
    for name, module in list(sys.modules.items()):
        if name.startswith(("crankpin.core.studies", "crankpin.core.physics")):
            for value in vars(module).values():
                if hasattr(value, "cache_clear") and value.__module__ == name:
                    value.cache_clear()


def timed(work, repeats=5, before=forget):
    """The median, in seconds."""
    times = []
    for _ in range(repeats):
        before()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)


def say(what, figure, aim=""):
    print(f"  {what:62} {figure:>22}   {aim}", flush=True)
