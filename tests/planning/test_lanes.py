import ctypes
import signal
import sys
import threading

import pytest

from routing_core.planning import side_by_side


@pytest.mark.skipif(sys.platform == "win32", reason="needs the C library's signal()")
def test_ctrl_c_is_heard_after_native_code_has_left_its_own_handler():
    heard = []
    usual = signal.signal(signal.SIGINT, lambda *_: heard.append(True))
    try:
        ignore = ctypes.c_void_p(int(signal.SIG_IGN))
        jobs = [lambda: ctypes.CDLL(None).signal(int(signal.SIGINT), ignore)]
        side_by_side(jobs, 1, threading.Event(), lambda: None)
        signal.raise_signal(signal.SIGINT)
    finally:
        signal.signal(signal.SIGINT, usual)
    assert heard
