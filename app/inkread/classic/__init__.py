"""The published pipelines."""
