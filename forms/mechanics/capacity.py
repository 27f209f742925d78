"""The characteristic value of a group of capacities (SJG 73, Appendix F)."""

import statistics
from collections.abc import Sequence
from decimal import Decimal

ENOUGH_FOR_STATISTICS, WIDEST_SPREAD_PCT = 6, 30


def spread_pct(capacities: Sequence[Decimal]) -> Decimal:
    return 100 * (max(capacities) - min(capacities)) * len(capacities) / sum(capacities)


def characteristic_kn(capacities: Sequence[Decimal]) -> Decimal | None:
    """None for a single test, or for tests that scatter too widely."""
    if (count := Decimal(len(capacities))) < ENOUGH_FOR_STATISTICS:
        return min(capacities) if count > 1 and spread_pct(capacities) <= WIDEST_SPREAD_PCT else None
    factor = Decimal("1.704") / count.sqrt() + Decimal("4.678") / count**2
    found = statistics.mean(capacities) - factor * statistics.stdev(capacities)
    return found if found > 0 else None
