"""What an architecture adds to a design: a sample format, a decoder, and tables of settings."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Protocol, TypeVar

from spec.code import Code
from spec.result import Result

if TYPE_CHECKING:
    from spec.design import Design


class Rule(Protocol):
    """The numbers that an algorithm decodes with, and the code that they were calibrated for."""

    @property
    def calibrated_for(self) -> str: ...

    @property
    def fingerprint(self) -> str: ...


R = TypeVar("R", bound=Rule)


class Algorithm(ABC, Generic[R]):
    """One design's algorithm. A subclass for each architecture is listed in `architectures.py`."""

    name: ClassVar[str]
    summary: ClassVar[str]
    rule_type: ClassVar[type]
    # The field of `Design` that holds the rule.
    field: ClassVar[str] = "rule"
    # Its tables in a design file, with the type of each key.
    schema: ClassVar[dict[str, Any]]
    # The keys of [decoder] and [hardware] that it has, of those that only some architectures have.
    own_keys: ClassVar[tuple[str, ...]] = ()
    default_iterations: ClassVar[int]
    max_modes: ClassVar[int] = 1
    # The integer sample s stands for the amplitude (s + sample_offset) / sample_unit.
    sample_offset: ClassVar[float] = 0.0

    def __init__(self, design: "Design") -> None:
        self.design = design
        self.rule: R = getattr(design, self.field)

    @classmethod
    @abstractmethod
    def rule_for(cls, modes: Sequence[Code]) -> R:
        """The rule that these codes start with."""

    def with_rule(self, rule: R) -> "Design":
        changes: dict[str, Any] = {self.field: rule}
        return replace(self.design, **changes)

    def rule_of_mode(self, index: int) -> R:
        """The rule of a design that has only this mode."""
        return self.rule

    def carried_to(self, code: Code) -> R | None:
        """A user's own rule as it applies to another code, or None if it cannot."""
        return self.rule

    @abstractmethod
    def to_tables(self) -> dict[str, Any]:
        """The rule as the tables of a design file."""

    @abstractmethod
    def changed_by(self, tables: dict[str, Any]) -> R:
        """The rule with the keys that a design file gives. The others keep their values."""

    @abstractmethod
    def check(self) -> None:
        """Refuses a rule that does not suit the design's codes."""

    @property
    def most_iterations(self) -> int:
        """The largest count that a result can report."""
        return self.design.max_iterations

    @property
    @abstractmethod
    def sample_bits(self) -> int: ...

    @property
    def sample_format(self) -> str:
        return f"{self.sample_bits}-bit"

    @property
    @abstractmethod
    def sample_unit(self) -> float: ...

    @property
    @abstractmethod
    def sample_range(self) -> tuple[int, int]: ...

    @abstractmethod
    def quantize(self, y: float) -> int: ...

    @abstractmethod
    def decode(self, samples: list[int], limit: int) -> Result:
        """A frame of mode 0: a sample within `sample_range` for each bit that is sent."""

    @property
    def notes(self) -> list[str]:
        """What a user should be told before trusting the design's error rates."""
        rule, code = self.rule, self.design.code
        same_name = rule.calibrated_for == code.name
        suited = rule.fingerprint == code.fingerprint if rule.fingerprint else same_name
        if suited and rule.calibrated_for:
            return []
        return [
            f"the parameters of {self.design.name} {self.origin}; "
            f"`python -m ref calibrate` fits them to its code, {code.name}"
        ]

    @property
    def origin(self) -> str:
        """Where a rule that was not calibrated for the design's code comes from."""
        other = self.rule.calibrated_for
        if other == self.design.code.name:
            other = "another matrix of the same name"
        return f"were calibrated for {other}" if other else "are uncalibrated"


class BitFlipping(Algorithm[R]):
    """Bit flipping starts from the samples' signs, which a punctured bit does not have."""

    @property
    def notes(self) -> list[str]:
        code = self.design.code
        warning = (
            f"{code.name} has {len(code.punctured):,} punctured bits, which bit flipping has to "
            "guess, so it fails where they are many: use --architecture layered"
        )
        return [warning] * bool(code.punctured) + super().notes

    def whole_frame(self, samples: list[int]) -> list[int]:
        return self.design.code.with_unsent(samples, known=self.sample_range[1])


def changed_table(before: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """Changed numbers are no longer the calibrated ones, unless the file says so."""
    after = before | given
    if after != before or "calibrated_for" in given:
        after |= {key: given.get(key, "") for key in ("calibrated_for", "fingerprint")}
    return after
