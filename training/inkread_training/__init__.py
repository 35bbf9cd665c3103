"""Trains and exports the networks of inkread. Needs the `train` extra."""

import inkread  # noqa: F401 - it turns off ONNX Runtime's telemetry, which must come before any module here imports that.
