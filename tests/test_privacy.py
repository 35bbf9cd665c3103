"""Nothing leaves the user's computer, and reading leaves nothing on it."""

import os
import subprocess
import sys

import pytest

from scripts import drawing

# Stops at the first import of ONNX Runtime, which is when it reads the variable.
WATCH = """
import os, sys
sys.addaudithook(lambda event, args: event == "import" and args[0] == "onnxruntime"
                 and os._exit(40 + (os.environ.get("ORT_DISABLE_TELEMETRY") == "1")))
"""


def python(home, *arguments):
    kept = {
        name: value for name, value in os.environ.items() if not name.startswith(("ORT_", "XDG_", "INKREAD_", "CI"))
    }
    return subprocess.run([sys.executable, *arguments], env={**kept, "HOME": str(home)}, capture_output=True, text=True)


@pytest.mark.parametrize("way_in", ["inkread.cli.read", "inkread.scenes.scene_text", "inkread_training.export"])
def test_telemetry_is_off_before_onnx_runtime_is_imported(tmp_path, way_in):
    assert python(tmp_path, "-c", f"{WATCH}import {way_in}").returncode == 41


def test_reading_leaves_nothing_in_the_home_folder(tmp_path):
    drawing("7").save(picture := tmp_path / "7.png")
    assert python(tmp_path, "-m", "inkread", "read", picture).stdout == "7\n"
    assert list(tmp_path.iterdir()) == [picture]
