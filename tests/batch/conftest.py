import pytest
from PIL import Image

from scans import THUMBNAIL, tiff
from scripts import drawing, saved


@pytest.fixture
def pile(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pile/more").mkdir(parents=True)
    for name, text in {"a.png": "4", "b.JPG": "27\n5", "more/d.png": "9"}.items():
        drawing(text).save(tmp_path / "pile" / name)
    (tmp_path / "pile/c.png").write_text("no picture")
    (tmp_path / "pile/notes.txt").write_text("passed over")
    (tmp_path / "pile/._a.png").write_text("passed over")
    return tmp_path


@pytest.fixture
def scans(pile):
    folder, blank = pile / "scans", Image.new("L", (90, 90), 255)
    (folder / "late").mkdir(parents=True)
    (folder / "a.pdf").write_bytes(saved(drawing("27"), "PDF", save_all=True, append_images=[drawing("54")]))
    (folder / "b.tif").write_bytes(tiff(drawing("3"), (blank, THUMBNAIL), blank, drawing("8")))
    drawing("6").save(folder / "late/c.jfif")
    return folder
