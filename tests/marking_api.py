"""A class with one assignment, driven through the API."""

import io

from marking_sheets import ROSTER, sheet_file


def file(data, name="sheet.png"):
    return io.BytesIO(data), name


class Teacher:
    def __init__(self, client, roster=ROSTER, **assignment):
        self.client = client
        fields = {"name": "Year 3"} | ({"roster": file(roster)} if roster else {})
        self.class_url = f"/marking/classes/{client.post('/marking/classes', data=fields).json['id']}"
        made = client.post(f"{self.class_url}/assignments", json={"name": "Monday", **assignment})
        assert made.status_code == 201
        self.url = f"/marking/assignments/{made.json['id']}"

    def upload(self, *files):
        return self.client.post(f"{self.url}/sheets", data={"sheets": list(map(file, files))}).json["sheets"]

    def sheet(self, *lines):
        return f"/marking/sheets/{self.upload(sheet_file(*lines))[0]['id']}"

    def marks(self):
        return self.client.get(self.url).json

    def verdicts(self):
        return ["".join(answer["verdict"][0] for answer in sheet["answers"]) for sheet in self.marks()["sheets"]]

    def owners(self):
        return [sheet["student"]["id"] if sheet["student"] else sheet["reason"] for sheet in self.marks()["sheets"]]

    def scores(self):
        return [(sheet["score"], sheet["out_of"]) for sheet in self.marks()["sheets"]]

    def answers(self, sheet=0):
        return [f"/marking/answers/{answer['id']}" for answer in self.marks()["sheets"][sheet]["answers"]]
