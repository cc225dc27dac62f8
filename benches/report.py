"""The table and the figure of one group of cases."""

from pathlib import Path
from statistics import geometric_mean

from cases import Case, Group
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, StrMethodFormatter
from measure import Usage

# From the size to what it took. None is a time-out, which ends a series.
Series = dict[int, Usage | None]
Results = dict[Case, dict[str, Series]]

STYLES = {"hunch": ("#0072b2", "o"), "hunch -t 2": ("#009e73", "^"), "clingo": ("#d55e00", "s")}


def cell(series: Series, size: int, timeout: float) -> str:
    if size not in series:
        return ""
    usage = series[size]
    return f"over {timeout:g} s" if usage is None else f"{usage.seconds:.3f} s, {usage.megabytes:.0f} MB"


def comparison(results: Results, solver: str, rival: str) -> str:
    pairs = [(usage, by[rival].get(size)) for by in results.values() for size, usage in by[solver].items()]
    ratios = [theirs.seconds / ours.seconds for ours, theirs in pairs if ours and theirs]
    if not ratios:
        return f"No instance was finished by both `{solver}` and `{rival}`."
    return (
        f"`{solver}` has {geometric_mean(ratios):.2f} times the speed of `{rival}`"
        f" (geometric mean of the {len(ratios)} instances that both finished)."
    )


def table(group: Group, results: Results, timeout: float, setting: str) -> str:
    rows = [["case", "size", *group.solvers], ["---", *["---:"] * (len(group.solvers) + 1)]]
    for case, by_solver in results.items():
        for size in case.sizes:
            cells = [cell(by_solver[solver], size, timeout) for solver in group.solvers]
            if any(cells):
                rows.append([case.name, f"{size:,} {case.unit}", *cells])
    lines = [f"# {group.title}", "", setting, "", f"![Time and memory against size]({group.name}.png)", ""]
    lines += [f"| {' | '.join(row)} |" for row in rows]
    for solver, rival in (("hunch", "clingo"), ("hunch -t 2", "hunch")):
        if solver in group.solvers and rival in group.solvers:
            lines += ["", comparison(results, solver, rival)]
    return "\n".join(lines) + "\n"


def plot(group: Group, results: Results, timeout: float, path: Path) -> None:
    """A column for each case, with time above memory. All share their scales, so that cases can be compared."""
    figure = Figure(figsize=(max(6, 2.6 * len(results)), 5.4), layout="constrained")
    figure.suptitle(f"{group.title} (x: out of time after {timeout:g} s)")
    times, memories = figure.subplots(2, len(results), sharex="col", sharey="row", squeeze=False)
    for (case, by_solver), time, memory in zip(results.items(), times, memories, strict=True):
        for solver, series in by_solver.items():
            colour, marker = STYLES[solver]
            done = {size: usage for size, usage in series.items() if usage}
            late = [size for size in series if size not in done]
            time.plot(list(done), [usage.seconds for usage in done.values()], color=colour, marker=marker, label=solver)
            time.plot(late, [timeout] * len(late), "x", color=colour, markersize=9)
            memory.plot(list(done), [usage.megabytes for usage in done.values()], color=colour, marker=marker)
        time.set_title(case.name)
        memory.set_xlabel(case.unit)
        is_wide = case.sizes[-1] >= 10 * case.sizes[0]
        memory.set_xscale("log" if is_wide else "linear")
        for axes in (time, memory):
            axes.set_yscale("log")
            axes.grid(alpha=0.3)
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter(StrMethodFormatter("{x:g}"))
            axes.xaxis.set_minor_locator(NullLocator())
    times[0].set_ylabel("seconds")
    memories[0].set_ylabel("peak memory, MB")
    memories[0].set_ylim(bottom=1)
    times[0].legend()
    figure.savefig(path, dpi=80)
