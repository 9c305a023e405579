"""The database behind a store that is not reached through a server."""

import secrets
import shutil
from pathlib import Path

import sqlalchemy
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from filelock import FileLock
from mlflow import MlflowClient
from mlflow.store import db_migrations

from pipeline.config.hydra_app import environment
from pipeline.core.errors import InputError

DIALECTS = ("sqlite", "postgresql", "mysql", "mssql")  # those that MLflow takes


def is_database(uri: str) -> bool:
    return uri.partition(":")[0].partition("+")[0] in DIALECTS


def sqlite_uri(file: Path) -> str:
    """Let SQLAlchemy write the address, since its versions differ in how they read one."""
    uri = sqlalchemy.URL.create("sqlite", database=file.as_posix()).render_as_string()
    if sqlite_file(uri) != file:
        raise InputError(
            f"SQLAlchemy {sqlalchemy.__version__} cannot address {file}. Rename the folder, or "
            "install SQLAlchemy 2.1 or later."
        )
    return uri


def sqlite_file(uri: str) -> Path | None:
    """Return the file that an address names, if it names one."""
    if not uri.startswith("sqlite"):
        return None
    url = sqlalchemy.make_url(uri)
    if not url.database or url.database == ":memory:" or "uri" in url.query:
        return None
    return Path(url.database).absolute()


def create_unless_there(file: Path) -> None:
    """Build it aside: MLflow cannot open one whose set-up was interrupted."""
    if file.exists():  # reading needs no lock, and so no right to write
        return
    file.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(file.with_name(".setup.lock")):
        if file.exists():
            return
        shutil.rmtree(drafts := file.with_name(".draft"), ignore_errors=True)
        drafts.mkdir()
        draft = drafts / f"{secrets.token_hex(4)}.db"  # MLflow remembers each address
        # A pool would keep the file open, and Windows renames no open file.
        with environment(MLFLOW_SQLALCHEMYSTORE_POOLCLASS="NullPool"):
            MlflowClient(sqlite_uri(draft)).search_experiments()
        draft.replace(file)
        shutil.rmtree(drafts)


def is_from_newer_mlflow(uri: str) -> bool:
    """Whether the schema is one that the installed MLflow has never heard of."""
    with sqlalchemy.create_engine(uri, poolclass=sqlalchemy.NullPool).connect() as connection:
        revision = MigrationContext.configure(connection).get_current_revision()
    migrations = ScriptDirectory(db_migrations.__path__[0]).walk_revisions()
    return revision is not None and revision not in {migration.revision for migration in migrations}
