import time
from concurrent.futures import ThreadPoolExecutor

from inkread.web.overload import RequestQueue
from web.handwriting import picture, saved

SEVEN = saved(picture("7"))


def wait_until_in_line(queue, length):
    deadline = time.monotonic() + 30
    while len(queue) < length:
        assert time.monotonic() < deadline
        time.sleep(0.005)


def test_a_full_line_is_told_to_come_back_while_those_in_it_are_served(app):
    queue = app.extensions["request_queue"] = RequestQueue(working=1, length=2)
    with ThreadPoolExecutor() as pool:
        with queue.turn():
            waiting = pool.submit(app.test_client().post, "/recognize", data=SEVEN)
            wait_until_in_line(queue, 2)
            refused = app.test_client().post("/recognize", data=SEVEN)
            assert (refused.status_code, refused.headers["Retry-After"]) == (503, "2")
            assert refused.json["error"]["code"] == "service_unavailable"
            assert app.test_client().get("/health").status_code == 200
            assert not waiting.done()
        assert waiting.result().json["text"] == "7"
    assert len(queue) == 0


def test_nobody_waits_without_end(app, client):
    queue = app.extensions["request_queue"] = RequestQueue(working=1, patience=0.01)
    with queue.turn():
        assert client.post("/recognize", data=SEVEN).status_code == 503
    assert client.post("/recognize", data=b"no picture").status_code == 400
    assert len(queue) == 0


def test_turns_come_in_the_order_of_arrival():
    queue, order = RequestQueue(working=1), []

    def work(number):
        with queue.turn():
            order.append(number)

    with ThreadPoolExecutor(8) as pool, queue.turn():
        for number in range(8):
            pool.submit(work, number)
            wait_until_in_line(queue, number + 2)
    assert order == [*range(8)]


def test_long_work_lets_short_work_pass_at_each_step_but_no_other_long_work_begins():
    queue, order = RequestQueue(working=1), []

    def work(name, steps):
        with queue.turn() as mine:
            for _ in range(steps):
                queue.give_way(mine)
            order.append(name)

    with ThreadPoolExecutor(2) as pool, queue.turn() as first:
        queue.give_way(first)
        for place, job in enumerate([("long", 1), ("short", 0)], 2):
            pool.submit(work, *job)
            wait_until_in_line(queue, place)
        queue.give_way(first)
        queue.give_way(first)
        assert order == ["short"]
    assert order == ["short", "long"]
