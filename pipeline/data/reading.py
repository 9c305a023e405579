"""The options of reading a file, and its limits."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, StrictBool, StrictFloat

from pipeline.config.spec import OneOrMore, Spec

MAX_FILE_BYTES = 50_000_000
MAX_ROWS = 1_000_000
MAX_COLUMNS = 1000
MAX_VALUES = 5_000_000

Separator = Literal["comma", "semicolon", "tab", "pipe", "space", "aligned"]


def _number_or_name(given: Any) -> Any:
    return given if type(given) is int else str(given)


NumberOrName = Annotated[int | str, BeforeValidator(_number_or_name)]


class Reading(Spec):
    """`conf/task/_file.yaml` says what each option means. None leaves it to the file."""

    columns: OneOrMore[NumberOrName] | None = None
    time: NumberOrName | None = None
    missing: Literal["short", "interpolate", "stop", "keep"] | OneOrMore[StrictFloat] = "short"
    separator: Separator | None = None
    decimal: Literal["point", "comma"] | None = None
    header: StrictBool | None = None
    day_first: StrictBool | None = None
    sheet: NumberOrName | None = None
    transpose: StrictBool = False
