"""Which of the library's items each case is made of."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "case_parts",
        sa.Column("case_id", sa.Integer, sa.ForeignKey("items.id"), primary_key=True),
        sa.Column("part_id", sa.Integer, sa.ForeignKey("items.id"), primary_key=True),
    )
