"""Runs a study in seeded chunks on the thread pool.

A chunk's random numbers follow from the seed, its cell and its number, and tallies are added in
that order, so the result is the same to the last bit on any number of threads.
"""

import time
from collections.abc import Callable, Iterator

import numpy as np

from engine.analyses.study.plan import Cell, Plan
from engine.analyses.study.settings import StudyResult
from engine.analyses.study.tally import Scorer
from engine.core import limits
from engine.core.arrays import Array
from engine.core.errors import InputError
from engine.core.jobs import default_threads, parallel_map
from engine.core.progress import Handle

_PARTIAL_INTERVAL_SECONDS = 0.4

_Chunk = tuple[Cell, int, int]


def _chunks(plan: Plan) -> Iterator[_Chunk]:
    """Round by round over the cells, so that all of the table fills in early."""
    replicates = plan.settings.replicates
    for number in range(-(-replicates // min(cell.chunk for cell in plan.cells))):
        for cell in plan.cells:
            if (left := replicates - number * cell.chunk) > 0:
                yield cell, number, min(cell.chunk, left)


def run_study(
    plan: Plan,
    handle: Handle,
    threads: int | None = None,
    show: Callable[[StudyResult], None] | None = None,
) -> StudyResult:
    threads = default_threads() if threads is None else threads
    if not 1 <= threads <= limits.THREADS:
        raise InputError(f"The number of threads can be from 1 to {limits.THREADS}.")
    settings = plan.settings
    scorers = {m.dist: Scorer(plan, m.dist) for cell in plan.cells for m in cell.methods}
    tallies: dict[Cell, list[Array]] = {}
    started = shown = time.perf_counter()

    def work(chunk: _Chunk) -> tuple[_Chunk, list[Array]]:
        cell, number, size = chunk
        sample = cell.draw(size, np.random.default_rng([settings.seed, *cell.stream, number]))
        return chunk, [scorers[method.dist].tally(sample, method) for method in cell.methods]

    def result(finished: bool) -> StudyResult:
        summaries = tuple(
            summary
            for cell in plan.cells
            for method, sums in zip(cell.methods, tallies.get(cell, ()), strict=False)
            for summary in scorers[method.dist].summaries(cell, method, sums)
        )
        return StudyResult(settings, summaries, plan.notes, finished, time.perf_counter() - started)

    done, total = 0.0, settings.replicates * sum(cell.cost for cell in plan.cells)
    for (cell, _, size), sums in parallel_map(work, _chunks(plan), threads, handle):
        before = tallies.get(cell)
        tallies[cell] = [a + b for a, b in zip(before, sums, strict=True)] if before else sums
        done += size * cell.cost
        handle.progress(done / total)
        if show and time.perf_counter() - shown > _PARTIAL_INTERVAL_SECONDS:
            show(result(False))
            shown = time.perf_counter()
    return result(True)
