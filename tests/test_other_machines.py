"""What Windows, macOS and a batch system do otherwise, as far as it can be imitated here."""

import ast
import os
import shutil
import subprocess

import psutil
import pytest

from pipeline.config.options import Executor
from pipeline.execution import pools as local
from pipeline.execution import resources
from tests.commands import ROOT, finish, is_alive, replace_in, wait_until

NARROW_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def test_a_clone_with_windows_line_ends_changes_no_file(tmp_path):
    def git(*words):
        isolated = {"GIT_CONFIG_GLOBAL": os.devnull, "PATH": os.environ["PATH"]}
        subprocess.run(["git", *words], cwd=source, env=isolated, check=True, capture_output=True)

    source, record = tmp_path / "source", "reproductions/unsupervised/table1"
    shutil.copytree(ROOT / record, source / record)
    for file in [*ROOT.glob(".gitattributes"), ROOT / "Makefile", ROOT / "pipeline/extending.py"]:
        shutil.copy(file, source)
    git("init")
    git("add", ".")
    git("-c", "core.autocrlf=true", "checkout-index", "--all", f"--prefix={tmp_path}/clone/")

    for file in [*source.glob(f"{record}/*.*"), source / "Makefile", source / "extending.py"]:
        assert (tmp_path / "clone" / file.relative_to(source)).read_bytes() == file.read_bytes()


def test_no_file_is_read_or_written_in_the_locales_encoding():
    n_other_arguments = {"read_text": 0, "write_text": 1}
    calls = [
        (f"{path.name}: {ast.unparse(node)}", len(node.args) + len(node.keywords), node.func.attr)
        for path in ROOT.glob("pipeline/**/*.py")
        if "_text(" in (source := path.read_text(encoding="utf-8"))
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Call) and getattr(node.func, "attr", "") in n_other_arguments
    ]
    assert calls
    assert [call for call, count, method in calls if count == n_other_arguments[method]] == []


def test_a_pipe_gets_utf_8_in_any_locale(lab, monkeypatch):
    for name, value in NARROW_LOCALE.items():
        monkeypatch.setenv(name, value)
    figure = lab.folder / "lab/figure/toy/fig1.yaml"
    replace_in(figure, "Noise and error", "Noise ± error")
    assert "Noise ± error" in finish(lab.start("stage=list", "format=json")).out


def test_a_worker_follows_its_parent_and_not_the_process_that_started_it(lab):
    """In a virtual environment on Windows, a launcher stands between the two."""
    parent = lab.start_python("-c", "import time; time.sleep(180)")
    script = (
        f"import time; from {local.serve_parent.__module__} import serve_parent\n"
        f"serve_parent({parent.pid}); time.sleep(0.2); open('serving', 'w'); time.sleep(180)"
    )
    worker = psutil.Process(lab.start_python("-c", script).pid)
    wait_until(lambda: (lab.folder / "serving").exists() or not is_alive(worker))
    assert is_alive(worker)

    parent.kill()
    wait_until(lambda: not is_alive(worker))


def test_workers_limit_apples_accelerate_to_one_thread(lab, monkeypatch):
    monkeypatch.setenv("VECLIB_MAXIMUM_THREADS", "8")
    check = '        assert os.environ["VECLIB_MAXIMUM_THREADS"] == "1"\n        control ='
    replace_in(lab.folder / "lab/toy.py", "        control =", check)
    assert lab.json("model=toy", "task=copy")["metrics"]


@pytest.mark.parametrize(
    ("memberships", "files"),
    [
        pytest.param(
            "0::/slurm/job_7/step_0\n",
            {
                "slurm/memory.max": "9000000000",
                "slurm/job_7/memory.max": "1500000000",
                "slurm/job_7/cpu.max": "250000 100000",
                "slurm/job_7/step_0/memory.max": "max",
                "slurm/job_7/step_0/cpu.max": "max 100000",
            },
            id="version 2",
        ),
        pytest.param(
            "4:memory:/slurm/job_7\n2:cpu,cpuacct:/user.slice/a:b\n1:name=systemd:/x\n",
            {
                "memory/memory.limit_in_bytes": "9223372036854771712",
                "memory/slurm/job_7/memory.limit_in_bytes": "1500000000",
                "cpu/user.slice/cpu.cfs_quota_us": "250000",
                "cpu/user.slice/cpu.cfs_period_us": "100000",
                "cpu/user.slice/a:b/cpu.cfs_quota_us": "-1",
                "cpu/user.slice/a:b/cpu.cfs_period_us": "100000",
            },
            id="version 1",
        ),
    ],
)
def test_the_limits_of_nested_control_groups_hold(tmp_path, monkeypatch, memberships, files):
    for name, content in {"own": memberships, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content)
    monkeypatch.setattr(resources, "TREES", tmp_path)
    monkeypatch.setattr(resources, "MEMBERSHIPS", tmp_path / "own")
    monkeypatch.setattr(resources, "cpu_count", lambda: 64)

    found = resources.resources_of(Executor("local"))
    assert (found.n_workers, found.cell_bytes) == (3, 1e9)
