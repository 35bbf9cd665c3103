"""The live camera view. It reads its frames through POST /recognize."""

from apiflask import APIBlueprint
from flask import render_template

from inkread.options import MAX_GRID_SIDE
from inkread.web.pages import Tab

blueprint = APIBlueprint("camera", __name__, enable_openapi=False)
TAB = Tab("Camera", "camera.page", order=20)


@blueprint.get("/camera")
def page() -> str:
    return render_template("camera.html", max_grid_side=MAX_GRID_SIDE)
