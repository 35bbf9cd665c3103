import itertools
import zipfile

from playwright.sync_api import expect

from street import code, noise, upload


def test_owner_verifies_adds_corrects_finds_exports_and_deletes(page, axe):
    page.goto("/codes")
    page.set_input_files("#verify-file", upload(code("04821")))
    expect(page.locator("#verify-preview")).to_be_visible()
    for digits, verdict in (("04821", "Match."), ("4821", "Mismatch.")):
        page.get_by_label("Digits typed").fill(digits)
        page.get_by_role("button", name="Verify").click()
        expect(page.locator("#verdict")).to_contain_text(verdict)

    pictures = {"<i>a.png": code("0482"), "copy.png": code("0482"), "bad.png": b"no", "noise.png": noise()}
    page.set_input_files("#add-file", [upload(picture, name) for name, picture in pictures.items()])
    expect(page.locator("#added")).to_have_text("2 added (1 to check), 1 already there, 1 failed.")
    expect(page.locator("#failures")).to_have_text("bad.png: Please enter a valid image.")
    tiles = page.locator("#library li")
    expect(tiles).to_have_count(2)
    axe(page)

    page.get_by_role("button", name="To check").click()
    expect(tiles).to_have_count(1)
    page.get_by_label("Number of noise.png").fill("482")
    page.keyboard.press("Enter")
    expect(page.locator("#library-empty")).to_have_text("Nothing to check.")
    page.get_by_label("Find a number").fill("0482")
    expect(tiles).to_contain_text(["<i>a.png"])

    with page.expect_download() as download:
        page.get_by_role("link", name="Export").click()
    assert zipfile.ZipFile(download.value.path()).namelist()[:2] == ["pictures/482_2.png", "pictures/0482_1.png"]
    page.get_by_role("button", name="Delete <i>a.png").click()
    page.get_by_role("alertdialog").get_by_role("button", name="Delete").click()
    expect(page.locator("#size")).to_have_text("1 picture")


def test_a_folder_gives_every_kind_of_picture_and_says_what_it_passed_over(page, tmp_path):
    (folder := tmp_path / "codes").mkdir()
    (folder / "notes.txt").write_text("no picture")
    code("0482").convert("RGB").save(folder / "a.JFIF", "JPEG")
    page.goto("/codes")
    page.set_input_files("#folder-file", folder)
    expect(page.locator("#added")).to_have_text("1 added (0 to check), 0 already there, 0 failed, 1 passed over.")


def test_a_batch_that_is_cut_off_says_so_and_a_double_click_on_save_confirms_one_picture(page, client):
    requests = itertools.count(1)
    page.route("**/codes/library", lambda route: route.abort() if next(requests) in (2, 5) else route.continue_())
    page.goto("/codes")
    page.set_input_files("#add-file", [upload(noise(seed), f"{seed}.png") for seed in range(5)])
    expect(page.get_by_role("alert")).to_contain_text("Stopped with 4 pictures not added.")
    page.get_by_role("button", name="Go on").click()
    expect(page.get_by_role("alert")).to_contain_text("Stopped with 2 pictures not added.")
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    expect(page.get_by_text("The last batch was cut off, with 2 pictures left.")).to_be_visible()

    page.get_by_role("button", name="To check").click()
    expect(page.locator("#doubtful")).not_to_have_attribute("aria-busy", "true")
    for field in page.locator("#library input").all():
        field.fill("123")
    page.get_by_role("button", name="Save 2.png").dblclick(delay=120)
    expect(page.get_by_text("Saved as 123.")).to_be_in_viewport()
    assert client.get("/codes/library/size").json["doubtful"] == 2
    page.get_by_role("button", name="Undo").click()
    expect(page.locator("#library li")).to_have_count(3)
    assert [one["confirmed"] for one in client.get("/codes/library?doubtful=true").json["codes"]] == [False] * 3
