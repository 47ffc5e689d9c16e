"""Every number a user can set, with its limits and help.

Validation, the dashboard's controls and the reference page all read these.
"""

import numbers
import re
from dataclasses import dataclass

from pydantic import GetCoreSchemaHandler
from pydantic_core import core_schema

from socialfield.wording import quoted

MAX_GROUPS = 6
MAX_CHANGES = 100
MAX_NAME_LENGTH = 60
MAX_DRAWN_VALUES = 2000
MAX_OWN_PARAMETERS = 20
MAX_RESULT_VALUES = 5_000_000
MAX_FILE_BYTES = 500_000
SAMPLED_PEOPLE = 100  # of a group, whose paths a run of individuals keeps


@dataclass(frozen=True)
class Quantity:
    """A bounded number. `slider` is (low, high, step) where it has one.

    In a scenario, `Annotated[float, quantity]` validates a field with it.
    """

    label: str
    low: float
    high: float
    help: str
    slider: tuple[float, float, float] | None = None
    whole: bool = False

    @property
    def allowed(self) -> str:
        """The limits in words."""
        kind = "a whole number" if self.whole else "a number"
        return f"{kind} from {self.low:.10g} to {self.high:.10g}"

    def __get_pydantic_core_schema__(self, kind: type, schema_of: GetCoreSchemaHandler) -> object:
        return core_schema.no_info_before_validator_function(self.check, schema_of(kind))

    def check(self, value: object) -> float:
        """Return `value` as a number, or raise a ValueError that gives the limits."""
        # The built-in types go first, since the abstract one takes ten times as long to test.
        is_number = isinstance(value, (float, int, numbers.Real)) and not isinstance(value, bool)
        # Compared before conversion: NaN fails here, and a huge integer cannot overflow.
        if is_number and self.low <= value <= self.high:  # type: ignore[operator]
            number = float(value)  # type: ignore[arg-type]
            if not self.whole:
                return number + 0.0  # no negative zero, which would make a second cache key
            if number.is_integer():
                return int(number)
        is_numeral = isinstance(value, str) and re.fullmatch(r"\s*-?\d+([.,]\d+)?\s*", value)
        hint = ". Write it without quotes, and any decimals with a point" if is_numeral else ""
        raise ValueError(f"must be {self.allowed}, not {quoted(value)}{hint}")


RANGE = Quantity(
    "Interaction range", 0.1, 20,
    "How far one change of opinion can reach, where 1 is a distance of 0.05.",
    slider=(0.1, 20, 0.05),
)  # fmt: skip
SYMPATHY = Quantity(
    "Sympathy",
    0,
    1,
    "Weights imitation; what it lacks to 1 weights avoidance, if the rate of that is above 0.",
    slider=(0, 1, 0.01),
)
DURATION = Quantity("Duration", 1e-100, 1e9, "How long the run lasts.")
FRAMES = Quantity("Frames", 2, 10_001, "Moments kept, evenly spaced in time.", whole=True)
POINTS = Quantity("Grid points", 2, 2000, "Positions, evenly spaced from 0.05 to 1.", whole=True)
MEMORY = Quantity(
    "Memory", 0, 1e6, "How long the flows of the past still act; they fade exponentially.",
    slider=(0, 50, 0.5),
)  # fmt: skip
SEED = Quantity("Seed", 0, 2**32 - 1, "Seed for random numbers.", whole=True)

PREFERRED = Quantity(
    "Preferred position", 0.05, 1, "The opinion this group would hold if left alone.",
    slider=(0.05, 1, 0.01),
)  # fmt: skip
INDIFFERENCE = Quantity(
    "Indifference", 1, 50, "How little the group minds being away from its preferred position.",
    slider=(1, 50, 0.1),
)  # fmt: skip
IMITATION = Quantity(
    "Imitation", 0, 1000, "Rate of taking over the opinion of someone liked.", slider=(0, 5, 0.05)
)
AVOIDANCE = Quantity(
    "Avoidance", 0, 1000, "Rate of leaving an opinion shared with someone disliked.",
    slider=(0, 5, 0.05),
)  # fmt: skip
SPONTANEOUS = Quantity(
    "Spontaneous change", 0, 1000, "Rate of changing opinion without meeting anyone.",
    slider=(0, 5, 0.01),
)  # fmt: skip
SIZE = Quantity(
    "Size", 0.001, 1000, "Multiplies the rate at which this group is met.", slider=(0.1, 10, 0.1)
)
INDIVIDUALS = Quantity(
    "Individuals", 1, 100_000, "People in the group.", slider=(10, 10_000, 1), whole=True
)
FOLLOWED = Quantity(
    "Followed person", 1, MAX_GROUPS * SAMPLED_PEOPLE, "Whom the Lab follows among individuals.",
    whole=True,
)  # fmt: skip

CENTER = Quantity("Start centre", 0, 1, "Where the bell curve peaks.", slider=(0.05, 1, 0.005))
WIDTH = Quantity(
    "Start width", 0.005, 100, "Standard deviation of the bell curve.", slider=(0.01, 0.5, 0.005)
)
HEIGHT = Quantity("Height", 0, 1e12, "Relative height of a drawn start.")
CHANGE_TIME = Quantity("Time", 0, DURATION.high, "When the new values take effect.")
RAMP_LENGTH = Quantity("Ramp", 0, DURATION.high, "How long the values take to get there.")
CONTACTS = Quantity(
    "Contacts", 0, 1000, "Multiplies the rate at which one group meets another.",
    slider=(0, 5, 0.05),
)  # fmt: skip
UTILITY_VALUE = Quantity("Utility", -1e9, 1e9, "How attractive an opinion is.")
OWN_PARAMETER = Quantity("Parameter", -1e12, 1e12, "A number of your own, for formulas.")
