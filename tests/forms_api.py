"""The steps of a pile, through the API."""

import io

from sample_forms import template_file


def file(content, name="a.png"):
    return io.BytesIO(content), name


def new_pile(client, folder):
    files = {
        "template": file(template_file(folder).read_bytes(), "t.json"),
        "picture": file((folder / "form.png").read_bytes()),
    }
    template = client.post("/forms/templates", data=files).json["id"]
    pile = client.post(f"/forms/templates/{template}/piles", json={"name": "June"}).json["id"]
    return f"/forms/templates/{template}", f"/forms/piles/{pile}"


def add(client, pile, *pictures):
    return client.post(f"{pile}/pages", data={"pages": [file(each) for each in pictures]}).json["pages"]


def check(client, page, field, text):
    return client.put(f"/forms/pages/{page['id']}/value", json={"field": field, "text": text})
