// The page's data: unpacking it, and what follows from it without drawing.

const data = JSON.parse(document.getElementById("data").textContent);

async function unpack({ columns, data: text }) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = characters.charCodeAt(index);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const numbers = new Int32Array(await new Response(stream).arrayBuffer());
  const table = { length: numbers.length / columns.length };
  columns.forEach((name, index) => {
    const column = numbers.subarray(index * table.length, (index + 1) * table.length);
    for (let row = 1; row < column.length; row++) column[row] += column[row - 1];
    table[name] = column;
  });
  return table;
}

async function unpackScene(scene) {
  scene.positions = (await unpack(scene.positions)).values;
  scene.ranks = scene.positions.length;
  scene.rankAt = new Int32Array(scene.ranks);
  scene.positions.forEach((position, rank) => (scene.rankAt[position] = rank));
  if (scene.owners) scene.owners = (await unpack(scene.owners)).values;
  await Promise.all(scene.frames.map(async (frame) => {
    [frame.rows, frame.links] = await Promise.all([unpack(frame.rows), unpack(frame.links)]);
  }));
  if (scene.program) {
    scene.program.blocks = await unpack(scene.program.blocks);
    scene.program.steps = await unpack(scene.program.steps);
  }
}

const timeUs = (cost, size) => cost.latencyUs + cost.usPerByte * size;
const carries = (rows, row, chunk) => rows.start[row] <= chunk && chunk < rows.start[row] + rows.count[row];
const rounded = (number) => Number(number.toPrecision(3)).toLocaleString("en");
const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

function sizeText(bytes) {
  const power = Math.min(4, Math.max(0, Math.floor(Math.log2(bytes) / 10)));
  return `${rounded(bytes / 1024 ** power)} ${["B", "KiB", "MiB", "GiB", "TiB"][power]}`;
}

// Rows with one sender, receiver and part make a message.
function messages(frame, wanted) {
  const { rows } = frame;
  const found = new Map();
  for (let row = 0; row < rows.length; row++) {
    if (!wanted(rows, row)) continue;
    const [src, dst, part] = [rows.src[row], rows.dst[row], rows.part[row]];
    const key = (part * 65536 + src) * 65536 + dst;
    if (!found.has(key)) found.set(key, { src, dst, part, chunks: 0, ranges: [], terms: rows.terms[row], shape: rows.shape[row] });
    found.get(key).chunks += rows.count[row];
    found.get(key).ranges.push([rows.start[row], rows.count[row]]);
  }
  return [...found.values()];
}

// A chunk's state is its number of contributions, or one of these.
const EMPTY = 0;
const SENT_ON = -1;

function startingTerms(scene, rank, chunk) {
  if (scene.reduces) return 1;
  if (scene.startsOn === "root") return rank === scene.root ? scene.ranks : EMPTY;
  return !scene.owners || scene.owners[chunk] === rank ? scene.ranks : EMPTY;
}

// Plays frames 0 to `last` on some cells. `cells(rows, row, rank)` gives those of a row's range on a rank.
function replay(scene, last, terms, cells) {
  for (const { rows } of scene.frames.slice(0, last + 1)) {
    const before = terms.slice();
    const added = new Uint8Array(terms.length);
    for (let row = 0; row < rows.length; row++) {
      const span = rows.terms[row] < scene.ranks && cells(rows, row, rows.src[row]);
      if (span) terms.fill(SENT_ON, ...span);
    }
    for (let row = 0; row < rows.length; row++) {
      const span = cells(rows, row, rows.dst[row]);
      for (let cell = span ? span[0] : 0; span && cell < span[1]; cell++) {
        const own = Math.max(0, added[cell] ? terms[cell] : before[cell]);
        terms[cell] = Math.min(scene.ranks, own + rows.terms[row]);
        added[cell] = 1;
      }
    }
  }
  return terms;
}

const MOST_CHUNKS_SHOWN = 1 << 20;

function chunksOfRank(scene, last, rank) {
  const length = Math.min(scene.chunks, MOST_CHUNKS_SHOWN);
  const terms = Int32Array.from({ length }, (_, chunk) => startingTerms(scene, rank, chunk));
  const span = (rows, row) => [rows.start[row], Math.min(length, rows.start[row] + rows.count[row])];
  return replay(scene, last, terms, (rows, row, end) => end === rank && span(rows, row));
}

function ranksOfChunk(scene, last, chunk) {
  const terms = Int32Array.from(scene.positions, (_, rank) => startingTerms(scene, rank, chunk));
  return replay(scene, last, terms, (rows, row, end) => carries(rows, row, chunk) && [end, end + 1]);
}

function blend(stops, share) {
  const place = Math.min(1, Math.max(0, share)) * (stops.length - 1);
  const low = Math.min(stops.length - 2, Math.floor(place));
  return `rgb(${stops[low].map((value, index) => Math.round(value + (stops[low + 1][index] - value) * (place - low)))})`;
}

// Both scales run from light to dark, so they read without hue.
const LOAD_STOPS = [[255, 240, 180], [253, 174, 80], [200, 60, 50], [80, 10, 70]];
const TERM_STOPS = [[205, 228, 245], [60, 140, 200]];

function termsColour(scene, terms) {
  if (terms === EMPTY) return "#fff";
  if (terms === SENT_ON) return "#e4e4e4";
  return terms >= scene.ranks ? "#08306b" : blend(TERM_STOPS, Math.log(terms) / Math.log(scene.ranks));
}
