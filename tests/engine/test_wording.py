from engine.support.wording import listed


def test_a_short_list_is_written_out():
    assert [listed(list("abc")[:count]) for count in range(4)] == ["", "a", "a and b", "a, b and c"]
    assert listed(["a", "b"], "or") == "a or b"


def test_a_long_list_counts_the_rest():
    assert listed(list("abcd"), most=2) == "a, b and 2 more"
    assert listed(["a", "b"], total=1202) == "a, b and 1,200 more"
    assert listed(["a", "b"], total=2) == "a and b"
