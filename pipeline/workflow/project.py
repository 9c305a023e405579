"""Starting a study of one's own."""

import re
import shlex
from dataclasses import dataclass
from pathlib import Path
from string import Template

from pipeline.config.catalog import Catalog
from pipeline.core.errors import InputError
from pipeline.core.files import write_files
from pipeline.workflow.workspace import Workspace

TEMPLATE_DIR = Path(__file__).with_name("project_template")
TEMPLATE_KEY = "study"  # the folder of its figures, which takes the project's name
ARGUMENTS = (
    "figure={key}/fig1 profile=paper",
    "figure={key}/fig1 profile=paper reading=strong_input",
    "stage=report",
)


@dataclass(frozen=True)
class Project:
    folder: Path
    file_names: list[str]
    commands: list[str]

    @property
    def document(self) -> dict[str, str]:
        return {"path": str(self.folder.resolve())}


def write_project(workspace: Workspace) -> Project:
    folder = Path(workspace.options.folder or "").expanduser()
    key = folder.resolve().name
    taken = {"all", *(name.partition("/")[0] for name in Catalog().names("figure"))}
    if key in taken:
        raise InputError(f"folder={folder}: '{key}' already names figures. Choose another name.")
    if not re.fullmatch(r"\w[\w-]*", key, re.ASCII):
        raise InputError(
            f"folder={folder}: its name becomes that of its figures, as in mylab/fig1, so use only "
            "ASCII letters, digits, - and _."
        )
    start = shlex.join(["rc-repro", "--config-dir", str(folder)])
    commands = [f"{start} {arguments.format(key=key)}" for arguments in ARGUMENTS]
    files = {}
    for path in sorted(TEMPLATE_DIR.rglob("*.*")):
        if path.suffix in (".py", ".yaml", ".md"):
            parts = [key if p == TEMPLATE_KEY else p for p in path.relative_to(TEMPLATE_DIR).parts]
            text = Template(path.read_text("utf-8"))
            files["/".join(parts)] = text.safe_substitute(key=key, commands="\n".join(commands))
    for name in (name for name in files if (folder / name).exists()):
        raise InputError(f"{folder / name} exists, and stage=new overwrites nothing.")
    write_files(folder, {name: text.encode() for name, text in files.items()})
    return Project(folder, list(files), commands)
