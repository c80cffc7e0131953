"""Checks a study's settings and lays out its grid, before any work is done."""

import math
from dataclasses import dataclass

import numpy as np

from engine.analyses.study.designs import Truth, own_size, variants_of
from engine.analyses.study.settings import Design, StudySettings
from engine.core import limits
from engine.core.arrays import Array
from engine.core.errors import InputError
from engine.core.notes import Note, note_kind
from engine.core.words import Words, phrase
from engine.stats.distributions import distribution_named
from engine.stats.estimators import Estimator, estimator_named
from engine.stats.intervals import Interval, choose_interval
from engine.stats.samples.draw import batch_size
from engine.stats.samples.redraw import Redraw
from engine.stats.settings import check_level, check_periods, check_seed

_LEAST_CHUNK, _LEAST_CHUNKS, _CHUNK_COST = 50, 8, 1_000_000

METHOD_SKIPPED = note_kind("method_skipped", "info", "{method} is not run on “{design}”. {why}")


@dataclass(frozen=True, eq=False)
class Cell:
    """One design at one size. Cells with the same ``stream`` see the same random numbers."""

    label: str
    n: int
    stream: tuple[int, int]
    draw: Redraw
    methods: tuple[tuple[Estimator, Interval], ...]
    chunk: int
    """Replicates in a chunk. It depends on the settings alone, never on the threads."""
    cost: float
    """The values worked on for one replicate, roughly."""


@dataclass(frozen=True, eq=False)
class Plan:
    settings: StudySettings
    truth: Truth
    hazards: Array
    cells: tuple[Cell, ...]
    notes: tuple[Note, ...]


def _truth(settings: StudySettings) -> Truth:
    dist = distribution_named(settings.distribution)
    parameters = (settings.location, settings.scale, settings.shape)
    if not all(abs(value) <= limits.MAGNITUDE for value in parameters) or settings.scale <= 0:
        raise InputError("The true parameters must be finite, and the scale above zero.")
    if settings.shape and not dist.has_shape:
        raise InputError(f"{dist.label} has no shape parameter.")
    least, most = dist.usable_shapes
    if not least <= settings.shape <= most:
        raise InputError(f"The shape of {dist.label} can be from {least:g} to {most:g}.")
    return Truth(dist, np.array(parameters))


def _check_counts(settings: StudySettings) -> None:
    check_level(settings.level)
    check_seed(settings.seed)
    check_periods(settings.periods)
    if not 2 <= settings.replicates <= limits.REPLICATES:
        raise InputError(f"A study takes from 2 to {limits.REPLICATES:,} replicates.")
    if not (settings.sizes and settings.designs and settings.methods):
        raise InputError("A study needs at least one sample size, one design and one method.")
    if not all(2 <= n <= limits.SIMULATED_UNITS for n in settings.sizes):
        raise InputError(f"A sample size can be from 2 to {limits.SIMULATED_UNITS:,}.")
    if len(settings.sizes) * len(settings.designs) > limits.STUDY_CELLS:
        raise InputError(f"A study holds up to {limits.STUDY_CELLS} pairs of size and design.")


def _sizes(settings: StudySettings, design: Design) -> list[int]:
    fixed = own_size(design)
    if fixed is None:
        return list(dict.fromkeys(settings.sizes))
    if fixed not in settings.sizes:
        sizes = " or ".join(map(str, settings.sizes))
        raise InputError(
            f"{design.label} does not add up: it accounts for {fixed} units, and n is {sizes}."
        )
    return [fixed]


def plan_study(settings: StudySettings) -> Plan:
    """Raises `InputError` at once for a study that cannot be run."""
    _check_counts(settings)
    truth = _truth(settings)
    dist, estimators = (
        truth.dist,
        [estimator_named(name) for name in dict.fromkeys(settings.methods)],
    )
    cells: list[Cell] = []
    skipped: dict[tuple[Words, str], Words] = {}
    labels = [design.label for design in settings.designs]
    for index, design in enumerate(settings.designs):
        name = (
            labels[index] if labels.count(labels[index]) == 1 else f"{index + 1}. {labels[index]}"
        )
        for n in _sizes(settings, design):
            for variant, draw in variants_of(truth, design, n).items():
                label, probe = (
                    f"{name}: {variant}" if variant else name,
                    draw(2, np.random.default_rng(0)),
                )
                methods, cost = [], 0.0
                for estimator in estimators:
                    if reason := estimator.obstacle(probe, dist):
                        skipped[estimator.term, label] = reason.words
                        continue
                    interval = choose_interval(
                        settings.interval, probe.take(np.array([0])), dist, estimator
                    )
                    cost += probe.rows * interval.fits_in_a_study(probe)
                    methods.append((estimator, interval))
                share = max(_LEAST_CHUNK, math.ceil(settings.replicates / _LEAST_CHUNKS))
                chunk = min(
                    batch_size(probe.rows), share, max(_LEAST_CHUNK, int(_CHUNK_COST / (cost + 1)))
                )
                if methods:
                    cells.append(Cell(label, n, (index, n), draw, tuple(methods), chunk, cost))
    used = {estimator.term for cell in cells for estimator, _ in cell.methods}
    for (method, label), cause in skipped.items():
        if method not in used:
            template = "{method} does not apply to the design “{design}”. {why}"
            raise InputError(phrase(template, method=method, design=label, why=cause))
    if (work := settings.replicates * sum(cell.cost for cell in cells)) > limits.STUDY_VALUES:
        raise InputError(
            f"This study would fit about {work:.1e} values, and the limit is "
            f"{limits.STUDY_VALUES:.0e}. Use fewer replicates, sizes or methods."
        )
    periods = np.array(settings.periods)
    hazards = -np.log1p(-1 / periods) if settings.minima else np.log(periods)
    notes = [
        METHOD_SKIPPED(method=method, design=label, why=cause)
        for (method, label), cause in skipped.items()
    ]
    return Plan(settings, truth, hazards, tuple(cells), tuple(notes))
