"""Files and arrays as programs really make them give the same pixels as a plain picture."""

import io

import numpy as np
import pytest
from PIL import Image
from reportlab.pdfgen.canvas import Canvas

from inkread import InvalidImage, Reader, TooLarge
from inkread.pictures.decode import decode
from inkread.pictures.pages import SHEET_SIDE_PX, count_pages, read_page
from scans import THUMBNAIL, tiff
from scripts import drawing, saved

DARK, LIGHT, SMALL = Image.new("L", (60, 40), 10), Image.new("L", (60, 40), 200), Image.new("L", (6, 4), 99)


def greys(data):
    return [read_page(data, page)[0, 0, 0] for page in range(1, count_pages(data) + 1)]


@pytest.mark.parametrize("tags", [THUMBNAIL, {254: 3}, {254: 4}, {255: 2}])
def test_a_thumbnail_or_mask_in_a_tiff_is_no_page(tags):
    assert greys(tiff(DARK, (SMALL, tags), (LIGHT, {254: 2}), (SMALL, tags))) == [10, 200]


def test_a_tiff_that_begins_with_its_thumbnail_is_read_at_full_size():
    assert decode(tiff((SMALL, THUMBNAIL), DARK)).size == (60, 40)


def test_a_tiff_of_a_thumbnail_alone_is_still_a_picture():
    assert greys(tiff((SMALL, THUMBNAIL))) == [99]


@pytest.mark.filterwarnings("ignore:Corrupt EXIF")
def test_a_cut_off_tiff_keeps_its_whole_pages_and_reports_the_next():
    data = tiff(DARK, LIGHT)[: len(tiff(DARK)) + 12]
    assert (count_pages(data), read_page(data, 1)[0, 0, 0]) == (2, 10)
    with pytest.raises(InvalidImage):
        read_page(data, 2)


def test_too_many_pages_are_refused():
    with pytest.raises(TooLarge, match="200"):
        count_pages(tiff(*[SMALL] * 201))


def test_a_pdf_of_any_size_is_drawn_as_large_as_a_sheet():
    pdfs = [saved(Image.new("L", (width, 4)), "PDF") for width in range(130, 160)]
    assert {read_page(pdf).shape[1] for pdf in pdfs} == {SHEET_SIDE_PX}


def test_recognize_refuses_a_pdf(client):
    reply = client.post("/recognize", data={"image": (io.BytesIO(saved(drawing("7"), "PDF")), "7.pdf")})
    assert (reply.status_code, reply.json["error"]["message"]) == (400, "Please enter a valid image.")


@pytest.mark.parametrize("format", ["AVIF", "HEIF"])
def test_the_general_brand_mif1_is_read(format):
    import pillow_heif

    pillow_heif.register_heif_opener()
    data = saved(drawing("7"), format)
    assert np.array_equal(decode(data[:8] + b"mif1" + data[12:]).pixels, decode(data).pixels)


@pytest.mark.parametrize(
    "computed",
    [
        lambda grey: (grey - grey.mean()) / grey.std(),
        lambda grey: (1 - grey - 0.1307) / 0.3081,
        lambda grey: grey * 1.02,
        lambda grey: grey * 2 - 1,
        lambda grey: grey * 257.3,
    ],
    ids=["standardised", "as for MNIST", "overshoot", "around zero", "overshoot of 255"],
)
def test_a_computed_float_array_reads_like_its_picture(computed):
    array = computed(np.asarray(drawing("27").convert("L")) / 255)
    assert np.ptp(decode(array).pixels) == 255
    assert Reader().read(array).text == "27"


def test_whole_numbers_in_a_float_array_keep_their_greys():
    assert decode(np.array([[3.0, 120.0]])).pixels.tolist() == [[3, 120]]


def test_values_typed_into_a_pdfs_fields_are_read():
    file = io.BytesIO()
    pdf = Canvas(file, (300, 200))
    pdf.acroForm.textfield("7379", name="total", x=60, y=80, width=150, height=40, fontSize=24, borderWidth=0)
    pdf.showPage()
    pdf.save()
    assert Reader().read(read_page(file.getvalue())).text == "7379"


def fax(image, format="TIFF", **options):
    file = io.BytesIO()
    image.resize((image.width, image.height // 2)).save(file, format, dpi=(200, 100), **options)
    return file.getvalue()


@pytest.mark.parametrize("format", ["TIFF", "PNG"])
def test_a_fax_is_read_in_its_true_shape(format):
    page = drawing("27").convert("L")
    faxed, plain = Reader().read(fax(page, format)), Reader().read(page)
    assert (faxed.text, faxed.width) == ("27", page.width)
    assert (faxed.height, *faxed.lines[0].box) == pytest.approx((page.height, *plain.lines[0].box), abs=8)


def test_a_fax_is_stretched_along_its_own_rows_on_every_page_and_only_once():
    assert decode(fax(DARK, tiffinfo={274: 6})).size == (40, 60)
    assert read_page(tiff(DARK, (LIGHT, {282: 204, 283: 102})), 2).shape == (80, 60, 3)
    assert decode(Image.open(io.BytesIO(fax(DARK))).resize((60, 40))).size == (60, 40)


@pytest.mark.parametrize("resolution", [(204, 196), (300, 1), (72, 0)])
def test_a_resolution_that_is_nearly_square_or_absurd_is_ignored(resolution):
    assert decode(tiff((DARK, dict(zip((282, 283), resolution, strict=True))))).size == (60, 40)


@pytest.mark.parametrize("format", ["PDF", "TIFF", "open TIFF"])
def test_the_reader_reads_every_page_and_a_blank_one_keeps_its_place(format, tmp_path):
    first, *others = drawing("27").convert("L"), Image.new("L", (300, 200), 255), drawing("2+4").convert("L")
    first.save(tmp_path / "scan", format.split()[-1], save_all=True, append_images=others)
    source = Image.open(tmp_path / "scan") if format == "open TIFF" else tmp_path / "scan"
    readings = list(Reader().read_pages(source, "math", threshold=0.01))
    assert [(reading.text, reading.certain) for reading in readings] == [("27", True), ("", False), ("2+4", True)]


def test_any_other_picture_is_one_page():
    assert [reading.text for reading in Reader().read_pages(saved(drawing("27")))] == ["27"]
