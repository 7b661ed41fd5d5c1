"""A test with its draws and its verdict."""

from engine.hypotheses.catalogue import TESTS
from engine.inference.outcome import Outcome, TestKey
from engine.project.codec import NUMBER, NUMBERS, TEXT, Codec, converted, expect, list_of, record

KEY = converted(TEXT, str, lambda text: TestKey(*text.split(" ", 1)))
OUTCOME = record(
    Outcome,
    key=KEY,
    significance=NUMBER,
    statistic=NUMBER,
    draws=NUMBERS,
    p_value=NUMBER,
    critical_value=NUMBER,
    no_verdict=TEXT,
    scores=NUMBERS,
    score_rows=NUMBERS,
    largest_root=NUMBER,
    log_growth=NUMBER,
)
# A later release may add a test within this format. It is passed over here, like any other unknown key.
OUTCOMES = converted(list_of(OUTCOME), tuple, lambda tests: tuple(test for test in tests if test.key in TESTS))
P_VALUES = Codec(
    lambda p_values, arrays: {str(key): NUMBER.write(p, arrays) for key, p in p_values.items()},
    lambda p_values, arrays: {
        KEY.read(key, arrays): NUMBER.read(p, arrays) for key, p in expect(dict, p_values).items()
    },
)
