import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageEnhance, ImageFilter

from inkread.errors import InvalidRequest
from street import board, close_up, round_sign, street, us_sign


@pytest.mark.parametrize("style", [round_sign, us_sign])
def test_close_crop_gives_every_limit_in_steps_of_five(reader, style):
    limits = [str(limit) for limit in range(5, 131 if style is round_sign else 90, 5)]
    assert [reader.read(close_up(style(limit)), "sign").text for limit in limits] == limits


@pytest.mark.parametrize("limit", ["7", "12", "48", "113"])
def test_a_limit_need_not_be_a_round_number(reader, limit):
    assert reader.read(close_up(round_sign(limit), 200), "sign").text == limit


def test_small_dark_blurred_sign_is_read(reader):
    dim = ImageEnhance.Brightness(close_up(round_sign("70"), 34).filter(ImageFilter.GaussianBlur(0.6))).enhance(0.12)
    assert reader.read(dim, "sign").text == "70"


def test_limit_in_a_street_wins_over_the_distance_plate_and_the_billboard(reader):
    distance = board(("100 m", 70, 50), size=(240, 100))
    billboard = board(("SALE", 60, 60), ("90", 130, 160), size=(300, 240), ground="yellow")
    photo = street((round_sign("60"), (480, 90), 60), (distance, (480, 154), 26), (billboard, (40, 60), 170))
    reading = reader.read(photo, "sign")
    x, y, width, height = reading.lines[0].box
    assert (reading.text, reading.certain) == ("60", True)
    assert x < 510 < x + width < 560 and y < 120 < y + height < 170


def test_us_sign_in_a_street_is_read(reader):
    reading = reader.read(street((us_sign("35"), (400, 100), 90)), "sign")
    assert (reading.text, reading.certain) == ("35", True)


def test_board_tells_its_unit_and_a_round_sign_does_not(reader):
    photos = [
        street((sign, (400, 100), 90)) for sign in (us_sign("35"), us_sign("50", "MAXIMUM", ""), round_sign("50"))
    ]
    units = [reader.read(photo, "sign").to_dict().get("unit") for photo in (*photos, close_up(us_sign("35")))]
    assert units == ["mph", "km/h", None, "mph"]


def test_limit_above_the_networks_highest_is_read_but_doubted(reader):
    photos = close_up(round_sign("160")), close_up(round_sign("160"), 200), street((round_sign("140"), (400, 100), 90))
    readings = [reader.read(photo, "sign") for photo in photos]
    assert [(one.text, one.certain) for one in readings] == [("160", False), ("160", False), ("140", False)]


def test_bolt_between_the_digits_of_a_board_is_no_decimal_point(reader):
    bolted = us_sign("25")
    ImageDraw.Draw(bolted).ellipse((89, 202, 103, 216), "black")
    reading = reader.read(street((bolted, (0, 100), 110)), "sign")
    assert (reading.text, reading.certain) == ("25", True)


def test_street_with_other_numbered_signs_has_no_limit(reader):
    signs = [
        round_sign("30", "white", "#1446aa", "white"),
        round_sign("3.5t"),
        us_sign("10", "WEIGHT"),
        us_sign("66", "STATE", "ROUTE"),
        board(("50", 90, 60), size=(160, 120)),
    ]
    assert reader.read(street(*((sign, (15 + 120 * i, 70), 90) for i, sign in enumerate(signs))), "sign").text == ""


def test_nearest_of_two_limits_is_given_and_two_as_near_are_doubtful(reader):
    far = reader.read(street((round_sign("80"), (60, 90), 40), (round_sign("50"), (400, 60), 130)), "sign")
    level = reader.read(street((round_sign("80"), (60, 60), 100), (round_sign("50"), (400, 60), 100)), "sign")
    assert (far.text, far.certain, level.certain) == ("50", True, False)


def test_region_picks_the_sign_and_boxes_stay_in_the_original(reader):
    photo = street((round_sign("80"), (60, 90), 60), (round_sign("50"), (400, 60), 130))
    reading = reader.read(photo, "sign", region="50,80,80,80")
    assert (reading.text, reading.width) == ("80", 640)
    assert 50 <= reading.lines[0].box[0] < 70


def test_round_sign_in_a_street_needs_no_extra(bare_reader):
    assert bare_reader.read(street((round_sign("40"), (300, 80), 70)), "sign").text == "40"


@pytest.mark.parametrize("shape", [(1, 1), (1, 3000), (3000, 2), (200, 200)])
def test_blank_picture_of_any_shape_has_no_limit(reader, shape):
    assert reader.read(np.full(shape, 200, np.uint8), "sign").text == ""


@pytest.mark.parametrize(
    ("options", "cause"), [({"model": "code"}, "cannot read"), ({"region": "99,0,5,5"}, "outside")]
)
def test_wrong_model_or_region_is_refused(reader, options, cause):
    with pytest.raises(InvalidRequest, match=cause):
        reader.read(Image.new("RGB", (50, 50)), "sign", **options)
