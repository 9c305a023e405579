"""Criteria that changed after results were seen: the file ``amendments.yaml``."""

from dataclasses import dataclass

from pipeline.claims.statistics import Verdict
from pipeline.config.catalog import DEFAULT_READING, READINGS, Catalog
from pipeline.config.spec import Spec, parse


class Amendment(Spec):
    """One change of rule, and the claims that it affected.

    Parameters
    ----------
    earlier : str
        The earlier rule.
    why : str
        What was wrong with it.
    claims : mapping
        By the folder of a record, as in ``odrc/fig6``: each claim's verdict under the earlier rule.
    """

    earlier: str
    why: str
    claims: dict[str, dict[str, Verdict]]


@dataclass(frozen=True)
class Amended:
    why: str
    earlier_verdict: Verdict

    @property
    def sentence(self) -> str:
        return (
            f"Amended after results were seen: {self.why} Under the earlier rule, our record "
            f"was “{self.earlier_verdict}”."
        )


def amendments_of(catalog: Catalog) -> dict[str, Amendment]:
    """Return them by name, the oldest first."""
    written = catalog.amendments.items()
    return {name: parse(Amendment, entry, f"amendments.yaml: {name}") for name, entry in written}


def amended_claims(catalog: Catalog, figure_id: str, reading: str) -> dict[str, Amended]:
    """A claim that was amended twice has both reasons, and the verdict before the last change."""
    folder = figure_id if reading == DEFAULT_READING else f"{figure_id}/{READINGS}/{reading}"
    amended: dict[str, Amended] = {}
    for amendment in amendments_of(catalog).values():
        verdicts = amendment.claims.get(folder, {})
        for claim in amendment.claims.get(figure_id, {}):
            why = f"{amended[claim].why} {amendment.why}" if claim in amended else amendment.why
            amended[claim] = Amended(why, verdicts.get(claim, Verdict.NOT_JUDGED))
    return amended
