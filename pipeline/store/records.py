"""One item's record, and the folder that holds them all.

<paper>/<item>/record.json   the scale, the commit, and which cells it stands on
<paper>/<item>/figure.png, caption.txt, claims.json, data.csv.gz; a companion or a table, if any
<paper>/<item>/readings/<name>/   the same files, under another reading
<paper>/cells/<keys>.zip     every recorded seed of one setup; items share these
.draft-<token>/              files on their way into place; see `Evidence.put`
"""

import csv
import gzip
import io
import json
import os
import secrets
import shutil
import zipfile
import zlib
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from pathlib import Path

from PIL import Image

from pipeline.config.catalog import READINGS, natural_order
from pipeline.config.spec import parse
from pipeline.core.errors import InputError
from pipeline.experiment.cells import Cell, CellKey
from pipeline.experiment.code import CodeReader
from pipeline.experiment.export import json_text
from pipeline.experiment.sources import digest
from pipeline.store.drawn_figure import DrawnFigure, FigureLabel
from pipeline.store.finished import DIGEST_TAGS, RESULT_FILE, FinishedCell, Label
from pipeline.store.provenance import has_ended, this_writer

FORMAT_VERSION = 1
RECORD_FILE, LABELS_FILE, CELLS_FOLDER = "record.json", "labels.json", "cells"
DRAFT_PREFIX, WRITER_FILE, WHOLE_FOLDER = ".draft-", "writer", "whole"
UNRECORDED = ("figure.pdf", "companion.pdf", "claims.md", "claims.tex")  # other files say the same
DENSE_PANEL_ROWS = 10_000  # in data.csv


@dataclass(frozen=True, eq=False, kw_only=True)
class Record(FigureLabel):
    """The file ``record.json``."""

    format: int = FORMAT_VERSION
    seeds: int | None  # the option that it was run with
    commit: str
    counts: dict[str, int]
    remarks: dict[str, str]
    digests: dict[str, str]
    cells: dict[str, list[int]]  # the seeds used of each file
    places: dict[str, list[tuple[str, str]]] = field(default_factory=dict)  # by config key


class Evidence:
    def __init__(self, root: Path) -> None:
        self.root = root
        self._clear_up_drafts()

    @staticmethod
    def at(chosen: str | None) -> "Evidence":
        """Return the chosen folder, or else ``reproductions`` here, or else that of the clone."""
        if chosen is not None:
            return Evidence(Path(chosen).expanduser())
        of_the_checkout = Path(__file__).parents[2] / "reproductions"
        is_ours = of_the_checkout.is_dir() and not Path("reproductions").is_dir()
        return Evidence(of_the_checkout if is_ours else Path("reproductions"))

    def folders(self) -> list[str]:
        """Return that of each record: an item's id, and below it those of its readings."""
        paths = [
            *self.root.glob(f"*/*/{RECORD_FILE}"),
            *self.root.glob(f"*/*/{READINGS}/*/{RECORD_FILE}"),
        ]
        return sorted(
            (path.parent.relative_to(self.root).as_posix() for path in paths), key=natural_order
        )

    def record(self, folder: str) -> Record:
        path = self.root / folder / RECORD_FILE
        try:
            written = json.loads(path.read_bytes())
        except ValueError as error:
            raise InputError(f"{path} is damaged: {error}") from error
        if isinstance(written, dict) and written.get("format", 0) > FORMAT_VERSION:
            raise InputError(f"{path} is from a newer rc-repro. Upgrade to read it.")
        return parse(Record, written, str(path))

    def records(self, named: Collection[str] = ()) -> list[Record]:
        """Return those of the named items that are recorded, or all if none is named."""
        ids = {folder: "/".join(folder.split("/")[:2]) for folder in self.folders()}
        return [self.record(folder) for folder, id in ids.items() if not named or id in named]

    def figure(self, record: Record) -> DrawnFigure:
        files = {}
        for name, expected in record.digests.items():
            path = self.root / record.folder / Path(name).name
            if path.suffix == ".csv":
                path = path.with_suffix(".csv.gz")
            try:
                content = path.read_bytes()
                files[name] = gzip.decompress(content) if path.suffix == ".gz" else content
            except (OSError, EOFError, zlib.error) as error:
                raise InputError(f"{path} is missing or damaged.") from error
            if digest(files[name]) != expected:
                raise InputError(f"{path} has been altered since it was recorded.")
        return DrawnFigure(files, record.counts, record.remarks)

    def cells_of(self, record: Record) -> Iterator[FinishedCell]:
        for name, seeds in record.cells.items():
            by_seed = _unpacked(path := self._cells_file(record.paper, name))
            for seed in seeds:
                if seed not in by_seed:
                    raise InputError(f"{path} lacks seed {seed}, on which {record.id} stands.")
                yield by_seed[seed]

    def current_cells(self, cells: Iterable[Cell]) -> dict[CellKey, FinishedCell]:
        """Return those of the cells that any record has, from code that gives today's numbers."""
        files = defaultdict(list)
        for path in sorted(self.root.glob(f"*/{CELLS_FOLDER}/*.zip")):
            files[path.name.partition("-")[0]].append(path)
        unpacked = cache(_unpacked)
        return {
            cell.key: finished
            for cell in cells
            for path in files[cell.setup.config_key]
            if (finished := unpacked(path).get(cell.seed))
            and cell.setup.code.is_named_by(finished.label.key[1])
        }

    def commits(self) -> dict[str, str]:
        """Return, by config key, the commit of a record that stands on such cells."""
        return {name.partition("-")[0]: r.commit for r in self.records() for name in r.cells}

    def require_honest_age(self, record: Record, reader: CodeReader) -> None:
        """Refuse a record that has more cells of older code than its figure says."""
        older = [
            finished for finished in self.cells_of(record) if not finished.label.is_current(reader)
        ]
        if len(older) > record.counts.get("older", 0) + record.counts.get("older pilots", 0):
            raise InputError(
                f"{len(older)} of its cells, such as {older[0].label.name}, are from older "
                "code, and its figure does not say so. Run and record it again; or record it with "
                "reuse=any, which labels them."
            )

    def write(
        self,
        label: FigureLabel,
        figure: DrawnFigure,
        finished_cells: Iterable[FinishedCell],
        *,
        seeds: int | None,
        commit: str,
        places: dict[str, list[tuple[str, str]]],
    ) -> None:
        """Replace an item's record and its cells in one step, and then drop cells that it left."""
        paper, folder = label.paper, label.folder
        left = set(self.record(folder).cells) if folder in self.folders() else set()
        cells, cell_files = self._with_cells(paper, finished_cells)
        files = {
            name: _compact(name, content)
            for name, content in figure.files.items()
            if name not in UNRECORDED
        }
        record = Record(
            **label.label_fields,
            seeds=seeds,
            commit=commit,
            places=places,
            counts=figure.counts,
            remarks=figure.remarks,
            digests={name: digest(content) for name, content in files.items()},
            cells=cells,
        )
        for name in [name for name in files if name.endswith(".csv")]:
            files[f"{name}.gz"] = gzip.compress(files.pop(name), mtime=0)
        written = asdict(record)
        del written["config_dirs"]  # a record goes to other machines
        files[RECORD_FILE] = f"{json_text(written)}\n".encode()
        self.put(cell_files | {f"{record.folder}/{name}": data for name, data in files.items()})
        used = {
            n for f in self.folders() if f.startswith(f"{paper}/") for n in self.record(f).cells
        }
        for name in left - used:
            self._cells_file(paper, name).unlink(missing_ok=True)

    def keep(self, paper: str, finished_cells: Iterable[FinishedCell]) -> None:
        """Add cells to those of a paper."""
        self.put(self._with_cells(paper, finished_cells)[1])

    def put(self, files: Mapping[str, bytes]) -> None:
        """Write all of these files, named from the root, or none.

        They are written aside, where Git ignores them. One rename then declares them whole. If
        this process is killed while it moves them into place, the next reader moves the rest.
        """
        draft = self.root / f"{DRAFT_PREFIX}{secrets.token_hex(4)}"
        try:
            (partial := draft / "partial").mkdir(parents=True)
            (draft / ".gitignore").write_bytes(b"*\n")
            (draft / WRITER_FILE).write_bytes(this_writer().encode())
            for name, content in files.items():
                (partial / name).parent.mkdir(parents=True, exist_ok=True)
                (partial / name).write_bytes(content)
            partial.replace(draft / WHOLE_FOLDER)
            self._move_into_place(draft)
        finally:
            self._move_into_place(draft)  # the rest, after Ctrl-C
            shutil.rmtree(draft, ignore_errors=True)

    def _move_into_place(self, draft: Path) -> None:
        for folder, _, names in os.walk(whole := draft / WHOLE_FOLDER):
            place = self.root / Path(folder).relative_to(whole)
            place.mkdir(exist_ok=True)
            for name in names:
                with suppress(FileNotFoundError):  # another command was quicker
                    Path(folder, name).replace(place / name)

    def _clear_up_drafts(self) -> None:
        for draft in self.root.glob(f"{DRAFT_PREFIX}*"):
            is_abandoned = False
            with suppress(OSError):
                is_abandoned = has_ended((draft / WRITER_FILE).read_text("utf-8"))
            self._move_into_place(draft)
            if is_abandoned:
                shutil.rmtree(draft, ignore_errors=True)

    def _with_cells(
        self, paper: str, finished_cells: Iterable[FinishedCell]
    ) -> tuple[dict[str, list[int]], dict[str, bytes]]:
        """Return the cells' seeds by file, and the new content of each file that they change."""
        groups: dict[str, dict[int, FinishedCell]] = defaultdict(dict)
        for finished in finished_cells:
            config_key, code_key, seed = finished.label.key
            groups[f"{config_key}-{code_key[:8]}"][seed] = _filed_under(paper, finished)
        files = {}
        for name, by_seed in groups.items():
            path = self._cells_file(paper, name)
            earlier = _unpacked(path) if path.exists() else {}
            if earlier | by_seed != earlier:
                files[path.relative_to(self.root).as_posix()] = _packed(earlier | by_seed)
        return {name: sorted(by_seed) for name, by_seed in sorted(groups.items())}, files

    def _cells_file(self, paper: str, name: str) -> Path:
        return self.root / paper / CELLS_FOLDER / f"{Path(name).name}.zip"


def _packed(finished_cells: dict[int, FinishedCell]) -> bytes:
    file, ordered = io.BytesIO(), sorted(finished_cells.items())
    labels = json.dumps([asdict(finished.label) for _, finished in ordered], sort_keys=True)
    members = {f"{seed}.npz": finished.files[RESULT_FILE] for seed, finished in ordered}
    with zipfile.ZipFile(file, "w") as packed:
        for name, content in {LABELS_FILE: labels.encode(), **members}.items():
            packed.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def _unpacked(path: Path) -> dict[int, FinishedCell]:
    try:
        with zipfile.ZipFile(path) as packed:
            labels = [Label(**label) for label in json.loads(packed.read(LABELS_FILE))]
            finished_cells = [
                FinishedCell(label, {RESULT_FILE: packed.read(f"{label.key[2]}.npz")})
                for label in labels
            ]
    except (OSError, zipfile.BadZipFile, zlib.error, KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path} is missing or damaged.") from error
    for finished in finished_cells:
        if digest(finished.files[RESULT_FILE]) != finished.label.tags[DIGEST_TAGS[RESULT_FILE]]:
            raise InputError(
                f"{path}: {finished.label.name} has been altered since it was recorded."
            )
    paper = path.parents[1].name
    return {finished.label.key[2]: _filed_under(paper, finished) for finished in finished_cells}


def _filed_under(paper: str, finished: FinishedCell) -> FinishedCell:
    """A recorded cell belongs to its paper's experiment, wherever it was computed."""
    return replace(finished, label=replace(finished.label, experiment=paper))


def _compact(name: str, content: bytes) -> bytes:
    if name == "data.csv":
        return _without_dense_panels(content)
    return _in_a_palette(content) if name.endswith(".png") else content


def _without_dense_panels(data: bytes) -> bytes:
    """Long traces and fields are in the cells already, and as text they would outweigh those."""
    reader = csv.DictReader(io.StringIO(data.decode()))
    rows = list(reader)
    n_rows = Counter(row["panel"] for row in rows)
    dense = [panel for panel in n_rows if n_rows[panel] >= DENSE_PANEL_ROWS]
    writer = csv.DictWriter(text := io.StringIO(), reader.fieldnames or (), lineterminator="\n")
    writer.writeheader()
    writer.writerows(row for row in rows if row["panel"] not in dense)
    for panel in dense:
        note = f"Its {n_rows[panel]:,} rows are not recorded. reuse=recorded draws them again."
        writer.writerow({"panel": panel, "z": note})
    return text.getvalue().encode()


def _in_a_palette(png: bytes) -> bytes:
    """A third of the size, and the same to the eye."""
    image = Image.open(io.BytesIO(png)).convert("RGB")
    reduced = image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE)
    reduced.save(file := io.BytesIO(), "png", optimize=True)
    return file.getvalue()
