"""For `colcon test`: the installed package plans a sweep whose cases are whole scenarios."""

from vd_studies.sweep.planning import plan_sweep


def test_a_grid_gives_each_case_its_own_value():
    plan = plan_sweep("speed_step", ["vehicle.mass=1000:1400:3"], [], None, 0)
    assert [plan.scenario(case).graph.vehicle.mass for case in range(3)] == [1000, 1200, 1400]
