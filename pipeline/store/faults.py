"""What an error from MLflow means: whether to try again, and what to tell the user."""

import re
import sqlite3
import traceback
from collections.abc import Iterator
from http import HTTPStatus

from alembic.util import CommandError
from mlflow.exceptions import MlflowException
from requests import Response
from sqlalchemy.exc import DBAPIError, SQLAlchemyError

STORE_FAULTS = (MlflowException, SQLAlchemyError, CommandError, OSError, ImportError)
# These answers are about the request. Others, such as an expired login, pass with time.
REFUSALS = {
    HTTPStatus.BAD_REQUEST,
    HTTPStatus.FORBIDDEN,
    HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
    HTTPStatus.REQUEST_URI_TOO_LONG,
    HTTPStatus.UNPROCESSABLE_ENTITY,
}
DAMAGE_CODES = {sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB}
SQLALCHEMY_PREAMBLE = re.compile(r"\(raised as a result of .*\n")  # a server passes it on
MAX_REASON_LENGTH = 500  # a proxy may answer with a whole page


def is_refusal(error: BaseException) -> bool:
    """Whether the same request would fail again, however long we waited."""
    if any(isinstance(cause, SQLAlchemyError) for cause in _chain(error)):
        return False
    # That is what a server calls most faults of its own database. A request that it finds wrong
    # has another code, such as INVALID_PARAMETER_VALUE.
    if _stated_code(error) == "BAD_REQUEST":
        return False
    is_unwritable_text = any(isinstance(cause, UnicodeEncodeError) for cause in _chain(error))
    return is_unwritable_text or _status(error) in REFUSALS


def explain(error: BaseException) -> str:
    """Return the cause in one line, with a remedy where there is one."""
    for cause in _chain(error):
        if isinstance(cause, ModuleNotFoundError):
            return f"it needs the Python package that provides '{cause.name}'. Install that."
        if isinstance(cause, DBAPIError) and cause.orig is not None:
            return _first_line(cause.orig) + _remedy_for_database(cause.orig)
    reason = _first_line(SQLALCHEMY_PREAMBLE.sub("", str(error)))
    if (answer := _answer(error)) is not None and not answer.ok and not _stated_code(error):
        reason = _first_line(" ".join([f"HTTP {answer.status_code}:", *answer.text.split()]))
    if _status(error) == HTTPStatus.FORBIDDEN:
        return (
            f"{reason}. If the experiments are someone else's, get your own with "
            "RC_REPRO_EXPERIMENT_PREFIX."
        )
    return reason


def _remedy_for_database(error: BaseException) -> str:
    if getattr(error, "sqlite_errorcode", 0) & 0xFF not in DAMAGE_CODES:
        return ""
    return (
        ". Put a backup in its place, or salvage it with the '.recover' command of sqlite3. If you "
        "move it away, a new store is begun, and its cells are computed again."
    )


def _status(error: BaseException) -> int | None:
    if (answer := _answer(error)) is not None:
        return answer.status_code
    return error.get_http_status_code() if isinstance(error, MlflowException) else None


def _stated_code(error: BaseException) -> str | None:
    """Return the code in the answer's body. Where there is none, `error_code` is MLflow's guess."""
    return getattr(error, "json", {}).get("error_code")


def _answer(error: BaseException) -> Response | None:
    """Return the HTTP answer that caused the error.

    MLflow's errors keep neither it nor its status, so it is taken from the function that raised.
    """
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    candidates = [
        getattr(error, "response", None),
        *(frames[-1].f_locals.values() if frames else ()),
    ]
    return next((value for value in candidates if isinstance(value, Response)), None)


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__


def _first_line(error: BaseException | str) -> str:
    return str(error).strip().partition("\n")[0][:MAX_REASON_LENGTH].rstrip(".")
