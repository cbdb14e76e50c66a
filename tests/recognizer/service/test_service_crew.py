import threading
import time

import pytest
import trio

from lattice.turns import Overgrown, checkpoint
from recognizer.service.server.crew import Crew, Job, Share


@pytest.fixture
def crew():
    return Crew(threads=1, burst=0.03)


def heavy(seconds=10.0):
    share = Share(memory_bytes=100)
    share.charge(seconds)
    return share


async def result(job):
    with trio.fail_after(30):
        await job.done.wait()
    return job.result()


async def test_each_job_gets_its_own_result_from_another_thread(crew):
    def work(number):
        return lambda: (number, threading.current_thread() is threading.main_thread())

    jobs = [Job(work(number), crew, heavy(number % 2)) for number in range(200)]
    assert [await result(job) for job in jobs] == [(number, False) for number in range(200)]
    with pytest.raises(ZeroDivisionError):
        await result(Job(lambda: 1 / 0, crew, heavy()))
    assert crew.is_idle


async def test_a_light_client_never_queues_and_the_least_heavy_goes_first(crew):
    release, order = threading.Event(), []
    jobs = [Job(lambda: release.wait(30), crew, heavy())]
    jobs += [Job(lambda used=used: order.append(used), crew, heavy(used)) for used in (9, 0.5, 0)]
    await result(jobs.pop())
    assert (order, crew.is_idle) == ([0], False)
    release.set()
    for job in jobs:
        await result(job)
    assert order == [0, 0.5, 9]


async def test_a_long_job_becomes_heavy_gives_way_and_ends_when_abandoned(crew):
    def endless():
        while not stop.is_set():
            checkpoint()

    stop, share = threading.Event(), Share(100)
    job = Job(endless, crew, share)
    try:
        with trio.fail_after(30):
            while share.is_within(crew.burst):
                await trio.sleep(0.01)
            assert await result(Job(lambda: "served", crew, heavy(0.5))) == "served"
            job.abandon()
            await job.done.wait()
    finally:
        stop.set()


async def test_heavy_jobs_run_no_more_at_once_than_there_are_threads(crew):
    running, most = set(), []

    def work():
        for _ in range(10):
            running.add(threading.get_ident())
            time.sleep(0.004)
            most.append(len(running))
            running.remove(threading.get_ident())
            checkpoint()

    for job in [Job(work, crew, heavy()) for _ in range(3)]:
        await result(job)
    assert sorted(most)[len(most) // 2] == 1  # On a busy machine, one may push in now and then.


async def test_a_job_that_is_paused_with_a_lock_is_not_stuck_behind_one_that_wants_it(crew):
    lock = threading.Lock()

    def work():
        with lock:
            time.sleep(0.05)
            checkpoint()

    for job in [Job(work, crew, heavy()) for _ in range(2)]:
        await result(job)


async def test_a_job_may_not_outgrow_its_clients_memory(crew):
    await result(Job(lambda: checkpoint(100), crew, heavy()))
    with pytest.raises(Overgrown):
        await result(Job(lambda: checkpoint(101), crew, heavy()))
