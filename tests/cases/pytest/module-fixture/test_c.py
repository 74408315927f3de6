import time

import pytest


@pytest.mark.parametrize("i", range(10))
def test_x(server, i):
    time.sleep(0.005)
