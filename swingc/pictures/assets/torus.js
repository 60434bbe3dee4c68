// Draws ranks, links and messages on a canvas. Points are in the units of data.geometry.

const { geometry } = data;
const isRing = geometry.sides.length === 1;
const RADIUS = geometry.pitch / 4;
const MOST_ARROWS = 600;

function placeOf(position) {
  const place = [];
  for (const side of geometry.sides.toReversed()) {
    place.unshift(position % side);
    position = Math.floor(position / side);
  }
  return place;
}

function onRing(index, outward) {
  const angle = (index * 2 * Math.PI) / geometry.sides[0];
  const radius = geometry.ringRadius + outward;
  return [geometry.width / 2 + radius * Math.sin(angle), geometry.width / 2 - radius * Math.cos(angle)];
}

const onGrid = (place) =>
  [0, 1].map((along) => place.reduce((sum, at, axis) => sum + at * geometry.steps[axis][along], geometry.margin));
const places = Array.from({ length: geometry.sides.reduce((a, b) => a * b) }, (_, position) => placeOf(position));
const points = places.map((place) => (isRing ? onRing(place[0], 0) : onGrid(place)));
const samples = (count, at) => Array.from({ length: count + 1 }, (_, index) => at(index / count));

function bow(start, end, bend, count) {
  const [dx, dy] = [end[0] - start[0], end[1] - start[1]];
  const length = Math.hypot(dx, dy);
  const side = dy - dx > 0 ? -1 : 1;
  const height = side * bend * (length < 1.1 * geometry.pitch ? 8 : Math.min(0.47 * geometry.pitch, 12 + length / 16));
  return samples(count, (t) => {
    const out = (height * Math.max(0, Math.sin(Math.PI * t)) ** 0.6) / length;
    return [start[0] + dx * t + dy * out, start[1] + dy * t - dx * out];
  });
}

// The path from one position to another: one piece, or two where it wraps around.
function pieces(a, b, bend) {
  const offsets = places[b].map((at, axis) => at - places[a][axis]);
  const axis = offsets.findIndex((offset) => offset !== 0);
  const side = geometry.sides[axis];
  const wraps = 2 * Math.abs(offsets[axis]) > side && offsets.filter(Boolean).length === 1;
  const way = offsets[axis] - (wraps ? side * Math.sign(offsets[axis]) : 0);
  if (isRing) {
    const height = bend * Math.min(geometry.margin - 6, 0.7 * geometry.ringRadius, 8 + 7.5 * Math.abs(way));
    const lift = (t) => height * Math.max(0, Math.sin(Math.PI * t)) ** 0.7;
    return [samples(bend ? 60 : 4, (t) => onRing(places[a][0] + way * t, lift(t)))];
  }
  if (!wraps) return [bow(points[a], points[b], bend, bend ? 60 : 1)];
  const around = geometry.steps[axis].map((step) => Math.sign(way) * side * step);
  const along = geometry.steps[axis][0] ? 0 : 1;
  const first = points[a][along] - places[a][axis] * geometry.steps[axis][along];
  const stub = 0.62 * geometry.pitch;
  const acrossSlices = axis < geometry.sides.length - 2;
  const [low, high] = acrossSlices ? [0, Infinity] : [first - stub, first + (side - 1) * geometry.pitch + stub];
  const shifted = (point, sign) => point.map((value, index) => value + sign * around[index]);
  return [bow(points[a], shifted(points[b], 1), bend, 90), bow(shifted(points[a], -1), points[b], bend, 90)]
    .map((piece) => piece.filter((point) => low <= point[along] && point[along] <= high));
}

function trace(path, piece) {
  piece.forEach(([x, y], index) => (index ? path.lineTo(x, y) : path.moveTo(x, y)));
}

// Links between slices would cross everything, so only the caption counts them.
function drawnLinks() {
  const links = new Map();
  const axes = [...geometry.sides.keys()].slice(-2).filter((axis) => geometry.sides[axis] > 1);
  places.forEach((place, a) => {
    for (const axis of axes) {
      const stride = geometry.sides.slice(axis + 1).reduce((product, side) => product * side, 1);
      const b = a + (((place[axis] + 1) % geometry.sides[axis]) - place[axis]) * stride;
      links.set(linkKey(a, b), pieces(a, b, 0));
    }
  });
  return links;
}

const linkKey = (a, b) => Math.min(a, b) * 65536 + Math.max(a, b);
const links = drawnLinks();

function stroke(context, path, colour, width, dashes = []) {
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.setLineDash(dashes);
  context.stroke(path);
}

function drawLinks(context, frame, peak, scale) {
  const loads = new Map();
  for (let row = 0; frame && row < frame.links.length; row++) {
    const key = linkKey(frame.links.a[row], frame.links.b[row]);
    loads.set(key, Math.max(loads.get(key) ?? 0, frame.links.load[row]));
  }
  // One path for each load keeps a large torus quick to draw.
  const paths = new Map();
  for (const [key, each] of links) {
    const load = loads.get(key) ?? 0;
    if (!paths.has(load)) paths.set(load, [new Path2D(), new Path2D()]);
    for (const piece of each) trace(paths.get(load)[each.length - 1], piece);
  }
  const width = Math.max(5, 2 / scale);
  // Where most links tie, outlining them all would darken the picture, so only the one named is.
  const tied = frame?.peak ? [...loads.values()].filter((load) => load === frame.peak).length : 0;
  const row = tied ? frame.links.load.indexOf(frame.peak) : -1;
  const named = tied > links.size / 3 && linkKey(frame.links.a[row], frame.links.b[row]);
  const outline = new Path2D();
  for (const [key, each] of links) {
    if (named ? key === named : tied && loads.get(key) === frame.peak) each.forEach((piece) => trace(outline, piece));
  }
  stroke(context, outline, "#000", width + Math.max(2.5, 2 / scale));
  for (const [load, both] of [...paths].sort(([a], [b]) => a - b)) {
    both.forEach((path, wraps) => {
      const dashes = wraps ? [5, 3] : [];
      stroke(context, path, load ? blend(LOAD_STOPS, load / peak) : "#e0e0e0", load ? width : 1 / scale, dashes);
    });
  }
}

function drawArrow(context, scene, { src, dst, part }, scale) {
  const [a, b] = [scene.positions[src], scene.positions[dst]];
  const clear = (point) => [a, b].every((end) => Math.hypot(point[0] - points[end][0], point[1] - points[end][1]) > RADIUS);
  const bend = (part % 2 ? -1 : 1) * (1 + 0.25 * ((part >> 1) % 3));
  const each = pieces(a, b, bend).map((piece) => piece.filter(clear));
  const path = new Path2D();
  each.forEach((piece) => trace(path, piece));
  const colour = data.colours[part % data.colours.length];
  stroke(context, path, colour, Math.max(1.4, 1.5 / scale), each.length > 1 ? [4, 2] : []);
  const last = each.at(-1);
  if (last.length < 2) return;
  const [tip, back] = [last.at(-1), last.at(Math.max(-3, -last.length))];
  const angle = Math.atan2(tip[1] - back[1], tip[0] - back[0]);
  const size = Math.max(6, 5 / scale);
  const head = new Path2D();
  trace(head, [tip, ...[-0.4, 0.4].map((turn) => [tip[0] - size * Math.cos(angle + turn), tip[1] - size * Math.sin(angle + turn)])]);
  context.fillStyle = colour;
  context.fill(head);
}

function drawRanks(context, scene, { rank: chosen, terms }, scale) {
  const faulty = new Set(scene.findings.flatMap((finding) => [finding.rank, ...finding.places.map(([gpu]) => gpu)]));
  const labelled = RADIUS * scale >= 6.5;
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
  const scale = Math.min(canvas.parentElement.clientWidth / geometry.width, Math.max(320, innerHeight - 290) / geometry.height, 2);
  canvas.style.width = `${geometry.width * scale}px`;
  canvas.width = geometry.width * scale * devicePixelRatio;
  canvas.height = geometry.height * scale * devicePixelRatio;
  const context = canvas.getContext("2d");
  context.scale(scale * devicePixelRatio, scale * devicePixelRatio);
  // A followed chunk is shown by the colours of the ranks, which loads would drown.
  drawLinks(context, shown.terms ? null : frame, shown.peak, scale);
  drawRanks(context, scene, shown, scale);
  for (const message of shown.arrows) drawArrow(context, scene, message, scale);
}

function positionUnder(event) {
  const box = event.target.getBoundingClientRect();
  const scale = geometry.width / box.width;
  const distances = points.map(([x, y]) => Math.hypot(x - (event.clientX - box.left) * scale, y - (event.clientY - box.top) * scale));
  return distances.reduce((nearest, distance, position) => (distance < distances[nearest] ? position : nearest), 0);
}
