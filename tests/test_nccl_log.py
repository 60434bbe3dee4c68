"""The layouts that nccl-tests and rccl-tests have printed, each with made-up figures."""

import pytest

from swingc.tuning.log import read_log

HEADER = "#  size  count  type  redop  root  time  algbw  busbw #wrong  time  algbw  busbw #wrong"
START, OUT, IN = "  4096  1024  float  sum  -1", "  20.50  0.20  0.35  0", "  19  0.22  0.38  0"
END = "# Out of bounds values : 0 OK\n# Avg bus bandwidth    : 0.36"
RANK = "#  Rank  1 Group  0 Pid  71 on 7node.lab device  1 [0x07] GPU"
INFO = ":71:74 [1] NCCL INFO 4096 Bytes -> Algo 1 proto 2 time 39.6"
OLD = "time algbw busbw error"

LAYOUTS = {
    "plain": [HEADER, START + OUT + IN],
    "no header": [START + OUT + IN],
    "no header or root": ["4096 1024 float sum" + OUT + IN],
    "no root": [f"# size count type redop {OLD} {OLD}", "4096 1024 float sum 20.50 0.2 0.3 2e-07 19.00 0.2 0.3 1e-06"],
    "no operator": [f"# size count type root {OLD} {OLD}", "4096 1024 float 0 20.50 0.2 0.3 0e+00 19 0.2 0.3 0e+00"],
    "blank operator": [f"# size count type redop {OLD} {OLD}", "4096 256 float     " + OUT + IN],
    "milliseconds": [
        "# bytes N type op time algbw busbw res time algbw busbw res",
        "4096 1024 float sum 0.0205 0.2 0.3 0e+00 0.019 0.2 0.3 0e+00",
    ],
    "not checked": [HEADER, START + " 20.5 0.2 0.3 N/A 19 0.2 0.3 N/A"],
    "columns at the end": [HEADER + " algo proto nchannels", START + OUT + IN + " RING SIMPLE 32"],
    "timestamp": [HEADER + " timestamp", START + OUT + IN + " 2025-01-02 03:04:05"],
    "columns after each": [HEADER.replace("#wrong", "#wrong i_min i_max"), f"{START}{OUT} 18 25{IN} 17 22"],
    "columns within": [HEADER.replace("busbw", "busbw sidebw"), START + " 20.5 0.2 0.3 9.1 0 19 0.2 0.3 9.1 0"],
    "debug between rows": [HEADER, "host" + INFO, START + OUT + IN, "host" + INFO],
    "debug within a row": [HEADER, START + "host" + INFO, "host" + INFO, OUT + "host" + INFO, IN],
    "host begins with a digit": [RANK, HEADER, START + "7node" + INFO, OUT + "7node" + INFO, "7node" + INFO, IN],
    "dated warning": [HEADER, START, "[2025-01-02 03:04:05] host:7:7 [0] net.cc:9 NCCL WARN 1 2 3 4", OUT + IN],
    "version within a row": [HEADER, START + "NCCL version 2.12.7+cuda11.4", OUT + IN],
    "tag within a row": [HEADER, f"{START}[1,0]<stdout>:{OUT}[1,0]<stdout>:{IN}"],
    "empty call first": [HEADER, "0 0 float sum -1" + OUT + IN, START + OUT + IN],
}
PREFIXES = ["", "[1,0]<stdout>:", " 0: ", "[0] ", "node-3: ", "2025-01-02T03:04:05.678Z ", "\x1b[36m(w pid=7)\x1b[0m "]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_times(layout):
    for prefix in PREFIXES:
        log = read_log("\r\n".join(prefix + line for line in [*LAYOUTS[layout], *END.splitlines()]))
        assert [(each.size, each.in_place, each.time_us) for each in log.timings] == [
            (4096, False, pytest.approx(20.5)),
            (4096, True, pytest.approx(19)),
        ], prefix
        assert (log.finished, log.wrong, log.checked) == (True, False, layout != "not checked")


def test_a_log_of_one_placement():
    log = read_log(f"#   in-place\n# size count type redop root time algbw busbw #wrong\n{START}{IN}\n{END}")
    assert [(each.in_place, each.time_us) for each in log.timings] == [(True, 19)]


@pytest.mark.parametrize(
    "ending",
    [
        *(f"{OUT} 19 0.2 0.3 {count}\n{END}" for count in ("3", "1.5e+06", "nan", "1e-05*", "5e-01")),
        f"{OUT}{IN}\n# Out of bounds values : 2 FAILED",
        " 20.5 0.2 0.3 17",
    ],
)
def test_wrong_values_are_seen(ending):
    assert read_log(f"{HEADER}\n{START}{ending}").wrong


@pytest.mark.parametrize(
    "ending",
    [
        "",
        f"{START} 20.5",
        f"{END}\n# swingc: exit status 124",
        f"host: Test NCCL failure common.cu:9 'internal error'\n{END}",
        f"{END}\n{START}{OUT}{IN}",
    ],
)
def test_a_run_that_did_not_finish_is_seen(ending):
    assert not read_log(f"{HEADER}\n{START}{OUT}{IN}\n{ending}").finished
