"""Adding a further model to a figure that was written without it."""

from dataclasses import dataclass
from typing import Any

from pipeline.config.catalog import Catalog, Settings
from pipeline.core.errors import InputError
from pipeline.experiment.cells import build_model, build_setup
from pipeline.experiment.results import ADDED_MARK
from pipeline.experiment.studies import Study
from pipeline.figures.spec import FigureSpec
from pipeline.plots.layers import Layer, LayeredPanel
from pipeline.plots.style import literal

SIZE = "model.n_units"


@dataclass(frozen=True)
class AddedModel:
    """The model's choice and settings, as on the command line."""

    settings: Settings
    catalog: Catalog

    def added_to(self, spec: FigureSpec) -> FigureSpec:
        """Repeat, with this model, the first fitting layer of each panel of curves or bars."""
        studies, panels = dict(spec.studies), dict(spec.panels)
        reasons = []
        for name, panel in spec.panels.items():
            if not isinstance(panel, LayeredPanel) or panel.kind == "scatter":
                continue
            queries = [layer.within(panel) for layer in panel.layers]
            if any(layer.each or layer.example for layer in queries):  # traces of one model
                continue
            for layer in queries:
                host = next(iter(layer.study or spec.studies))
                try:
                    study = self._study(spec.studies[host], layer, layer.x or panel.x.column)
                except InputError as error:
                    reasons.append(str(error))
                    continue
                studies[ADDED_MARK + name] = study
                layers = (*panel.layers, self._layer(layer, ADDED_MARK + name))
                panels[name] = panel.model_copy(update={"layers": layers})
                break
        if len(studies) == len(spec.studies):
            reason = next(iter(reasons), "It has no panel of curves or bars over seeds.")
            raise InputError(f"model={self.settings['model']} cannot join {spec.source}. {reason}")
        return spec.model_copy(update={"studies": studies, "panels": panels})

    def _study(self, host: Study, layer: Layer, x: str | None) -> Study:
        """Keep the host's task, its size, and the model's keys that the panel draws."""
        own_keys = {f"model.{key}" for key in build_model(self.catalog, self.settings).config}
        drawn = {key for key in (x, layer.hue) if key and _is_of_model(key)}
        if lacking := drawn - (own_keys & host.sweep.keys()):
            raise InputError(f"It varies {min(lacking)}, which this model does not have.")
        wanted = layer.where.get("condition", list(host.conditions))
        condition = host.conditions.get(
            next(iter(wanted), "") if isinstance(wanted, list) else wanted
        )
        of_host = {
            key: value
            for key, value in {**host.set, **(condition or {})}.items()
            if not _is_of_model(key) or key in own_keys & {SIZE}
        }
        sweep = {k: grid for k, grid in host.sweep.items() if k in drawn or not _is_of_model(k)}
        settings = {**of_host, **self.settings}
        build_setup(self.catalog, settings | {key: grid[0] for key, grid in sweep.items()})
        return Study(
            set=settings,
            label=self._name,
            sweep=sweep,
            seeds=host.seeds,
            is_example=host.is_example,
        )

    def _layer(self, layer: Layer, study: str) -> Layer:
        where = {k: v for k, v in layer.where.items() if k != "condition" and not _is_of_model(k)}
        look: dict[str, Any] = {"hue": None, "label": self._name, "color": "black"}
        if layer.hue not in (None, "condition"):
            look = {"label": f"{self._name}, {layer.label or '{}'}", "style": "dashed"}
        written = layer.model_dump(exclude_defaults=True) | {"study": study, "where": where}
        return Layer.model_validate(written | look)

    @property
    def _name(self) -> str:
        return literal(self.settings["model"])


def _is_of_model(key: str) -> bool:
    return key == "model" or key.startswith(("model.", "model/"))
