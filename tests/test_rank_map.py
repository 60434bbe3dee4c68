import gzip
import io
import json
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from support import COLLECTIVES, peers, saved, schedule_of

import swingc
from swingc.frontend.rank_map import positions_of

PLACES = [(1, 2), (0, 0), (0, 2), (1, 0), (0, 1), (1, 1)]


POSITIONS = [5, 0, 2, 3, 1, 4]


def rows(form, order=range(6)):
    lines = [
        form.format(rank=rank, x=x, y=y, position=3 * x + y, rank1=rank + 1, x1=x + 1, y1=y + 1, y2=2 * y - 2)
        for rank, (x, y) in enumerate(PLACES)
    ]
    return "".join(lines[rank] + "\n" for rank in order)


def shuffled(form):
    """So that a reader that overlooked the rank would be wrong."""
    return rows(form, (3, 0, 5, 1, 4, 2))


def npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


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
        "// by our script\n/* 2x3 */\n" + json.dumps(PLACES, indent=1),
        "# by our script\n[\n" + shuffled("{{rank: {rank}, 'x': {x}, y: {y},}}, // a note") + "]",
        "placement = " + repr(dict(enumerate(PLACES))),
        repr(PLACES),
        str(np.array(PLACES)),
        repr(np.array(PLACES, np.int32)),
        npy(PLACES),
        json.dumps({f"rank{rank}": PLACES[rank] for rank in range(5, -1, -1)}),
        json.dumps({f"{x},{y}": rank for rank, (x, y) in reversed([*enumerate(PLACES)])}),
        json.dumps({"rank": [5, 4, 3, 2, 1, 0], "y": [y for _, y in PLACES[::-1]], "x": [x for x, _ in PLACES[::-1]]}),
        json.dumps({name: {str(rank): PLACES[rank][axis] for rank in range(6)} for axis, name in enumerate("xy")}),
        json.dumps({"columns": ["y", "x"], "index": [*range(6)], "data": [place[::-1] for place in PLACES]}),
        json.dumps({"shape": [2, 3], "job": {"devices": [{"position": {"y": y, "x": x}} for x, y in PLACES]}}),
        json.dumps({f"n{rank}": {"rank": rank, "coords": PLACES[rank]} for rank in range(5, -1, -1)}),
        shuffled("rank={rank} host=n{position} y={y} x={x}"),
        shuffled("rank={rank} coords={x},{y}"),
        shuffled("[12:00:01] Rank {rank} of 6 on n{position} is at ({x}, {y})"),
        shuffled("rank {rank}: y={y}, x={x}"),
        shuffled("rank{rank},{x},{y}"),
        shuffled("rank {rank} {x} {y}"),
        shuffled("{rank}: ({x}, {y})"),
        shuffled("{rank}: {x},{y}"),
        shuffled("{rank} -> {x} {y}"),
        shuffled("{rank} ({x},{y})"),
        shuffled("{rank}\t{x}x{y}"),
        shuffled("[{rank}] n{position} <{x},{y}>"),
        shuffled("{rank} node{position} {x} {y}"),
        shuffled('<node rank="{rank}" x="{x}" y="{y}"/>'),
        "dims: [2, 3]\nranks:\n" + shuffled("  - rank: {rank}\n    coords: [{x}, {y}]"),
        shuffled("- coords:\n  - {x}\n  - {y}\n  rank: {rank}"),
        shuffled("{rank}:\n- {x}\n- {y}"),
        shuffled("{rank}:\n  y: {y}\n  x: {x}"),
        shuffled("[[ranks]]\nrank = {rank}\ncoords = [{x}, {y}]"),
        "| rank | y | x |\n|---|---|---|\n" + shuffled("| {rank} | {y} | {x} |"),
        "+------+\n  rank  y  x\n" + shuffled("{position}  {rank}  {y}  {x}") + "\n[6 rows x 3 columns]\n",
        "rank,coords,host\n" + shuffled("{rank},({x}, {y}),n"),
        "rank,coords\n" + shuffled("{rank},{x},{y}"),
        "Map of job 12, 2026\nrank,x,y\n" + shuffled("{rank},{x},{y}") + "Total: 6 ranks\n",
        "rank,remark,x,y\n" + shuffled('{rank},"rack #2,\nlow",{x},{y}') + "Total,,3,6\n",
        "rank,0,1,2,3,4,5\ny,2,0,2,0,1,1\nx,1,0,0,1,0,1\n",
    ],
    ids=lambda value: str(value)[:24],
)
def test_ways_to_save_one_table(raw):
    assert positions_of(saved(raw, "map"), (2, 3)).tolist() == POSITIONS


@pytest.mark.parametrize(
    ("raw", "assumed"),
    [
        ("rank,x,y,z\n" + shuffled("{rank},{x},{y},4"), "never changes is left out (number 3)"),
        (shuffled("{rank} 0 {x} {y}"), "never changes is left out (number 1)"),
        ("rank,x,y\n" + shuffled("{rank},{x1},{y1}"), "coordinate 2 runs from 1 to 3, and is counted from 0"),
        (shuffled("{rank},{x},{y2}"), "runs from -2 to 2 in steps of 2"),
        (shuffled("{rank1},{x},{y}"), "its ranks begin at 1"),
        (shuffled("{x} {y} {rank}"), "its column of numbers 3 is taken as the rank"),
        (shuffled("{rank} {y} {x}"), "span 3x2, so each is taken as the side of 2x3 of its length"),
        ("hostname,x,y\n" + rows("n{position},{x},{y}"), "the rows are taken as ranks 0, 1, 2"),
        ("host,gpu,y,x\n" + rows("n{y},{x},{y},{x}"), "the rows are taken as ranks"),
        ("# y x\n" + rows("{y} {x}"), "the rows are taken as ranks"),
        (rows("c{position} {x} {y}"), "the rows are taken as ranks"),
        (rows("{x} {y}"), "the rows are taken as ranks"),
        (rows("{x} {y} 0"), "the rows are taken as ranks"),
        (rows("({x},{y},0)"), "the rows are taken as ranks"),
        (rows("n{position}: [{x}, {y}]"), "the rows are taken as ranks"),
        (rows("- - {x}\n  - {y}"), "the rows are taken as ranks"),
        (json.dumps({f"node{9 - rank}": place for rank, place in enumerate(PLACES)}), "the rows are taken as ranks"),
        ("task,rack,shelf,row0\n" + shuffled("{rank},{x},{y},0"), "rack, shelf are taken as the coordinates"),
        (f"[{shuffled('TpuDevice(id={rank}, process_index=0, coords=({x},{y},0), core_on_chip=0),')}]", "id is taken"),
        (shuffled("TpuDevice(id={rank}, coords=({x},{y},0)),").replace("\n", " "), "id is taken as the rank"),
        (shuffled("TPU_{rank}(process=0,({x},{y},0,0))"), "id is taken as the rank"),
        (shuffled('{{"id": {rank}, "coords": [{x}, 0, 0], "core_on_chip": {y}}}'), "core_on_chip is taken as the last"),
        (rows('{{"node": {position}, "x": {x}, "y": {y}}}'), "from the list's order, not from node"),
        ("[[1, 4, 2], [3, 5, 0]]", "a grid that holds at each place the rank"),
        ("1 4 2\n3 5 0\n", "a grid that holds at each place the rank"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_what_is_assumed_is_said(raw, assumed, caplog):
    assert positions_of(saved(raw, "map"), (2, 3)).tolist() == POSITIONS
    assert assumed in caplog.text


def test_a_plain_map_gets_no_note(cli):
    assert "note" not in cli("compile --dims 2x3 --dry-run --rank-map", saved(CSV, "map.csv")).stderr
    assert "note: map.csv: " in cli("compile --dims 2x3 --dry-run --rank-map", saved(rows("{x},{y}"), "map.csv")).stderr


@pytest.mark.parametrize("dims", [(3,), (3, 1), (1, 3, 1)])
@pytest.mark.parametrize(
    "raw", ["1\n2\n0\n", "2 0\n0 1\n1 2\n", "1 0\n2 0\n0 0\n", "x,rank\n0,2\n1,0\n2,1\n", "[1, 2, 0]"]
)
def test_a_ring_and_sides_of_one(dims, raw):
    assert positions_of(saved(raw, "map"), dims).tolist() == [1, 2, 0]


def test_ranks_that_share_a_chip_need_a_side():
    cores = saved("rank,x,core\n0,0,0\n1,0,1\n2,1,0\n3,1,1\n", "map")
    with pytest.raises(swingc.InputError, match="span 2x2, not 4: use --dims 2x2"):
        positions_of(cores, (4,))
    with pytest.raises(swingc.InputError, match="2 ranks have duplicate coordinates at every place"):
        positions_of(saved("rank,x\n0,0\n1,0\n2,1\n3,1\n", "map"), (4,))


def test_ranks_with_grouped_digits():
    text = "rank;x\n" + "".join(f"{rank:,};{1023 - rank}\n" for rank in range(1024))
    assert positions_of(saved(text, "map"), (1024,)).tolist() == list(range(1023, -1, -1))


@pytest.mark.parametrize(
    "given",
    [
        np.array(PLACES),
        iter(PLACES),
        {place: rank for rank, place in enumerate(PLACES)},
        [SimpleNamespace(id=rank, coords=[*PLACES[rank], 0], core_on_chip=0) for rank in range(5, -1, -1)],
    ],
    ids=["array", "iterator", "by place", "devices"],
)
def test_python_values(given):
    assert schedule_of("2x3", rank_map=given).positions.tolist() == POSITIONS


@pytest.mark.parametrize(
    ("raw", "why"),
    [
        (CSV.replace("2,0,2", "1,0,2"), "line 4: rank 1 is a duplicate of line 3"),
        (CSV.replace("2,0,2", "2,0,0"), r"line 4: ranks 1 and 2 have the duplicate coordinates \(0, 0\)"),
        (CSV.replace("2,0,2\n", ""), "there is a gap: no coordinates are given for rank 2"),
        (CSV.replace("2,0,2", "2,0,3"), "line 4: rank 2 has coordinate 3 out of range: dimension 1 runs from 0 to 2"),
        (CSV.replace("2,0,2", "6,0,2"), "line 4: rank 6 is out of range"),
        (CSV.replace("2,0,2", "2,0,1.5"), "line 4: '1.5' is not a whole number"),
        (rows("{rank},{x}"), "2x3 needs a rank and 2 coordinates"),
        ("rank,a,b,c\n" + rows("{rank},{x},{y},{x}"), "cannot tell which"),
        ('{"0": [0, 0], "0": [0, 1]}', "rank 0 is a duplicate"),
        ("[[0, 0]", "not valid JSON"),
        ("0," * 200_000, "line 1 is too long"),
        ("0\n" * 70_000, "far more rows than the limit"),
        ("", "the file is empty"),
        ("host,x,y\n" + rows("n,{x},{y}").replace("1,2", "#N/A,2"), "line 2: '#N/A' is not a whole number"),
        (npy(PLACES).replace(b"(6,", b"(#,"), "cannot read this numpy array"),
        (CSV.replace("2,0,2", "2,0"), "line 4: a value is missing"),
        (rows("{rank} {x} {y}").replace("2 0 2", "2 0"), "line 3: it has 2 values, where other rows have 3"),
        (rows("{rank} {x} {y}").replace("2 0 2", "1 0 2"), "line 3: rank 1 is a duplicate of line 2"),
        (rows("{x} {y}").replace("0 2\n", ""), "it has 5 rows and no ranks, but 2x3 needs 6"),
        (rows("{rank},{x1},{y1}").replace("2,1,3", "2,1,4"), "coordinate 4 out of range: dimension 1 runs from 1 to 3"),
        (CSV.replace(",2\n", ",7\n"), "coordinate 2 takes the values 0, 1, 7, which leave a gap"),
        (CSV + "6,0,3\n7,1,3\n", "it has 8 ranks on 2x4, but 2x3 has 6"),
        ("rank,position\n" + rows("{rank},{position}"), "each rank has only one that changes"),
        ("[5, 0, 2, 3, 1, 4]", "could be each rank's position or the rank at each position"),
        (rows("{position}"), "could be each rank's position or the rank at each position"),
        ("node,x,y\n" + rows("{position},{x},{y}"), "it could be 'node' or the order of the rows"),
        (rows("{position} {rank} {x} {y}"), "cannot tell which of its columns is the rank"),
        (rows("node{rank}"), "it gives no coordinates"),
        ("rank,host\n" + rows("{rank},node{rank}"), "it gives no coordinates"),
        (rows("rank {rank}=node{rank} slot=0"), "2x3 needs a rank and 2 coordinates"),
        (json.dumps([{"rank": 0, "x": 0, "y": 0}] * 6)[:-30], "not valid JSON"),
        (b"PK\x03\x04....xl/workbook.xml", "it is a spreadsheet workbook: save it as CSV"),
        (gzip.compress(CSV.encode(), mtime=0), "compressed with gzip"),
    ],
    ids=lambda value: str(value)[:24],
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
