"""Alembic runs this file. store/upgrade.py hands it a connection that is already locked and inside a transaction."""

from alembic import context

from inkread.store.schema import metadata

context.configure(connection=context.config.attributes["connection"], target_metadata=metadata, transactional_ddl=True)
context.run_migrations()
