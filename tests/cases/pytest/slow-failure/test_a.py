import os
import time

import pytest


def test_import():
    if os.environ.get("BROKEN"):
        time.sleep(1.2)
        assert False, "connection timed out"


@pytest.mark.parametrize("i", range(3))
def test_q(i):
    time.sleep(0.01)
