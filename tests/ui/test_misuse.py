import pytest

from tests import orbits
from tests.ui.random_user import RandomUser


@pytest.mark.parametrize("seed", [1, 2])
def test_a_random_user_breaks_nothing(demo, seed, tmp_path, monkeypatch):
    user = RandomUser(demo.window, seed, tmp_path, monkeypatch.setattr)
    for _ in range(400):
        user.act()
    user.verify()
    demo.document.history.setClean()
    demo.troubles.clear()  # refusals of its nonsense; `verify` has checked that none was a fault of ours


def test_closing_during_a_long_computation_ends_it(user):
    user.window.files.show(orbits.project([orbits.satellite(n=13).replace(propagator="numerical")], days=3000))
    assert user.desk.planner.busy and user.window.close() and not user.desk.planner.isRunning()
