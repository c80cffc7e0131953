"""How IDF curves were made, in the words of a report."""

from engine.analyses.idf.curves import Idf
from engine.stats.scaling.intervals import RESAMPLES


def method_paragraphs(idf: Idf) -> tuple[str, ...]:
    if (model := idf.model) is None:
        return ("Between the fitted durations, depths are interpolated on log paper.",)
    text = (
        "The intensities of all durations follow one distribution, whose location and scale fall "
        "with the duration (Koutsoyiannis, Kozonis and Manetas, 1998, J. Hydrol. 206, 118–135). "
        "The parameters maximise the sum of the log densities over all years and durations. One "
        "storm sets several maxima, so the errors are sandwich ones, with each year as one unit."
    )
    if prior := model.fit.problem.prior:
        text += (
            f" The prior on the shape is {prior.description}. The sum is divided by "
            f"{model.fit.problem.overcount:.2f} before it is added, since the sum overstates what "
            "the record says of the shape by that much."
        )
    if model.resamples:
        text += (
            f" The intervals resample whole years {RESAMPLES} times, with the seed "
            f"{model.settings.seed}, and studentise the logarithm of each level."
        )
    return (text,)
