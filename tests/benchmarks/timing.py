import time


def best_of(function, runs=7):
    """The shortest time in seconds, and the last result."""
    times = []
    for _ in range(runs):
        began = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - began)
    return min(times), result


def row(work, figure):
    print(f"| {work} | {figure} |", flush=True)


def read_all(table):
    """Make every column, since a table makes each only when it is read."""
    for name in table:
        table.raw(name)
    return table
