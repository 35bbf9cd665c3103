"""Work of several pages, dated assignments, scores by hand, and an ID for each answer."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.add_column("assignments", sa.Column("date", sa.Date))
    op.add_column("assignments", sa.Column("pages", sa.Integer, nullable=False, server_default="1"))

    op.add_column("sheets", sa.Column("part_of", sa.String(32)))
    op.create_index("ix_sheets_part_of", "sheets", ["part_of"])
    op.add_column("sheets", sa.Column("place", sa.Integer, nullable=False, server_default="0"))
    for flag in ("later_page", "blank_after", "dismissed", "complete"):
        op.add_column("sheets", sa.Column(flag, sa.Boolean, nullable=False, server_default=sa.false()))
    op.add_column("sheets", sa.Column("hand_score", sa.JSON(none_as_null=True)))

    op.add_column("answers", sa.Column("id", sa.String(48), nullable=False, server_default=""))
    op.add_column("answers", sa.Column("page", sa.Integer, nullable=False, server_default="0"))
    for flag in ("added", "removed"):
        op.add_column("answers", sa.Column(flag, sa.Boolean, nullable=False, server_default=sa.false()))
    op.execute("UPDATE answers SET id = sheet_id || CAST(number AS TEXT)")
    op.create_index("ix_answers_id", "answers", ["id"], unique=True)
