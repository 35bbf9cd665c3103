"""How many pages a sheet's file has."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("sheets", sa.Column("pages", sa.Integer))
