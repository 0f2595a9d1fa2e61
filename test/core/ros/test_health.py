from vd_core.ros.health import ERROR, Health


def test_an_error_that_repeats_keeps_the_time_at_which_it_began():
    health = Health()
    for seconds in (0.2, 0.4, 1):
        health.fail("outputs", f"too hot at t = {seconds} s")
    assert health.status() == (ERROR, "too hot at t = 0.2 s")
    health.fail("outputs", "diverged at t = 2 s")
    assert health.status()[1].split("; ") == ["too hot at t = 0.2 s", "diverged at t = 2 s"]
