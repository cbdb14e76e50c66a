import threading

import pytest
import trio

from recognizer.service.server.crew import Crew


@pytest.fixture
async def crew(nursery):
    crew = Crew(threads=2)
    nursery.start_soon(crew.run)
    return crew


async def test_each_job_gets_its_own_result_from_another_thread(crew):
    async def ask(number):
        result, thread = await crew.do(lambda: (number, threading.current_thread()))
        assert (result, thread is threading.current_thread()) == (number, False)

    async with trio.open_nursery() as askers:
        for number in range(500):
            askers.start_soon(ask, number)
    with pytest.raises(ZeroDivisionError):
        await crew.do(lambda: 1 / 0)


async def test_a_long_job_holds_back_neither_earlier_results_nor_later_jobs(crew):
    release, results = threading.Event(), []

    async def ask(work):
        results.append(await crew.do(work))
        if len(results) == 20:
            release.set()

    async with trio.open_nursery() as askers:
        for number in range(21):
            askers.start_soon(ask, (lambda: release.wait(30)) if number == 10 else str)
    assert results == [""] * 20 + [True]
