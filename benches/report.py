"""The table and the figure of one group of cases."""

from math import ceil, log
from pathlib import Path
from statistics import geometric_mean

from cases import Case, Group
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, StrMethodFormatter
from measure import Usage

# From the size to what it took. None is a time-out, which ends a series.
Series = dict[int, Usage | None]
Results = dict[Case, dict[str, Series]]

# Below this, a run mostly measures how long Python takes to start this time.
SHORTEST_COMPARED = 0.1
STYLES = {"hunch": ("#0072b2", "o"), "hunch -t 2": ("#009e73", "^"), "clingo": ("#d55e00", "s")}


def cell(series: Series, size: int, timeout: float) -> str:
    if size not in series:
        return ""
    usage = series[size]
    return f"over {timeout:g} s" if usage is None else f"{usage.seconds:.3f} s, {usage.megabytes:.0f} MB"


def comparison(results: Results, solver: str, rival: str, timeout: float) -> str:
    pairs = [(by[solver].get(size), by[rival].get(size)) for case, by in results.items() for size in case.sizes]
    times = [[usage.seconds if usage else timeout for usage in pair] for pair in pairs if any(pair)]
    ratios = [theirs / ours for ours, theirs in times if max(ours, theirs) >= SHORTEST_COMPARED]
    if not ratios:
        return f"No instance is fit to compare `{solver}` with `{rival}`."
    return (
        f"`{solver}` has {geometric_mean(ratios):.2f} times the speed of `{rival}`: the geometric mean over the"
        f" {len(ratios)} instances that either finished and either needed {SHORTEST_COMPARED:g} s for. An unfinished"
        f" run counts as {timeout:g} s."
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
            lines += ["", comparison(results, solver, rival, timeout)]
    return "\n".join(lines) + "\n"


def draw_case(case: Case, by_solver: dict[str, Series], timeout: float, time: Axes, memory: Axes) -> None:
    for solver, series in by_solver.items():
        colour, marker = STYLES[solver]
        done = {size: usage for size, usage in series.items() if usage}
        late = [size for size in series if size not in done]
        time.plot(list(done), [usage.seconds for usage in done.values()], color=colour, marker=marker, label=solver)
        time.plot(late, [timeout] * len(late), "x", color=colour, markersize=9)
        memory.plot(list(done), [usage.megabytes for usage in done.values()], color=colour, marker=marker)
    time.set(title=case.name, ylim=(0.001, 2 * timeout))
    memory.set_xlabel(case.unit)
    first, last = case.sizes[0], case.sizes[-1]
    ticks = [first, min(case.sizes, key=lambda size: abs(log(size * size / first / last))), last]
    for axes in (time, memory):
        axes.set(xscale="log", yscale="log", xlim=(first / (last / first) ** 0.08, last * (last / first) ** 0.08))
        axes.set_xticks(ticks, [f"{size:,}" for size in ticks])
        axes.xaxis.set_minor_locator(NullLocator())
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axes.grid(alpha=0.3)


def plot(group: Group, results: Results, timeout: float, path: Path) -> None:
    """Each case has its time above its memory. All have the same scales, so that cases can be compared."""
    bands = ceil(len(results) / 5)
    columns = ceil(len(results) / bands)
    figure = Figure(figsize=(2.8 * columns, 5.2 * bands), layout="constrained")
    figure.suptitle(f"{group.title} (x: out of time after {timeout:g} s)")
    usages = (usage for by in results.values() for series in by.values() for usage in series.values())
    most_memory = max((usage.megabytes for usage in usages if usage), default=100)
    for index, (case, by_solver) in enumerate(results.items()):
        band, column = divmod(index, columns)
        time, memory = (
            figure.add_subplot(2 * bands, columns, (2 * band + row) * columns + column + 1) for row in (0, 1)
        )
        draw_case(case, by_solver, timeout, time, memory)
        memory.set_ylim(1, 2 * most_memory)
        if column == 0:
            time.set_ylabel("seconds")
            memory.set_ylabel("peak memory, MB")
        if index == 0:
            figure.legend(handles=time.get_legend_handles_labels()[0], loc="outside lower center", ncols=3)
    figure.savefig(path, dpi=80)
