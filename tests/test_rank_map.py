import json
from pathlib import Path

import numpy as np
import pytest
from support import COLLECTIVES, peers, saved, schedule_of

import swingc

PLACES = [(1, 2), (0, 0), (0, 2), (1, 0), (0, 1), (1, 1)]


def rows(form):
    return "".join(form.format(rank=rank, x=x, y=y) + "\n" for rank, (x, y) in enumerate(PLACES))


CSV = "rank,x,y\n" + rows("{rank},{x},{y}")


@pytest.mark.parametrize(
    "raw",
    [
        CSV,
        CSV.encode("utf-8-sig"),
        CSV.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        "sep=;\nOur machine;;\n\n" + CSV.replace(",", ";") + ";;\n",
        rows("{rank},{x},{y}"),
        "# rank and place\n" + rows("{rank}  {x} {y}  # a note"),
        ("Host,Y,Rank,X\n" + rows("nœud {rank},{y},{rank},{x}")).encode("cp1252"),
        ",rank,row,col\n" + rows("{rank},{rank},{x}.0,{y}.0"),
        "# y x rank\n" + rows("{y}.000e+00 {x}.000e+00 {rank}.000e+00"),
        "rank;x;y\n" + rows("{rank};{x},0;{y},0"),
        "rank,coords\n" + rows('{rank},"{x},{y}"'),
        '"rank", "coords"\n' + rows('"{rank}", "({x}, {y})"'),
        json.dumps(PLACES),
        json.dumps([[rank, *place] for rank, place in enumerate(PLACES)][::-1]),
        json.dumps(dict(enumerate(PLACES))),
        json.dumps({"dims": [2, 3], "ranks": [{"rank": rank, "coords": place} for rank, place in enumerate(PLACES)]}),
        rows('{{"y": {y}, "x": "{x}", "rank": {rank}, "host": "a"}}'),
    ],
    ids=range(17),
)
def test_ways_to_save_one_table(raw):
    assert schedule_of("2x3", rank_map=saved(raw, "map")).positions.tolist() == [5, 0, 2, 3, 1, 4]


@pytest.mark.parametrize(
    ("raw", "why"),
    [
        (CSV.replace("2,0,2", "1,0,2"), "line 4: rank 1 is a duplicate of line 3"),
        (CSV.replace("2,0,2", "2,0,0"), r"line 4: ranks 1 and 2 have the duplicate coordinates \(0, 0\)"),
        (CSV.replace("2,0,2\n", ""), "there is a gap: no coordinates are given for rank 2"),
        (CSV.replace("2,0,2", "2,0,3"), "line 4: rank 2 has coordinate 3 out of range: dimension 1 runs from 0 to 2"),
        (CSV.replace("2,0,2", "6,0,2"), "line 4: rank 6 is out of range"),
        (CSV.replace("2,0,2", "2,0,1.5"), "line 4: '1.5' is not a whole number"),
        (rows("{rank},{x}"), "line 1: 2x3 needs a rank and 2 coordinates"),
        ("rank,a,b,c\n" + rows("{rank},{x},{y},0"), "cannot tell which"),
        ('{"0": [0, 0], "0": [0, 1]}', "rank 0 is a duplicate"),
        ("[[0, 0]", "not valid JSON"),
        ("", "there is a gap"),
    ],
    ids=range(11),
)
def test_faults_are_named(raw, why):
    with pytest.raises(swingc.InputError, match=why):
        swingc.compile("2x3", rank_map=saved(raw, "map.csv"))


def test_peers_are_neighbours_on_the_machine():
    by_columns = [(rank % 4, rank // 4) for rank in range(16)]
    assert [peers(schedule_of("4x4", rank_map=by_columns), 0, 0, part) for part in range(4)] == [[4], [12], [1], [3]]


@pytest.mark.parametrize("collective", COLLECTIVES)
def test_results_stay_in_rank_order(collective):
    swingc.compile("2x3", collective, root=4, rank_map=PLACES).write("a.xml", "a.json")
    assert swingc.run("a.json").ok
    assert swingc.run("a.xml", root=4).ok


def test_compare_shows_what_ignoring_the_map_costs():
    scattered = [divmod(int(position), 4) for position in np.random.default_rng(0).permutation(16)]
    result = swingc.compare(algorithms="swing-bw", schedules=[schedule_of("4x4")], rank_map=scattered)
    assert result.algorithms["swing-bw"].congestion_deficiency == pytest.approx(1)
    assert result.algorithms["stored swing-bw"].congestion_deficiency > 2


def test_tune_follows_the_map(cli):
    cli("tune --dims 2x3 -o plain")
    cli("tune --dims 2x3 -o mapped --rank-map", saved(CSV, "map.csv"))
    plain, mapped = (json.loads(Path(name, "manifest.json").read_text())["windows"] for name in ("plain", "mapped"))
    assert [each["algorithm"] for each in plain] == [each["algorithm"] for each in mapped]
    assert plain[-1]["sha256"] != mapped[-1]["sha256"]
