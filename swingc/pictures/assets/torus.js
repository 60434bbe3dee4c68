// Draws ranks, links and messages on a canvas. Their places and shapes come ready-made, in data.geometry and data.shapes.

const { geometry } = data;
const RADIUS = geometry.radius;
const MOST_ARROWS = 600;

const { x: xs, y: ys } = await unpack(geometry.points);
const points = Array.from(xs, (x, position) => [x / geometry.partsOfAPoint, ys[position] / geometry.partsOfAPoint]);

// A shape runs from (0, 0) to (1, 0). This turns and scales its lines to run from one position to another.
function placed(lines, a, b) {
  const [[x, y], [dx, dy]] = [points[a], points[b].map((value, axis) => value - points[a][axis])];
  return lines.map((line) => line.map(([along, aside]) => [x + along * dx - aside * dy, y + along * dy + aside * dx]));
}

function trace(path, lines) {
  for (const line of lines) line.forEach(([x, y], index) => (index ? path.lineTo(x, y) : path.moveTo(x, y)));
}

const linkKey = (a, b) => Math.min(a, b) * 65536 + Math.max(a, b);
const links = new Map();
const linkRows = await unpack(geometry.links);
linkRows.a.forEach((a, row) => {
  const { pieces, slants } = data.shapes[linkRows.shape[row]];
  const [whole, ends] = [pieces, slants].map((lines) => placed(lines, a, linkRows.b[row]));
  const lines = ends.length ? { thin: whole, solid: ends } : whole.length > 1 ? { dashed: whole } : { solid: whole };
  links.set(linkKey(a, linkRows.b[row]), { thin: [], solid: [], dashed: [], ...lines });
});

function stroke(context, path, colour, width, dashes = []) {
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.setLineDash(dashes);
  context.stroke(path);
}

function drawSlices(context, scale) {
  Object.assign(context, { font: `${Math.max(10, 10 / scale)}px system-ui`, textAlign: "center", textBaseline: "top" });
  for (const [name, x, y, width, height] of geometry.slices) {
    const frame = new Path2D();
    frame.roundRect(x, y, width, height, 8);
    context.fillStyle = "#f5f6f8";
    context.fill(frame);
    context.fillStyle = "#555";
    if (scale > 0.4) context.fillText(name, x + width / 2, y + height + 2);
  }
}

function drawLinks(context, frame, peak, scale) {
  const busy = new Map();
  for (let row = 0; frame && row < frame.links.length; row++) {
    const key = linkKey(frame.links.a[row], frame.links.b[row]);
    busy.set(key, Math.max(busy.get(key) ?? 0, frame.links.busy[row]));
  }
  // One set of paths for each load keeps a large torus quick to draw.
  const paths = new Map();
  for (const [key, link] of links) {
    const load = busy.get(key) ?? 0;
    if (!paths.has(load)) paths.set(load, { thin: new Path2D(), solid: new Path2D(), dashed: new Path2D() });
    for (const [kind, lines] of Object.entries(link)) trace(paths.get(load)[kind], lines);
  }
  const layers = [...paths].sort(([a], [b]) => a - b);
  const colour = (load) => (load ? blend(LOAD_STOPS, load / peak) : "#d8d8d8");
  const width = Math.max(5, 2 / scale);
  for (const [load, { thin }] of layers) stroke(context, thin, colour(load), load ? 0.9 : 0.5);
  stroke(context, outlineOfBusiest(frame?.busiest, busy), "#000", width + Math.max(2.5, 2 / scale));
  for (const [load, { solid, dashed }] of layers) {
    stroke(context, solid, colour(load), load ? width : 1 / scale);
    stroke(context, dashed, colour(load), load ? width : 1 / scale, [5, 3]);
  }
}

// Where most links tie, outlining them all would darken the picture, so only the one named is.
function outlineOfBusiest(busiest, busy) {
  const tied = [...busy.keys()].filter((key) => busy.get(key) === busiest.busy);
  const outline = new Path2D();
  for (const key of tied.length > links.size / 3 ? [linkKey(busiest.a, busiest.b)] : tied) {
    trace(outline, [...links.get(key).solid, ...links.get(key).dashed]);
  }
  return outline;
}

function drawArrows(context, scene, arrows, scale) {
  const width = Math.max(1.4, (arrows.length > 32 ? 1.5 : 2.2) / scale);
  const lines = arrows.map(({ src, dst, shape }) => placed(data.shapes[shape].pieces, scene.positions[src], scene.positions[dst]));
  // A white edge sets them off from the links.
  const all = new Path2D();
  trace(all, lines.flat());
  stroke(context, all, "#fffd", width + 2 / scale);
  lines.forEach((each, index) => each.length && drawArrow(context, each, data.colours[arrows[index].part % data.colours.length], width));
}

function drawArrow(context, each, colour, width) {
  const path = new Path2D();
  trace(path, each);
  stroke(context, path, colour, width, each.length > 1 ? [4, 2] : []);
  const size = 4.2 * width;
  const last = each.at(-1);
  const tip = last.at(-1);
  const back = last.findLast(([x, y]) => Math.hypot(x - tip[0], y - tip[1]) >= size) ?? last[0];
  const angle = Math.atan2(tip[1] - back[1], tip[0] - back[0]);
  const head = new Path2D();
  const barbs = [-0.4, 0.4].map((turn) => [tip[0] - size * Math.cos(angle + turn), tip[1] - size * Math.sin(angle + turn)]);
  trace(head, [[tip, ...barbs]]);
  context.fillStyle = colour;
  context.fill(head);
}

const isLabelled = (scale) => RADIUS * scale >= 6.5;

function drawRanks(context, scene, { rank: chosen, terms }, scale) {
  const faulty = new Set(scene.findings.flatMap((finding) => [finding.rank, ...finding.places.map(([gpu]) => gpu)]));
  const labelled = isLabelled(scale);
  Object.assign(context, { font: `${scene.ranks > 100 ? 9 : 11}px system-ui`, textAlign: "center", textBaseline: "middle" });
  points.forEach(([x, y], position) => {
    const rank = scene.rankAt[position];
    const circle = new Path2D();
    circle.arc(x, y, rank === chosen ? Math.max(RADIUS, 5 / scale) : RADIUS, 0, 2 * Math.PI);
    context.fillStyle = terms ? termsColour(scene, terms[rank]) : rank === chosen ? "#f0e442" : "#fff";
    context.fill(circle);
    if (faulty.has(rank)) stroke(context, circle, "#d55e00", 3 / scale);
    else if (rank === chosen) stroke(context, circle, "#000", 2.5 / scale);
    else if (labelled) stroke(context, circle, "#555", 1 / scale);
    context.fillStyle = terms && terms[rank] >= scene.ranks ? "#fff" : "#000";
    if (labelled) context.fillText(rank, x, y + 0.5);
  });
}

// `peak` is the load that gets the darkest colour, in the scene's own units.
function drawTorus(canvas, scene, frame, shown) {
  const scale = Math.min(canvas.parentElement.clientWidth / geometry.width, Math.max(320, innerHeight - 220) / geometry.height, 2);
  canvas.style.width = `${geometry.width * scale}px`;
  canvas.width = geometry.width * scale * devicePixelRatio;
  canvas.height = geometry.height * scale * devicePixelRatio;
  const context = canvas.getContext("2d");
  context.scale(scale * devicePixelRatio, scale * devicePixelRatio);
  drawSlices(context, scale);
  // A followed chunk is shown by the colours of the ranks, which loads would drown.
  drawLinks(context, shown.terms ? null : frame, shown.peak, scale);
  // Arrows pass under ranks whose numbers can be read, and over the rest.
  const layers = [() => drawArrows(context, scene, shown.arrows, scale), () => drawRanks(context, scene, shown, scale)];
  for (const draw of isLabelled(scale) ? layers : layers.toReversed()) draw();
}

function positionUnder(event) {
  const box = event.target.getBoundingClientRect();
  const scale = geometry.width / box.width;
  const distances = points.map(([x, y]) => Math.hypot(x - (event.clientX - box.left) * scale, y - (event.clientY - box.top) * scale));
  return distances.reduce((nearest, distance, position) => (distance < distances[nearest] ? position : nearest), 0);
}
