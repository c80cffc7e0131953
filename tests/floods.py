"""Flood records for Bulletin 17C: the oracles as a user would type them, and a made-up one."""

import numpy as np

from tests.support import oracle

BULLETIN_EXAMPLES = (
    "moose_river",
    "orestimba_creek",
    "back_creek",
    "arkansas_river",
    "bear_creek",
    "santa_cruz_river",
    "american_river",
)
PEAKFQ_RUNS = (
    "big_sandy_regional",
    "first_hay_creek",
    "griffith_creek",
    "linden_creek",
    "little_powder_river",
    "missouri_river_culbertson",
    "powder_river_moorhead",
    "presque_isle_river",
    "salmon_creek",
    "war_dance_creek",
    "west_fork_sullivan_creek",
    "yellowstone_tributary_6",
)
FLOOD_ORACLES = (*BULLETIN_EXAMPLES, *PEAKFQ_RUNS, "moose_river_weighted", "mgbt_08066300")

YEARS = range(1970, 2020)
PEAKS = (
    (10 ** np.random.default_rng(5).normal(3.6, 0.25, len(YEARS))).round(-1).astype(int).tolist()
)


def typed_rows(case):
    """Year, value, status and bound."""
    rows = []
    for year, lower, upper in case["peaks"]:
        if lower == upper:
            rows.append((year, lower, "historic" if year in case["historic_years"] else "", ""))
        elif not lower:
            rows.append((year, upper, "at most", ""))
        else:
            rows.append((year, lower, "between" if upper else "at least", upper or ""))
    for first, last, least, most in case["thresholds"]:
        if least or most or any(first <= year <= last for year in case["historic_years"]):
            rows.append(
                (f"{first}-{last}" if last > first else first, least, "threshold", most or "")
            )
    return rows


def csv_text(rows):
    return "year,flow (cfs),status,bound\n" + "".join(
        ",".join(map(str, row)) + "\n" for row in rows
    )


def oracle_case(name):
    """The case, its text, and the options of its skew."""
    case = oracle(f"b17c_{name}")
    skew = case["regional_skew"]
    options = {"regional_skew": skew["skew"], "regional_skew_mse": skew["mse"]} if skew else {}
    return case, csv_text(typed_rows(case)), options


def watstore(peaks, site="01234567"):
    """Cards for (year, flow, codes), with the year since which it is the highest if there is
    one."""
    cards = [f"Z{site:<15}", f"N{site:<15}MADE-UP RIVER"]
    for year, flow, codes, *since in peaks:
        cards.append(f"3{site:<15}{year}0401{flow:>7}{codes:<12}{'':<12}{''.join(map(str, since))}")
    return "\n".join(cards) + "\n"


GAUGED = [(year, peak, "") for year, peak in zip(YEARS, PEAKS, strict=True)]


def allowed_miss(case, key, flow):
    """The oracle's own tolerance, and half a unit of the last digit that PeakFQ prints."""
    printed = 0.05 if flow < 1000 else 0.5 * 10 ** (len(str(int(flow))) - 4)
    return (
        printed + flow * case["reproduced_to"]["quantiles_rel" if key == "level" else "limits_rel"]
    )
