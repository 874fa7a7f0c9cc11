"""Checks an export in QGIS and draws its map. Run it through scripts/check-qgis."""

import json
import sys
from pathlib import Path

from qgis.core import (
    Qgis,
    QgsApplication,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsRasterLayer,
    QgsRenderContext,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize

COLOURED = ("singlebandpseudocolor", "paletted")


def draw(layers, extent, crs, side_px):
    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(crs)
    settings.setExtent(extent)
    settings.setOutputSize(QSize(side_px, round(side_px * extent.height() / extent.width())))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return job.renderedImage()


def vector_faults(layer):
    if layer.featureCount() == 0:
        yield "has no features"
    context, renderer = QgsRenderContext(), layer.renderer().clone()
    renderer.startRender(context, layer.fields())
    unstyled = sum(not renderer.willRenderFeature(it, context) for it in layer.getFeatures())
    renderer.stopRender(context)
    if unstyled:
        yield f"has {unstyled} features with no symbol"
    if layer.labelsEnabled() and layer.labeling().settings().fieldName not in layer.fields().names():
        yield "is labelled by a field that it lacks"


def layer_faults(layer, folder, crs):
    if not layer.isValid():
        yield "is not valid"
        return
    if not layer.source().startswith(str(folder)):
        yield f"reads {layer.source()}, outside the export"
    if layer.crs() != crs:
        yield "is not in the project's coordinate system"
    if isinstance(layer, QgsVectorLayer):
        yield from vector_faults(layer)
    elif layer.renderer().type() not in (*COLOURED, "hillshade", "multibandcolor"):
        yield f"is drawn as {layer.renderer().type()}"


def faults(folder, project):
    layers = project.layerTreeRoot().layerOrder()
    for layer in layers:
        yield from (f"{layer.name()} {it}" for it in layer_faults(layer, folder, project.crs()))

    plan = json.loads((folder / "plan.json").read_text(encoding="utf-8"))
    if plan["crs"].startswith("EPSG:") and project.crs().authid() != plan["crs"]:
        yield f"the project is in {project.crs().authid()!r}, not {plan['crs']}"
    sources = {layer.source() for layer in layers}
    for path in sorted(folder.glob("layers/**/*.tif")):
        name = path.relative_to(folder)
        if path.parent.name == "layers" and str(path) not in sources:
            yield f"{name} is not in the project"
        if path.stem != "imagery":
            alone = QgsRasterLayer(str(path))
            _, has_style = alone.loadDefaultStyle()
            if not (has_style and alone.renderer().type() in COLOURED):
                yield f"{name} has no style when opened alone"


def check(folder, picture):
    project = QgsProject.instance()
    if not project.read(str(folder / "campaign.qgs")):
        return [f"the project does not open: {project.error()}"]
    found = list(faults(folder, project))

    tree = project.layerTreeRoot()
    names = ", ".join(layer.name() for layer in tree.layerOrder())
    print(f"QGIS {Qgis.QGIS_VERSION} opened: {names}")
    mesh = project.mapLayersByName("Orography")[0].extent()
    picture.parent.mkdir(parents=True, exist_ok=True)
    if not draw(tree.checkedLayers(), mesh, project.crs(), 1400).save(str(picture)):
        found.append(f"{picture} cannot be written")
    project.clear()
    return found


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    all_faults = check(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))
    print("\n".join(all_faults) or f"No faults. Look at {sys.argv[2]}.")
    application.exitQgis()
    sys.exit(1 if all_faults else 0)
