from crankpin.core.interpolation import first_true


def test_the_first_true_rung_is_found_from_any_guess_and_quickly_from_a_near_one():
    for first in range(1, 22):
        for guess in range(-2, 24):
            tried = []
            assert first_true(lambda n, a=first, t=tried: t.append(n) or n >= a, 1, 20, guess) == first
            assert len(tried) == len(set(tried)) <= (2 if first - guess in (0, 1) else 10)
            assert 1 <= min(tried) <= max(tried) <= 20
