import io

from openpyxl import load_workbook

from marking_api import Teacher


def test_the_gradebook_has_totals_missing_work_and_unfinished_reviews(database_url, client):
    teacher = Teacher(client, key="25 (2 points)\n8", date="2025-05-12")
    teacher.sheet("0427", "25", "48")
    teacher.sheet("2583", "25", "5+3")
    earlier = client.post(f"{teacher.class_url}/assignments", json={"name": "Friday", "key": "25\n36"}).json["id"]
    teacher.url = f"/marking/assignments/{earlier}"
    teacher.sheet("0427", "25", "36")
    client.patch(teacher.url, json={"name": "=Quiz 🦉", "date": "2025-05-09"})
    client.patch(teacher.class_url, json={"name": "Owls"})

    download = client.get(f"{teacher.class_url}/gradebook.csv")
    assert "Owls-gradebook.csv" in download.headers["Content-Disposition"]
    assert download.data.decode("utf-8-sig").splitlines() == [
        "ID,Name,'=Quiz 🦉,Monday,Total,Out of,Missing,To review",
        "0427,Ada,2,2,4,5,0,0",
        "2583,'=Bo,missing,2 (to review),2,3,1,1",
        "3965,Cy,missing,missing,0,0,2,0",
    ]
    header, ada, *_ = load_workbook(io.BytesIO(client.get(f"{teacher.class_url}/gradebook.xlsx").data))["Gradebook"]
    assert ((header[2].data_type, ada[0].value), [cell.value for cell in ada[2:5]]) == (("s", "0427"), [2, 2, 4])
    book = client.get(f"{teacher.class_url}/gradebook").json
    assert [assignment["date"] for assignment in book["assignments"]] == ["2025-05-09", "2025-05-12"]
