import shutil
import subprocess

import pytest
from markdown_it import MarkdownIt

from pipeline.experiment.markup import TextTable
from pipeline.plots.style import literal
from tests.plots.canvases import SCORES, canvas

AWKWARD = r"[a] | *b* <i> $5 or $6 & 7% x_1^2 ~ #{} \input `c` :smile: https://a.b &amp;"


def test_markdown_shows_a_users_text_as_it_is():
    table = TextTable(["h"], [[literal(f"{AWKWARD}\nmore")]]).markdown()
    tokens = MarkdownIt().enable(["table", "strikethrough"]).parse(table)
    cells = [
        [(word.type, word.content) for word in t.children] for t in tokens if t.type == "inline"
    ]
    assert cells == [[("text", "h")], [("text", f"{AWKWARD} more")]]


@pytest.mark.parametrize(
    ("cell", "latex"),
    [
        ("7% of x_1 & {#}", r"7\% of x\_1 \& \{\#\}"),
        (literal(r"$\input$"), r"\${\textbackslash}input\$"),
        ("[1, 2] ~", r"{[}1, 2{]} {\textasciitilde}"),
        ("−1 × 10⁻¹²", r"\ensuremath{-}1 {\texttimes} 10\ensuremath{^{-12}}"),
        ("λ < Δ", r"\ensuremath{\lambda} \ensuremath{<} \ensuremath{\Delta}"),
        (r"$W_\mathrm{in}$ at \$5", r"$W_\mathrm{in}$ at \$5"),
    ],
)
def test_latex_keeps_formulas_and_escapes_the_rest(cell, latex):
    assert rf"{latex} \\" in TextTable(["h"], [[cell]]).latex().splitlines()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdfLaTeX on the PATH")
def test_pdflatex_sets_the_signs_that_claims_have(tmp_path):
    signs = "√2 x₁ ∈ ℝ ∼ ϕ ς ≤ ± 10⁻¹² µ ° ∞ → “Rössler” – $λ_1 × 2$"
    latex = TextTable(["h"], [[signs], [literal(AWKWARD)], ["* a"]], widths=[1]).latex()
    packages = latex.splitlines()[0].removeprefix("% Needs ")
    document = rf"\documentclass{{article}}{packages}\begin{{document}}{latex}\end{{document}}"
    (tmp_path / "claims.tex").write_text(document)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "claims.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert run.returncode == 0, run.stdout
    assert b"Missing character" not in (tmp_path / "claims.log").read_bytes()


def test_a_table_panel_is_also_text_with_the_papers_columns_apart():
    rows = [
        {"label": r"$\lambda^2$ from $5 to $10", "where": {"g": 1}, "paper": 0.001},
        {"label": "No value", "where": {"g": 2}},
    ]
    panel = {"kind": "table", "columns": [{"label": "Mean", "value": "score"}], "rows": rows}
    files = canvas(panel, size_in=(4, 1)).draw(SCORES, "").files
    assert files["table.md"].decode().splitlines() == [
        "|  | Ours: Mean | Paper: Mean |",
        "| --- | :-: | :-: |",
        r"| λ² from &#36;5 to &#36;10 | 2.0 | 1.0 × 10⁻³ |",
        "| No value | 5.0 |  |",
    ]
    assert rb"$\lambda^2$ from \$5 to \$10 & 2.0 & $1.0 \times 10^{-3}$ \\" in files["table.tex"]
