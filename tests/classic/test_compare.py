import pytest
from playwright.sync_api import expect

from scripts import drawing, saved
from web.handwriting import draw, picture

MODELS = ["digit", "softmax", "mlp", "knn", "sigmoid", "components", "lenet"]


def compared(client, image, query=""):
    return {model["name"]: model for model in client.post(f"/compare?{query}", data=saved(image)).json["models"]}


def test_every_model_answers_with_its_figures_and_what_it_saw(client):
    models = compared(client, drawing("3"))
    assert list(models) == MODELS
    assert [model["side"] for model in models.values()] == [28, 28, 28, 8, 8, 28, 32]
    for model in models.values():
        assert model["text"] == "3"
        assert sum(model["probabilities"].values()) == pytest.approx(1, abs=0.002)
        assert model["milliseconds"] > 0
        assert model["size"] > 5000
        assert 0.85 < model["accuracy"] <= 1
    distances = [near["distance"] for near in models["knn"]["neighbours"]]
    assert len(distances) == 7
    assert distances == sorted(distances)
    assert models["knn"]["neighbours"][0]["label"] == "3"
    assert max(map(max, models["knn"]["counts"])) == 16
    assert len(models["lenet"]["inputs"]) == 3


def test_a_small_digit_in_a_corner_is_lost_without_cropping_and_centring(client):
    image = picture("3", left=20, top=20, height=70)
    right = [
        sum(model["text"] == "3" for model in compared(client, image, query).values())
        for query in ("", "crop=false&centre=false")
    ]
    assert right[0] == len(MODELS)
    assert right[1] <= 2


@pytest.mark.parametrize(
    ("query", "body", "code"),
    [("", b"", "empty_image"), ("", b"no picture", "invalid_image"), ("crop=perhaps", b"", "invalid_request")],
)
def test_bad_input_is_refused(client, query, body, code):
    reply = client.post(f"/compare?{query}", data=body)
    assert (reply.status_code, reply.json["error"]["code"]) == (400, code)


def test_one_drawing_fills_the_cards_a_switch_redraws_them_and_clear_removes_them(phone, axe):
    phone.goto("/compare")
    draw(phone, "3", left=0.1, top=0.1, height=0.3)
    expect(phone.locator(".model .digit")).to_have_text(["3"] * len(MODELS))
    expect(phone.get_by_text("All 7 models read 3.")).to_be_in_viewport()
    expect(phone.locator(".neighbours li")).to_have_count(7)
    seen = phone.locator("[data-model=softmax] .seen img")
    cropped = seen.get_attribute("src")
    phone.get_by_label("Crop to the ink").uncheck()
    expect(seen).not_to_have_attribute("src", cropped)
    axe(phone)
    phone.get_by_role("button", name="Clear").click()
    expect(phone.locator(".model")).to_have_count(0)
    phone.get_by_role("button", name="Undo").click()
    expect(phone.locator(".model")).to_have_count(len(MODELS))
