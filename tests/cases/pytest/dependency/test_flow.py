import os
import time

import pytest


@pytest.mark.dependency()
def test_create():
    time.sleep(0.2)


@pytest.mark.dependency(depends=["test_create"])
def test_read():
    assert not os.environ.get("BROKEN")


def test_other():
    time.sleep(0.05)
