from mgsir.solvers.shelf import Shelf


def test_the_least_recently_used_make_room_and_an_oversized_one_stays_alone():
    shelf, built = Shelf(capacity=10), []
    sizes = {"a": 4, "b": 4, "c": 4, "X": 50}
    for key in "abacabXXb":
        assert shelf.get(key, sizes[key], lambda key=key: built.append(key) or key) == key
    assert "".join(built) == "abcbXb"
