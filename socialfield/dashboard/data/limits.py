"""What the server takes on for one visitor. The command goes further."""

from socialfield.errors import DataError
from socialfield.fitting.reading.outcome import Limits
from socialfield.tables.counts import Counts

MOST_BYTES = 20_000_000  # of both files together
MOST_REGIONS = 800
MOST_PERIODS = 500
MOST_GROUPS = 50
MOST_CELLS = 2_000_000  # groups x periods x regions x regions
MOST_WORK = 500_000  # cells, for the full model, or a comparison
UNASKED_WORK = 20_000  # a larger comparison waits to be asked for
# Ten years of 380 regions fit as a long table. A reading takes up to 200 bytes a cell.
READING = Limits(MOST_BYTES, unpacked_bytes=100_000_000, cells=2_500_000)
ELSEWHERE = "The command `socialfield fit` goes further."
TOO_LARGE = f"The page takes files of at most {MOST_BYTES // 10**6} MB together. {ELSEWHERE}"


def check_size(counts: Counts) -> None:
    """Refuse counts that are too many to fit and draw here."""
    for what, size, most in (
        ("regions", len(counts.regions), MOST_REGIONS),
        ("groups", len(counts.groups), MOST_GROUPS),
        ("periods", len(counts.periods), MOST_PERIODS),
        ("cells (groups x periods x regions x regions)", counts.moves.size, MOST_CELLS),
    ):
        if size > most:
            raise DataError(f"The page takes at most {most:,} {what}, not {size:,}. {ELSEWHERE}")


def work_of(counts: Counts, group: str | None) -> int:
    """The cells, but for pooled groups, which count as one. A group in the full model meets all."""
    return counts.moves.size if group else counts.moves[0].size


def check_work(what: str, counts: Counts, group: str | None) -> None:
    """Refuse work with the full model that would hold the server for too long."""
    if (work := work_of(counts, group)) > MOST_WORK:
        raise DataError(f"{what} takes at most {MOST_WORK:,} cells here, not {work:,}. {ELSEWHERE}")
