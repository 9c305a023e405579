"""The list of items."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from pipeline.config.options import at_profile
from pipeline.workflow.workspace import Workspace


@dataclass(frozen=True)
class ListedItem:
    id: str
    title: str
    kind: str
    claims: int
    readings: list[str]


@dataclass(frozen=True)
class Listing:
    items: list[ListedItem]

    @property
    def document(self) -> list[dict[str, Any]]:
        return list(map(asdict, self.items))


def list_items(workspace: Workspace) -> Listing:
    request, items = workspace.command.request, []
    for name in request.figure_ids() or request.items():
        # Read without its types, which would bring in Matplotlib.
        written = at_profile(request.catalog.outline(name), request.options.profile.name)
        repeats = [claim.get("for_each", {}).values() for claim in written.get("claims", [])]
        kind = "data" if written.get("studies") or repeats else "schematic"
        n_claims = sum(math.prod(map(len, values)) for values in repeats)
        readings = request.catalog.readings(name)
        items.append(ListedItem(name, written.get("title", ""), kind, n_claims, readings))
    return Listing(items)
