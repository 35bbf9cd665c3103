"""Pages of our own form through the real reader."""

import io

import numpy as np
import pytest
from PIL import Image, ImageDraw

from inkread import Reader
from inkread.jobs.forms.copies import Seen
from inkread.jobs.forms.form import FormReader, OtherForm
from inkread.jobs.forms.proposal import propose_fields
from inkread.jobs.forms.sheet import Sheet
from inkread.jobs.forms.template import open_picture, parse_template
from inkread.pictures.decode import decode
from sample_forms import FIELDS, PEN, PILE, SIZE_PX, TEMPLATE, blank, filled, lettered, photographed, write
from scripts import saved

NAMES = [field["name"] for field in FIELDS]
EMPTY = ("", "", "", "", "", "", "", "no")


@pytest.fixture(scope="module")
def reader(tmp_path_factory):
    return Reader(tmp_path_factory.mktemp("no-own-models"))


def reading_by(picture, reader):
    form = FormReader(parse_template(TEMPLATE, saved(picture), SIZE_PX))
    return lambda page: form.read(decode(page), reader, 0.9)


@pytest.fixture(scope="module")
def read(reader):
    return reading_by(blank(), reader)


def texts(form):
    return tuple(value.text for value in form.values.values())


def doubts(form):
    return [name for name, value in form.values.items() if not value.certain]


def test_a_curved_sideways_photo_is_read_and_its_boxes_lie_on_the_writing(read):
    photo = photographed(filled(PILE[0]), curl_px=14).rotate(90, expand=True)
    form = read(photo)
    assert (texts(form), form.rotation) == (PILE[0], 90)
    red, _, blue = np.moveaxis(np.asarray(photo).astype(int), 2, 0)
    pen = blue - red > 45
    for x, y, width, height in (value.box for name, value in form.values.items() if name != "Float returned"):
        assert pen[y : y + height, x : x + width].sum() > 100


def test_the_print_is_no_answer_and_neither_are_dashes_or_nil(read):
    page = filled(("", "", "", "-", "NIL", "", "", "no"))
    ImageDraw.Draw(page).line((640, 890, 860, 770), PEN, 3)
    form = read(photographed(page))
    assert texts(form) == EMPTY
    assert set(doubts(form)) <= {"Plants"}
    assert (texts(form := read(blank())), doubts(form)) == (EMPTY, [])


def test_writing_across_the_rules_goes_whole_to_its_own_field(read):
    values = ("00417", "ADA", "12/06/26", "32.50", "", "7.25", "365.80", "no")
    page = filled(values, moved={"Cakes": (0, 29), "Books": (-30, -27), "Total": (130, 0)})
    form = read(photographed(page))
    assert texts(form) == values
    assert "Plants" not in doubts(form)


def test_printed_signs_part_a_number_and_a_date_in_a_comb_gets_its_own(reader):
    form, rng = blank(), np.random.default_rng(0)
    lettered(form, ".", 770, 648, 44)
    lettered(form, "." * 36, 570, 805, 26)
    page = form.copy()
    for text, x, middle in (("34", 690, 638), ("50", 800, 638), ("230526", 400, 445), ("26.25", 640, 793)):
        write(page, text, x, middle, rng)
    values = reading_by(form, reader)(photographed(page)).values
    assert (values["Cakes"].text, values["Date"].text) == ("34.50", "23/05/26")
    # The foot of each 2 lies along the dotted line.
    assert values["Books"].text == "26.25" or not values["Books"].certain


def test_a_watermark_is_no_writing(reader):
    def marked(page):
        mark = Image.new("RGB", SIZE_PX, "white")
        lettered(mark, "COPY 2468", 480, 715, 90, (255, 185, 110))
        return Image.fromarray(np.minimum(np.asarray(page), np.asarray(mark)))

    values = ("", "", "", "23.80", "", "36.40", "", "no")
    assert texts(reading_by(marked(blank()), reader)(photographed(marked(filled(values))))) == values


def test_the_writing_on_a_filled_in_template_is_an_answer_only_on_that_sheet(reader):
    read = reading_by(filled(PILE[0]), reader)
    # The same hand writes the same in some places, and nothing in others.
    values = (PILE[0][0], "", "28/03/26", "", "18.00", "", "18.00", "no")
    assert texts(read(photographed(filled(values, seed=1)))) == values
    assert texts(read(photographed(filled(PILE[0])))) == PILE[0]


def test_a_hidden_or_cut_off_field_is_not_surely_empty(read):
    page = filled(PILE[0])
    ImageDraw.Draw(page).ellipse((300, 380, 820, 510), (235, 200, 180))
    form = read(page.crop((0, 0, 1000, 945)))
    assert {"Date", "Float returned"} <= set(doubts(form))
    assert form.values["Total"].text == "67.75"


@pytest.mark.parametrize(
    ("mark", "answer"), [("cross", ("yes", True)), ("blot", ("yes", False)), ("beside", ("no", False))]
)
def test_a_tick_is_certain_only_where_it_is_plain(read, mark, answer):
    page = blank()
    draw = ImageDraw.Draw(page)
    if mark == "cross":
        draw.line([(362, 972), (398, 1008), (380, 990), (398, 972), (362, 1008)], PEN, 3)
    elif mark == "blot":
        draw.rectangle((358, 968, 402, 1012), PEN)
    else:
        write(page, "✓", 404, 990, np.random.default_rng(0), 30)
    value = read(photographed(page)).values["Float returned"]
    assert (value.text, value.certain) == answer


def test_another_form_under_the_same_heading_is_set_aside(read):
    page = blank()
    draw = ImageDraw.Draw(page)
    draw.rectangle((0, 170, 1000, 1100), "white")
    for at, label in enumerate(("Helper", "From", "Until", "Tent", "Phone", "Notes")):
        lettered(page, label, 100, 250 + 140 * at)
        draw.rectangle((300, 215 + 140 * at, 880, 285 + 140 * at), outline="black", width=2)
    with pytest.raises(OtherForm):
        read(photographed(page))


def test_a_picture_that_was_saved_again_is_a_copy_and_another_sheet_from_one_scanner_is_not(read):
    seen, photo = Seen(), photographed(filled(PILE[0]))
    seen.add(str(read(photo).fingerprint), "first")
    smaller = Image.open(io.BytesIO(saved(photo.resize((840, 1020)), "JPEG", quality=70)))
    assert seen.first_of(str(read(smaller).fingerprint)) == "first"
    assert seen.first_of(str(read(photographed(filled(PILE[0], seed=5))).fingerprint)) is None


def test_the_fields_of_a_filled_in_photo_are_proposed_with_their_labels(reader):
    fields = propose_fields(Sheet.of(open_picture(saved(photographed(filled(PILE[0]), curl_px=0)))), reader)
    assert [field.name for field in fields] == NAMES
    assert [(field.mode, field.pattern) for field in fields[:3] + fields[-1:]] == [
        (field.get("mode", "number"), field.get("pattern")) for field in FIELDS[:3] + FIELDS[-1:]
    ]


def test_dotted_lines_rings_and_the_cells_of_a_table_are_proposed(reader):
    page = Image.new("RGB", SIZE_PX, "white")
    draw = ImageDraw.Draw(page)
    lettered(page, "Town " + "." * 60, 100, 150)
    for at, label in enumerate(("Morning", "Evening")):
        draw.ellipse((100 + 300 * at, 250, 130 + 300 * at, 280), outline="black", width=2)
        lettered(page, label, 145 + 300 * at, 265)
    for row, labels in enumerate((("Bird", "Seen", "Heard"), ("Robin", "", ""), ("Wren", "", ""))):
        for column, label in enumerate(labels):
            x, y = 100 + 260 * column, 400 + 70 * row
            draw.rectangle((x, y, x + 260, y + 70), outline="black", width=2)
            lettered(page, label, x + 15, y + 35)
    fields = propose_fields(Sheet.of(decode(page)), reader)
    assert [(field.name, field.mode) for field in fields] == [
        ("Town", "text"),
        *((name, "tick") for name in ("Morning", "Evening")),
        *((f"{bird} {how}", "number") for bird in ("Robin", "Wren") for how in ("Seen", "Heard")),
    ]
