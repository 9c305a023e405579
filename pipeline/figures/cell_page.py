"""One cell's measurements on one page, as ``sheets.yaml`` lays them out for its task."""

from typing import Any

from pipeline.config.spec import parse
from pipeline.core.series import Result
from pipeline.experiment.cells import Cell
from pipeline.experiment.export import csv_bytes
from pipeline.experiment.results import Entry, Results
from pipeline.plots.canvas import Canvas
from pipeline.plots.style import literal


def cell_page_files(sheet: dict[str, Any], cell: Cell, result: Result) -> dict[str, bytes]:
    """Return the images and their numbers. What the cell has not measured is left out."""
    canvas, panels = parse(Canvas, sheet, "sheets.yaml"), {}
    known = {*result.values, *cell.setup.parameters}
    for name, panel in canvas.panels.items():
        layers = [layer for layer in getattr(panel, "layers", ()) if layer.y in known]
        notes = [note for note in panel.notes if note.value in known]
        if layers or not hasattr(panel, "layers"):
            panels[name] = panel.model_copy(update={"layers": layers, "notes": notes})
    if not panels:
        return {}
    data = cell.setup.files.get("data")
    title = f"{canvas.title}: {literal(data.name if data else cell.setup.choices['model'])}"
    canvas = canvas.with_panels([*panels]).model_copy(update={"panels": panels, "title": title})
    entry = Entry("sheet", "sheet", cell.seed, (), cell.setup.parameters, result)
    footer = f"{canvas.caption} Run: {cell.name}."
    if entry.flag("diverged"):
        footer += " It diverged."
    drawing = canvas.draw(Results([entry]), footer)
    return {**drawing.files, "data.csv": csv_bytes(drawing.data)}
