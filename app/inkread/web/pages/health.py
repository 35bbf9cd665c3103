"""Whether the server is up. Open to everyone, for load balancers and containers."""

from apiflask import APIBlueprint
from flask import current_app
from pydantic import BaseModel

from inkread.web.services import reader

blueprint = APIBlueprint("health", __name__)


class Health(BaseModel):
    status: str
    version: str
    models: list[str]


@blueprint.get("/health")
@blueprint.output(Health)
def health() -> Health:
    """Name the loaded models."""
    models = [network.label for network in reader().registry.usable()]
    return Health(status="ok", version=current_app.version, models=models)  # type: ignore[attr-defined]
