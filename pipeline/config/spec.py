"""The validator of all plain data, and the base of every typed part of a figure's YAML."""

from functools import cache
from typing import Annotated, Any, TypeVar, cast

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    TypeAdapter,
    ValidationError,
    model_validator,
)

from pipeline.core.errors import InputError, unknown_name

T = TypeVar("T")

OneOrMore = Annotated[
    tuple[T, ...], BeforeValidator(lambda v: v if isinstance(v, list | tuple) else (v,))
]


class Spec(BaseModel):
    """A frozen record in which a misspelt key is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid", populate_by_name=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, written: Any) -> Any:
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for key in written if isinstance(written, dict) else ():
            if key not in known:
                raise unknown_name("key", key, known)
        return written


@cache
def validator(annotation: Any) -> TypeAdapter[Any]:
    return TypeAdapter(annotation)


def parse(kind: type[T], written: Any, origin: str) -> T:
    """Validate plain data, and report the first fault with its place in `origin`."""
    try:
        return validator(cast(Any, kind)).validate_python(written)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"]))
        message = fault["msg"].removeprefix("Value error, ")
        if fault["type"] not in ("value_error", "missing", "unexpected_keyword_argument"):
            message += f", not {fault['input']!r}"
        raise InputError(": ".join(filter(None, (origin, place, message)))) from None
