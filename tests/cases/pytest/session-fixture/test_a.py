import os
import time

import pytest


@pytest.mark.parametrize("i", range(6))
def test_x(i):
    time.sleep(0.01)
    assert not (i == 3 and os.environ.get("BROKEN"))
