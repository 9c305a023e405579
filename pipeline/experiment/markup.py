"""Tables of text, as Markdown and as LaTeX."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby

FORMULA = re.compile(r"(?<!\\)\$((?:\\.|[^$\\])+)\$")
PLAIN, RAISED = "-+0123456789", "⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹"
# What pdfLaTeX knows only in a formula. Greek letters are found by their names.
SYMBOLS = {
    "−": "-", "×": r"\times", "±": r"\pm", "·": r"\cdot", "∞": r"\infty", "→": r"\to",
    "≤": r"\leq", "≥": r"\geq", "≈": r"\approx", "≠": r"\neq", "<": "<", ">": ">", "|": "|",
}  # fmt: skip
LATEX_TEXT = {
    **{sign: rf"\{sign}" for sign in "#$%&_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*"},  # at the start of a row, they would belong to \\
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
}  # fmt: skip
LATEX_GREEK = re.compile(
    r"GREEK (?:SMALL LETTER (?!OMICRON)(\w+)"
    r"|CAPITAL LETTER (GAMMA|DELTA|THETA|LAMDA|XI|PI|SIGMA|UPSILON|PHI|PSI|OMEGA))"
)


@dataclass(frozen=True, eq=False)
class TextTable:
    r"""In a cell, ``$…$`` is a formula and ``\$`` a dollar sign, as on a figure.

    Parameters
    ----------
    groups : list of str
        A heading above each column's own. Neighbours with the same one share it.
    widths : list of float
        Each column's share of the line, for cells of prose. Such a table may run over pages.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    groups: Sequence[str] = ()
    widths: Sequence[float] = ()

    def markdown(self) -> str:
        groups = self.groups or [""] * len(self.header)
        header = [
            ": ".join(filter(None, headings)) for headings in zip(groups, self.header, strict=True)
        ]
        first, *others = ([_markdown(cell) for cell in row] for row in [header, *self.rows])
        rule = ["---", *["---" if self.widths else ":-:"] * (len(header) - 1)]
        return "".join(f"| {' | '.join(row)} |\n" for row in [first, rule, *others])

    def latex(self) -> str:
        kind, columns = "tabular", "l" + "c" * (len(self.header) - 1)
        if self.widths:
            ragged = r">{{\raggedright\arraybackslash}}p{{\dimexpr {:g}\linewidth-2\tabcolsep}}"
            kind, columns = "longtable", "".join(map(ragged.format, self.widths))
        first, *others = (
            " & ".join(map(_latex, row)) + r" \\" for row in [self.header, *self.rows]
        )
        lines = [
            r"% Needs \usepackage{booktabs" + ",longtable,array" * bool(self.widths) + "}",
            rf"\begin{{{kind}}}{{{columns}}}",
            r"\toprule",
            *self._latex_groups(),
            first,
            r"\midrule" + r"\endhead" * bool(self.widths),
            ("\n\\addlinespace\n" if self.widths else "\n").join(others),
            r"\bottomrule",
            rf"\end{{{kind}}}",
        ]
        return "\n".join(lines) + "\n"

    def _latex_groups(self) -> Iterator[str]:
        cells, rules, start = [], "", 1
        for name, members in groupby(self.groups):
            span = len(list(members))
            cells.append(rf"\multicolumn{{{span}}}{{c}}{{{_latex(name)}}}")
            rules += rf"\cmidrule(lr){{{start}-{start + span - 1}}}" * bool(name)
            start += span
        if cells:
            yield from (" & ".join(cells) + r" \\", rules)


def table_files(name: str, tables: Sequence[TextTable]) -> dict[str, bytes]:
    if not tables:
        return {}
    return {
        f"{name}.md": "\n".join(table.markdown() for table in tables).encode(),
        f"{name}.tex": "\n".join(table.latex() for table in tables).encode(),
    }


def _converted(cell: str, words: Callable[[str], str], formula: Callable[[str], str]) -> str:
    parts = FORMULA.split(" ".join(cell.split()))
    return "".join(
        formula(part) if index % 2 else words(part.replace(r"\$", "$"))
        for index, part in enumerate(parts)
    )


def _markdown(cell: str) -> str:
    """Few readers of Markdown know formulas, so they are spelt in plain characters."""
    return re.sub(r"([\\`*_\[\]<>|$~&])", r"\\\1", _converted(cell, str, _spelt))


def _spelt(formula: str) -> str:
    text = re.sub(r"\\(?:math[a-z]+|text|operatorname)\b", "", formula)
    text = re.sub(r"\\(?:([A-Za-z]+)|(.))", _sign_of, text)
    raised = str.maketrans(PLAIN, RAISED)
    text = re.sub(r"\^(?:\{([-+\d]+)\}|([-+\d]))", lambda m: (m[1] or m[2]).translate(raised), text)
    return re.sub("[{}]", "", text.replace("}{", " ")).replace("-", "−")


def _sign_of(command: re.Match[str]) -> str:
    if (name := command[1]) is None:
        return " " if command[2] in ",;:! " else command[2]
    case, letter = "CAPITAL" if name[0].isupper() else "SMALL", name.upper().replace("MBD", "MD")
    with suppress(KeyError):
        return unicodedata.lookup(f"GREEK {case} LETTER {letter}")
    return next((sign for sign, latex in SYMBOLS.items() if latex == command[0]), name)


def _latex(cell: str) -> str:
    def formula(text: str) -> str:
        return "$" + re.sub(r"(?<!\\)([#%&])", r"\\\1", text) + "$"

    def words(text: str) -> str:
        return re.sub(f"[{RAISED}]+|.", lambda match: _latex_of(match[0]), text)

    return _converted(cell, words, formula)


def _latex_of(sign: str) -> str:
    """Return one character, or a run of raised ones."""
    if sign[0] in RAISED:
        return rf"\ensuremath{{^{{{sign.translate(str.maketrans(RAISED, PLAIN))}}}}}"
    if greek := LATEX_GREEK.fullmatch(unicodedata.name(sign, "")):
        name = greek[1].lower() if greek[1] else greek[2].capitalize()
        return rf"\ensuremath{{\{name.replace('amda', 'ambda')}}}"
    return rf"\ensuremath{{{SYMBOLS[sign]}}}" if sign in SYMBOLS else LATEX_TEXT.get(sign, sign)
