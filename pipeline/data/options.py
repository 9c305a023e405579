"""The options of reading a file, its limits, and the account of how it was read."""

import re
import shlex
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictBool, StrictFloat

from pipeline.config.spec import OneOrMore, Spec
from pipeline.core.errors import InputError

MAX_FILE_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 4 * MAX_FILE_BYTES
MAX_ROWS = 1_000_000
MAX_COLUMNS = 1000
MAX_VALUES = 5_000_000
MAX_HEADING_ROWS = 200

Separator = Literal["comma", "semicolon", "tab", "pipe", "space", "aligned", "none"]
GapPolicy = Literal["short", "interpolate", "drop", "stop", "keep"]


def _number_or_name(choice: Any) -> Any:
    return choice if type(choice) is int else str(choice)


NumberOrName = Annotated[int | str, BeforeValidator(_number_or_name)]
Count = Annotated[int, Field(strict=True, ge=0)]


class ReadOptions(Spec):
    """`conf/task/_file.yaml` says what each option means. None leaves it to the file."""

    columns: OneOrMore[NumberOrName] | None = None
    time: OneOrMore[NumberOrName] | None = None
    group: NumberOrName | None = None
    missing: GapPolicy | OneOrMore[StrictFloat] = "short"
    encoding: Annotated[str, BeforeValidator(str)] | None = None
    separator: Separator | None = None
    sheet: OneOrMore[NumberOrName] | None = None
    transpose: StrictBool | None = None
    skip_rows: Count | None = None
    skip_footer: Count | None = None
    header: StrictBool | None = None
    align_names: Literal["left", "right"] | None = None
    decimal: Literal["point", "comma"] | None = None
    thousands: Literal["comma", "point", "space", "apostrophe", "none"] | None = None
    time_format: str | None = None
    day_first: StrictBool | None = None


@dataclass(frozen=True, eq=False)
class Account:
    """What the user gave, what the reader settled on, and what it left out or changed."""

    options: ReadOptions
    settled: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def settle(self, **options: Any) -> None:
        self.settled.update(options)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def copy(self) -> "Account":
        return Account(self.options, dict(self.settled), list(self.notes))

    def adopt(self, copy: "Account") -> None:
        """Take over what was settled and noted in a copy."""
        self.settled.update(copy.settled)
        for text in copy.notes:
            self.note(text)

    def arguments(self) -> str:
        """Return the arguments with which the file is read in the same way, without a guess."""
        known = self.settled | self.options.model_dump(exclude_defaults=True)
        return " ".join(option(key, known[key]) for key in ReadOptions.model_fields if key in known)


def option(key: str, value: Any) -> str:
    """Return ``task.key=value``, quoted for Hydra and for a shell."""
    from pipeline.config.overrides import as_typed  # only a file needs Hydra, and no DataFrame

    argument = f"task.{key}={as_typed(value)}"
    if re.fullmatch(r"[\w.=,%/:+-]+", argument):
        return argument
    is_legible = "'" in argument and not re.search(r'["$`!\\]', argument)
    return f'"{argument}"' if is_legible else shlex.quote(argument)


def require_size(n_rows: int, n_values: int) -> None:
    if n_rows > MAX_ROWS + MAX_HEADING_ROWS or n_values > MAX_VALUES:
        raise InputError(
            f"it is over the limit of {MAX_ROWS:,} rows and {MAX_VALUES:,} values. Keep only the "
            "columns and the period that you need"
        )


def require_bytes(n_bytes: int, limit: int, verb: str) -> None:
    if n_bytes > limit:
        raise InputError(
            f"it {verb} more than the limit of {limit / 1e6:.0f} MB. Keep only the columns and "
            "the period that you need"
        )
