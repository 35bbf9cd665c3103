"""The evidence behind each verdict, and whether the teacher overrode it."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("sheets", sa.Column("ways", sa.JSON))
    op.add_column("answers", sa.Column("evidence", sa.JSON))
    op.add_column("answers", sa.Column("overridden", sa.Boolean))
