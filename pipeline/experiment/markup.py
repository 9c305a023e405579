"""Text, and tables of text, as Markdown and as LaTeX."""

import html
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from pylatexenc.latex2text import LatexNodes2Text
from pylatexenc.latexencode import RULE_REGEX, UnicodeToLatexConversionRule, UnicodeToLatexEncoder

FORMULA = re.compile(r"(?<!\\)\$((?:\\.|[^$\\])+)\$")
PLAIN, RAISED = "-+0123456789", "⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹"


def _exponent(raised: re.Match[str]) -> str:
    return rf"\ensuremath{{^{{{raised[0].translate(str.maketrans(RAISED, PLAIN))}}}}}"


_EXCEPTIONS = [
    (re.compile(f"[{RAISED}]+"), _exponent),  # one by one, they would differ in height
    (re.compile(r"[][*]"), r"{\g<0>}"),  # at the start of a row, they would belong to \\
    (re.compile(r"\|"), r"{\\textbar}"),
    (re.compile(r"[\u0400-\u052f]"), r"\g<0>"),  # XeLaTeX has Cyrillic, but not its commands
]
_ENCODER = UnicodeToLatexEncoder(
    conversion_rules=[UnicodeToLatexConversionRule(RULE_REGEX, _EXCEPTIONS), "defaults"],
    unknown_char_warning=False,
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
        packages = "amssymb,booktabs"
        if self.widths:
            packages += ",longtable,array"
            ragged = r">{{\raggedright\arraybackslash}}p{{\dimexpr {:g}\linewidth-2\tabcolsep}}"
            kind, columns = "longtable", "".join(map(ragged.format, self.widths))
        first, *others = (
            " & ".join(map(_latex, row)) + r" \\" for row in [self.header, *self.rows]
        )
        lines = [
            rf"% Needs \usepackage{{{packages}}}",
            rf"\begin{{{kind}}}{{{columns}}}",
            r"\toprule",
            *self._latex_groups(),
            first,
            r"\midrule\endhead" if self.widths else r"\midrule",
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
            if name:
                rules += rf"\cmidrule(lr){{{start}-{start + span - 1}}}"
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


def markdown_text(text: str) -> str:
    """Return one line that CommonMark, GitHub and MLflow all show as it is.

    MLflow's Markdown knows the backslash before fewer signs, so the others become entities. So
    does a colon that would begin an emoji or make a link.
    """
    line = html.escape(" ".join(text.split()), quote=False)
    line = re.sub(r"[\\`*_\[\]|~]|^[-+#]", r"\\\g<0>", line)
    return re.sub(r"\$|:(?=[\w+\\-]+:|//)", lambda sign: f"&#{ord(sign[0])};", line)


def _converted(cell: str, words: Callable[[str], str], formula: Callable[[str], str]) -> str:
    parts = FORMULA.split(" ".join(cell.split()))
    return "".join(
        formula(part) if index % 2 else words(part.replace(r"\$", "$"))
        for index, part in enumerate(parts)
    )


def _markdown(cell: str) -> str:
    """Few readers of Markdown know formulas, so they are spelt in plain characters."""
    return markdown_text(_converted(cell, str, _spelt))


def _spelt(formula: str) -> str:
    text = re.sub(r"\\(?:math[a-z]+|text|operatorname)\b", "", formula)
    text = re.sub(r"\\(?:([A-Za-z]+)|(.))", _sign_of, text)
    raised = str.maketrans(PLAIN, RAISED)
    text = re.sub(r"\^(?:\{([-+\d]+)\}|([-+\d]))", lambda m: (m[1] or m[2]).translate(raised), text)
    return re.sub("[{}]", "", text.replace("}{", " ")).replace("-", "−")


def _sign_of(command: re.Match[str]) -> str:
    if (name := command[1]) is None:
        return " " if command[2] in ",;:! " else command[2]
    return LatexNodes2Text().latex_to_text(command[0]).strip() or name


def _latex(cell: str) -> str:
    def sign(match: re.Match[str]) -> str:
        latex = _ENCODER.unicode_to_latex(match[0])
        return latex if latex.startswith(r"\ensuremath") else rf"\mbox{{{latex}}}"

    def formula(text: str) -> str:
        escaped = re.sub(r"(?<!\\)([#%&])", r"\\\1", text)
        return "$" + re.sub(f"[{RAISED}]+|[^ -~]", sign, escaped) + "$"

    return _converted(cell, _ENCODER.unicode_to_latex, formula)
