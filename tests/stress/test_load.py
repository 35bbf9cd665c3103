"""Many clients against a real server on loopback. Each test prints its figures."""

import statistics
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from inkread.pictures.decode import MAX_FILE_BYTES
from inkread.web.overload import MAX_IN_LINE
from servers import inkread_serve
from web.handwriting import picture, saved

pytestmark = pytest.mark.stress

DIGIT = ("7", saved(picture("7", (480, 360))))
SHEET = ("4270\n3724", saved(picture("4270\n3724", (4000, 3000), 600, 600, 400), "JPEG"))


def keep_asking(server, work, until):
    """Each reply's status, time and Retry-After. A wrong answer fails."""
    replies = []
    with requests.Session() as session:
        while time.monotonic() < until:
            text, data = work[len(replies) % len(work)]
            began = time.monotonic()
            reply = session.post(f"{server.url}/recognize", files={"image": data}, timeout=90)
            replies.append((reply.status_code, time.monotonic() - began, reply.headers.get("Retry-After")))
            if reply.ok:
                assert reply.json()["text"] == text
            else:
                time.sleep(float(reply.headers.get("Retry-After", 1)))
    return replies


def under_load(server, clients, seconds, work):
    """All replies, and the server's resident megabytes each second."""
    until, memory = time.monotonic() + seconds, []
    with ThreadPoolExecutor(clients) as pool:
        asking = [pool.submit(keep_asking, server, work, until) for _ in range(clients)]
        while time.monotonic() < until:
            memory.append(server.resident_mb())
            time.sleep(1)
    replies = [reply for client in asking for reply in client.result()]
    times = {status: sorted(took for got, took, _ in replies if got == status) for status, _, _ in replies}
    print(f"\n{clients} clients for {seconds} s; resident MB every 10 s: {[round(mb) for mb in memory[::10]]}")
    for status, took in times.items():
        print(f"  {status}: {len(took)} replies, median {statistics.median(took):.3f} s, longest {took[-1]:.2f} s")
    return replies, memory


def test_what_one_core_serves():
    """Counted in the server's processor time, so that the client and other programs do not spoil the figure."""
    with inkread_serve() as server:
        for name, work in (("drawn digits", DIGIT), ("12-megapixel sheets", SHEET)):
            keep_asking(server, [work], time.monotonic() + 1)
            began = server.processor_seconds()
            replies = keep_asking(server, [work], time.monotonic() + 6)
            print(f"\n{len(replies) / (server.processor_seconds() - began):.0f} {name} a second")
            assert {status for status, _, _ in replies} == {200}


def test_32_clients_for_a_minute_get_no_errors_and_memory_stays_flat():
    with inkread_serve() as server:
        replies, memory = under_load(server, 32, 60, [DIGIT] * 9 + [SHEET])
    assert {status for status, _, _ in replies} == {200}
    assert statistics.median(memory[-15:]) < 1.15 * statistics.median(memory[15:30])


def test_far_more_clients_are_told_to_come_back_and_the_server_recovers():
    with inkread_serve() as server:
        replies, _ = under_load(server, 6 * MAX_IN_LINE, 15, [SHEET])
        assert {(status, retry) for status, _, retry in replies} == {(200, None), (503, "2")}
        assert requests.post(f"{server.url}/recognize", DIGIT[1]).json()["text"] == "7"


def test_many_of_the_largest_uploads_at_once_take_bounded_memory():
    largest = saved(picture("7", (7000, 7000), 2000, 2000, 2000).convert("L"), compress_level=1).ljust(MAX_FILE_BYTES)

    with inkread_serve() as server, ThreadPoolExecutor(32) as pool:
        sending = [pool.submit(requests.post, f"{server.url}/recognize", largest) for _ in range(32)]
        peak = 0
        while not all(sent.done() for sent in sending):
            peak = max(peak, server.resident_mb())
            time.sleep(0.05)
    statuses = Counter(sent.result().status_code for sent in sending)
    print(f"\n32 uploads of 50 MB and 49 megapixels: {dict(statuses)}, at most {peak:.0f} MB resident")
    assert statuses[200] and set(statuses) <= {200, 503}
    assert peak < 1000  # All at once, they would take 3,000.
