"""Form templates, piles, pages and values."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.create_table(
        "form_templates",
        sa.Column("id", sa.String(32), primary_key=True),
        sa.Column("definition", sa.Text, nullable=False),
        sa.Column("picture", sa.String(32), nullable=False),
        sa.Column("width", sa.Integer, nullable=False),
        sa.Column("height", sa.Integer, nullable=False),
        sa.Column("added_at", sa.String(32), nullable=False),
    )
    op.create_table(
        "form_piles",
        sa.Column("id", sa.String(32), primary_key=True),
        sa.Column("template_id", sa.String(32), _belongs_to("form_templates"), nullable=False, index=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("added_at", sa.String(32), nullable=False),
    )
    op.create_table(
        "form_pages",
        sa.Column("id", sa.String(32), primary_key=True),
        sa.Column("pile_id", sa.String(32), _belongs_to("form_piles"), nullable=False, index=True),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("file", sa.Text, nullable=False),
        sa.Column("page", sa.Integer),
        sa.Column("page_count", sa.Integer),
        sa.Column("picture", sa.String(32)),
        sa.Column("fingerprint", sa.Text),
        sa.Column("error_code", sa.String(32)),
        sa.Column("error", sa.Text),
        sa.Column("is_stale", sa.Boolean, nullable=False),
    )
    op.create_table(
        "form_values",
        sa.Column("page_id", sa.String(32), _belongs_to("form_pages"), primary_key=True),
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("text", sa.Text, nullable=False),
        sa.Column("confidence", sa.Double, nullable=False),
        sa.Column("box", sa.JSON, nullable=False),
        sa.Column("checked", sa.Text),
        sa.Column("crop", sa.LargeBinary),
        sa.Column("writing", sa.LargeBinary),
    )


def _belongs_to(table: str) -> sa.ForeignKey:
    return sa.ForeignKey(f"{table}.id", ondelete="CASCADE")
