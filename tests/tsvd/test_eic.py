from random import Random

from stdnum.eu import eic as judge

from tsvd import eic

ALPHABET = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-"


def test_the_check_character_is_the_one_that_stdnum_gives():
    chance = Random(1)
    for _ in range(5_000):
        code = "".join(chance.choices(ALPHABET, k=16))
        right = judge.calc_check_digit(code[:15])
        assert eic.check_character(code[:15]) == right
        for candidate in (code, code[:15] + right):
            assert (eic.fault(candidate) is None) == judge.is_valid(candidate)
