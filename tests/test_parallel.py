import os
import threading

import pytest

import swingc
from swingc.parallel import meanwhile
from swingc.targets.interface import Verdict
from swingc.targets.msccl.target import XmlProgram


def test_an_error_reaches_whoever_wants_the_result():
    with pytest.raises(ZeroDivisionError):
        meanwhile(lambda: 1 / 0).result()


def test_a_compile_needs_no_second_thread(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    expected = swingc.compile("2x3").text()
    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert swingc.compile("2x3").text() == expected


def test_text_that_is_spelled_during_a_failing_check_goes_nowhere(cli, monkeypatch):
    monkeypatch.setattr(XmlProgram, "check", lambda *_, **__: Verdict([swingc.Finding(kind="race", message="planted")]))
    done = cli("compile --dims 4 -o a.xml -o -", status=1)
    assert "planted" in done.stderr
    assert (done.stdout, os.listdir()) == ("", [])
