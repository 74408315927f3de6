import os
import time


def test_daemon():
    if os.fork() == 0:
        os.setsid()
        [os.close(i) for i in (0, 1, 2)]
        time.sleep(4)
        os._exit(0)
