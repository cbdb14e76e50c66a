import math
import random

import numpy as np
import pytest

from recognizer.analysis.race import ENTRY, NEVER, ActivationParameters, decay_rate, race


def run(rows, length, parameters, others=0.0, steps=0):
    entries = np.zeros(len(rows), ENTRY)
    entries["start"], entries["end"], entries["frequency"] = zip(*rows, strict=True)
    course = np.zeros((steps, len(rows)), np.float32)
    race(entries, length, others, parameters, course)
    return entries["arrival"].tolist(), course


def plainly(rows, length, parameters, others):
    """The equations as printed, with alignment worked out afresh at every step."""
    decay, spike, forest, threshold, hold = parameters
    rates = []
    for start, end, frequency in rows:
        size = end - start
        g = decay * size / (size + spike / size * math.log(frequency))
        rates.append(g + (1 - g) * (abs(size - length) / length) ** forest if forest else g)
    weights = [row[2] for row in rows]
    arrivals, aligned_at, course = {}, {}, []
    while True:
        step = len(course)
        course.append([weight / (sum(weights) + others) for weight in weights])
        left, right = {0}, {length}
        for _ in rows:
            left |= {rows[i][1] for i in arrivals if rows[i][0] in left}
            right |= {rows[i][0] for i in arrivals if rows[i][1] in right}
        held = []
        for i, (start, end, frequency) in enumerate(rows):
            if start in left or end in right:
                aligned_at.setdefault(i, step)
            period = hold * (end - start) / length
            if i in aligned_at and i not in arrivals and step - aligned_at[i] < period:
                held.append(i)
                weights[i] /= rates[i]
            else:
                weights[i] = frequency + rates[i] * (weights[i] - frequency)
        if not held:
            return [arrivals.get(i, NEVER) for i in range(len(rows))], course
        arrivals |= {i: step + 1 for i in held if weights[i] / (sum(weights) + others) > threshold}


@pytest.mark.parametrize("seed", range(60))
def test_matches_the_equations_written_plainly(seed):
    rng = random.Random(seed)
    length = rng.randint(1, 10)
    spans = [(start, end) for end in range(length + 1) for start in range(end)]
    rows = [(*s, 10 ** rng.uniform(0, 6)) for s in rng.sample(spans, min(len(spans), 14))]
    parameters = rng.choice(
        [ActivationParameters(), ActivationParameters(spike=0.0, forest=0.0, hold=30.0)]
    )
    others = rng.choice([0.0, 4e7])
    expected, course = plainly(rows, length, parameters, others)
    arrivals, recorded = run(rows, length, parameters, others, len(course))
    assert arrivals == expected
    assert recorded == pytest.approx(np.array(course), abs=1e-6)


def test_the_whole_rises_faster_than_its_parts_and_frequent_entries_spike():
    plain = ActivationParameters(spike=0.0)
    assert decay_rate(7, 100.0, 7, plain) == pytest.approx(0.3)
    assert decay_rate(3, 100.0, 7, plain) == pytest.approx(0.3 + 0.7 * (4 / 7) ** 1.5)
    assert decay_rate(2, math.e**10, 7, ActivationParameters(forest=0.0)) == pytest.approx(
        0.3 * 2 / 8
    )


def test_rest_in_prestige_never_arrives_however_frequent():
    (whole, rest), _ = run([(0, 8, 10), (1, 5, 1e6)], 8, ActivationParameters())
    assert whole > 0
    assert rest == NEVER


def test_a_deadlock_ends_with_the_hold_period_and_nothing_overflows():
    rows = [(0, size, 1.0) for size in range(1, 6)]
    flat = ActivationParameters(decay=0.01, spike=0.0, forest=0.0, hold=1000.0)
    arrivals, course = run(rows, 5, flat, steps=400)
    assert np.isfinite(course).all()
    assert arrivals == [NEVER, NEVER, 401, 401, 401]
