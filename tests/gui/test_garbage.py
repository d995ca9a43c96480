import gc
import weakref

from gui.garbage import collect_on_this_thread


class Knot:
    def __init__(self):
        self.itself = self


def test_cycles_are_freed_although_python_no_longer_collects_by_itself(qtbot):
    collect_on_this_thread()
    knots = [weakref.ref(Knot()) for _ in range(5000)]
    assert not gc.isenabled() and all(knot() for knot in knots)
    qtbot.waitUntil(lambda: not any(knot() for knot in knots))
