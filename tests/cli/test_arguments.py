"""What is typed arrives as it was meant."""

import re
import subprocess

import pytest

from pipeline.cli import main
from pipeline.core.errors import InputError
from pipeline.workflow.arguments import read_command
from tests.commands import ROOT, replace_in

TOY = ("model=toy", "task=copy")
ON_A_FILE = ("model=esn", "task=forecast", "task.data=a.csv")


def requests(*arguments):
    return read_command([*arguments, "--config-dir", "lab"]).requests


@pytest.mark.parametrize("text", ["2024_12_25", "1.10", "1e3", "+1", "true", "NaN", "0.50"])
def test_a_name_that_looks_like_a_number_keeps_its_spelling(lab, text):
    keys = ["out", "evidence", "executor.account", "task.sheet", "task.time"]
    given = [*(f"{key}={text}" for key in keys), f"task.columns=[2,{text},'3']"]
    (request,) = requests(*ON_A_FILE, "executor=slurm", *given)

    options, settings = request.options, request.settings
    assert {options.out, options.evidence, options.executor.account} == {text}
    assert {settings["task.sheet"], settings["task.time"]} == {text}
    assert settings["task.columns"] == [2, text, "3"]


@pytest.mark.parametrize("sweep", ["2024_01,1.10,3", "choice(2024_01,'1.10',3)"])
def test_swept_names_keep_their_spelling(lab, sweep):
    found = requests("-m", *ON_A_FILE, f"task.sheet={sweep}")
    assert [request.settings["task.sheet"] for request in found] == ["2024_01", "1.10", 3]


def test_numbers_stay_numbers(lab):
    (request,) = requests(*TOY, "model.noise=0.50", "task.n_steps=1_000", "task.time=1.50")
    numbers = {"model.noise": 0.5, "task.n_steps": 1000, "task.time": 1.5}
    assert request.settings == {"model": "toy", "task": "copy", **numbers}


@pytest.mark.parametrize("text", ["${a}", "a${", "\ue000", r"C:\${a}\b", "${oc.env:HOME} é", "$${"])
def test_no_text_is_expanded(lab, text):
    (one,) = requests(*TOY, f"out='{text}'", f"model.note='{text}'", f"model.a={{b:['{text}']}}")
    assert one.options.out == one.settings["model.note"] == text
    assert one.settings["model.a"] == {"b": [text]}
    swept = requests("-m", *TOY, f"model.note='{text}',other")
    assert [request.settings["model.note"] for request in swept] == [text, "other"]


def test_a_tilde_is_the_home_folder(lab, monkeypatch):
    monkeypatch.setenv("HOME", str(lab.folder))
    lab.run("figure=toy/fig1", "profile=smoke", "out=~/outputs", "--config-dir=~/lab")
    assert lab.figure_file("figure.png", "toy/fig1/smoke").exists()
    assert not (lab.folder / "~").exists()


@pytest.mark.parametrize("says", ["Error of ${N} units", "Error of ${N units"])
def test_a_stray_interpolation_names_its_file_and_its_remedy(lab, says):
    replace_in(file := lab.folder / "lab/figure/toy/fig1.yaml", "So does strong noise.", says)
    message = lab.refusal("figure=toy/fig1", "stage=plan")
    assert all(part in message for part in ("toy/fig1", "claims[1].says", r"write \${"))

    replace_in(file, "${", r"\${")
    assert requests()[0].catalog.figure("toy/fig1", {})["claims"][1]["says"] == says


def test_glob_chooses_among_a_groups_files(lab):
    models = [request.settings["model"] for request in requests("-m", "model=glob([odrc_s*,t?y])")]
    assert {"odrc_sine", "toy"} <= set(models)
    assert all(name == "toy" or name.startswith("odrc_s") for name in models)
    figures = requests("-m", "figure=glob(wave/*,exclude=[*3,*4,*5])")
    assert [request.figure for request in figures] == ["wave/fig1", "wave/fig2"]
    for nothing in ("model=glob(zz*)", "model.noise=glob(*)"):
        with pytest.raises(InputError, match="matches nothing"):
            requests("-m", nothing)


@pytest.mark.parametrize("position", range(4))
def test_config_dir_may_stand_anywhere(lab, position):
    (lab.folder / "a=b/model").mkdir(parents=True)
    (lab.folder / "a=b/model/other.yaml").write_text("_target_: toy.Toy\n")
    words = ["model=other", "task=copy", "seed=3"]
    words[position:position] = ["--config-dir", "a=b"]
    (request,) = requests(*words)
    assert (request.settings["model"], request.options.seed) == ("other", 3)


def test_the_shell_completes_keys_and_values(lab, capfd, monkeypatch):
    def offers(line):
        monkeypatch.setenv("COMP_LINE", f"rc-repro {line}")
        assert main(["-sc", "query=bash"]) == 0
        return capfd.readouterr().out.split()

    assert offers("fig") == ["figure="]
    assert offers("figure=wave/") == [f"figure=wave/fig{n}" for n in range(1, 6)]
    assert offers("stage=pl") == ["stage=plan", "stage=plot"]
    assert offers("model=esn model.n_u") == ["model.n_units="]
    assert offers("--config-dir lab model=to") == ["model=toy"]
    assert offers("--config-dir nowhere model=") == offers("model=nothing model.") == []

    assert main(["-sc", "install=bash"]) == 0
    script = f"{capfd.readouterr().out}\ncomplete -p rc-repro"
    assert subprocess.run(["bash", "-c", script], capture_output=True).returncode == 0


def test_the_documented_commands_quote_what_zsh_would_expand():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("reproductions/*/*.md")]:
        text = page.read_text(encoding="utf-8")
        for command in re.findall(r"(?:^|`)((?:rc-repro|make) [^`\n]*)", text, re.MULTILINE):
            bare = re.sub(r"'[^']*'|\"[^\"]*\"| #.*", "", command)
            assert not set(bare) & set("[(*?"), f"{page.name}: {command}"
