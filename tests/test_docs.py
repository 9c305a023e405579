"""What the docs tell users to type works. Commands that would take long run as plans."""

import re
import shlex
import shutil

import numpy as np
import pandas as pd
import pytest

from pipeline import api as rc
from pipeline.config.options import Options
from pipeline.extending import Streams
from tests.commands import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
AS_WRITTEN = {"stage=list", "stage=plan", "stage=restore", "stage=new"}
# Planning these takes long, and test_every_item.py does it once.
SMALLER = {"paper=odrc": "paper=wave", "paper=rebasics": "paper=wave"}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def anchors(text):
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def commands(page, program):
    lines = (line for block in blocks(page, "sh") for line in block.splitlines())
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith(program)]


@pytest.mark.parametrize(
    "page", [p for p in PAGES if commands(p, "rc-repro")], ids=lambda p: p.name
)
def test_commands(lab, page):
    shutil.copytree(ROOT / "examples", lab.folder / "lab", dirs_exist_ok=True)
    shutil.copytree(ROOT / "examples", lab.folder / "examples")
    wave = np.sin(np.arange(200) / 3)
    np.savetxt("co2.txt", np.outer(wave, [1, 2, 3, 4]))
    pd.DataFrame({"x": wave, "y": wave**2, "z": wave**3}).to_csv("rig.csv")
    pd.DataFrame({"station": ["a", "b"] * 100, "y": wave}).to_csv("stations.csv")
    u = np.random.default_rng(0).random(200)
    pd.DataFrame({"u": u, "v": np.roll(u, 1), "y": u**2}).to_csv("states.csv")
    np.save("connectome.npy", u[:100].reshape(10, 10))
    takes = {"utterance": np.arange(200) // 10, "speaker": np.repeat(["a", "b"], 100)}
    for name in ("vowels", "later"):
        pd.DataFrame({**takes, "c1": wave, "c2": u}).to_csv(f"{name}.csv", index=False)
    pd.DataFrame(np.sin(np.outer(range(1000), [1, 2, 3])), columns=[*"xyz"]).to_csv("lorenz.csv")
    np.savetxt("song.beats", np.arange(30) / 2)
    for name, noise in {"gesture": 0, "monday": 0, "tuesday": 0, "clean": 0, "noisy": 0.1}.items():
        np.savetxt(f"{name}.csv", wave + np.random.default_rng(0).normal(0, noise, 200))

    for words in commands(page, "rc-repro"):
        if "stage=report" in words:
            words.append("paper=unsupervised")
        elif "stage=verify" in words:
            words.append("sample=2")  # the third is chaotic, and may fail by chance elsewhere
        elif not AS_WRITTEN & set(words):
            words = [word for word in words if not word.startswith("stage=")] + ["stage=plan"]
        assert lab.run(*(SMALLER.get(word, word) for word in words)).out


def test_python(lab):
    namespace = {}
    for block in (block for page in PAGES for block in blocks(page, "python")):
        exec(block, namespace)
    assert namespace["trained"].predict(np.zeros((2, 1))).shape == (2, 2)


def test_make_targets_and_links_exist():
    targets = re.findall(r"^([a-z-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
    for page in [
        *PAGES,
        *ROOT.glob("docs/reference/*.md"),
        *ROOT.glob("reproductions/*/README.md"),
    ]:
        assert {words[0] for words in commands(page, "make")} <= set(targets)
        prose = re.sub(r"^```.*?^```", "", page.read_text(), flags=re.DOTALL | re.MULTILINE)
        for link, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", prose):
            target = page.parent / link if link else page
            assert target.exists(), f"{page.name}: {link}"
            if anchor and target.suffix == ".md":
                assert anchor in anchors(target.read_text()), f"{page.name}: {link}#{anchor}"


def test_the_first_figure_and_the_first_model_run(lab):
    shutil.copytree(ROOT / "examples", mine := lab.folder / "lab", dirs_exist_ok=True)
    (mine / "figure/example/fig2.yaml").write_text(blocks(ROOT / "docs/figures.md", "yaml")[0])
    cells = lab.json("figure=example/fig2", "seeds=1", "executor.workers=1")["cells"]
    assert cells["computed"] == 2 * 3

    (mine / "delay_line.py").write_text(blocks(ROOT / "docs/your-model.md", "python")[0])
    (mine / "model/delay_line.yaml").write_text("_target_: delay_line.DelayLine")
    # Of its 20 taps, the first holds the present input.
    memory = lab.json("model=delay_line", "task=recall", "task.max_delay=19")["metrics"]["memory"]
    assert memory == pytest.approx(19)


def test_the_variation_of_our_model_runs(lab):
    page = ROOT / "docs/your-model.md"
    (lab.folder / "lab/excitatory.py").write_text(blocks(page, "python")[1])
    (lab.folder / "lab/model/excitatory.yaml").write_text(blocks(page, "yaml")[0])
    ours, varied = (rc.build(n, config_dir="lab", n_units=30) for n in ("esn", "excitatory"))
    weights = ours.reservoir(1, Streams(0)).recurrent_weights
    for network in (varied.reservoir(1, Streams(0)), varied.state_map(1, Streams(0))):
        assert network.recurrent_weights.min() >= 0 > weights.min()
        assert np.array_equal(network.recurrent_weights != 0, weights != 0)


def test_every_option_is_in_the_reference():
    reference = (ROOT / "docs/configuration.md").read_text()
    assert [key for key in Options.__annotations__ if f"`{key}`" not in reference] == []
