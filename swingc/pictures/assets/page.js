// The controls, and the state that they change.

await Promise.all(data.scenes.map(unpackScene));

const byId = (id) => document.getElementById(id);
const [first] = data.scenes;
const lastIndex = Math.max(1, ...data.scenes.map((scene) => scene.frames.length)) - 1;
const state = { index: 0, size: data.size, ...data.view };
let player = null;
let blocksShown = null;

function update(change) {
  Object.assign(state, change);
  state.index = Math.min(lastIndex, Math.max(0, state.index));
  byId("step").value = state.index;
  const frame = data.scenes.map((scene) => scene.frames[state.index]).find(Boolean);
  const steps = Math.max(...data.scenes.map((scene) => scene.steps));
  byId("step-name").textContent = frame ? `step ${frame.number} of 0–${steps - 1}` : "no steps";
  for (const name of ["rank", "chunk"]) if (name in change) byId(name).value = state[name] ?? "";
  // Both sides share one colour scale, so darker means longer on either.
  const peak = Math.max(...data.scenes.map((scene) => (scene.frames[state.index]?.busiest?.busy ?? 0) / scene.chunks));
  data.scenes.forEach((scene) => showScene(scene, peak * scene.chunks));
  if (first.program && blocksShown !== (state.rank ?? 0)) showBlocks(byId("blocks"), first, (blocksShown = state.rank ?? 0));
}

function arrowsOf(scene, frame, chunk) {
  if (!frame) return { arrows: [], note: "" };
  const inPart = (rows, row) => state.part === null || rows.part[row] === state.part % scene.parts;
  const touches = (rank) => (rows, row) => inPart(rows, row) && (rows.src[row] === rank || rows.dst[row] === rank);
  if (chunk !== null) return { arrows: messages(frame, (rows, row) => carries(rows, row, chunk)).slice(0, 8 * MOST_ARROWS), note: "" };
  if (state.rank !== null) return { arrows: messages(frame, touches(state.rank)), note: "" };
  const arrows = scene.ranks > MOST_ARROWS ? null : messages(frame, inPart);
  if (arrows && arrows.length <= (state.part === null ? 64 : MOST_ARROWS)) return { arrows, note: "" };
  return { arrows: messages(frame, touches(scene.root)), note: ` Arrows show rank ${scene.root} only: click another, or choose a ${scene.partWord}.` };
}

function caption(scene, frame) {
  if (!frame) return scene.frames.length ? "Nothing more to show." : "There are no messages to draw.";
  if (!frame.busiest) return "No link loads are known for this step.";
  const { a, b, chunks, ties } = frame.busiest;
  const link = `${scene.rankAt[a]} → ${scene.rankAt[b]}`;
  const sharing = rounded(chunks / frame.largest);
  return `${{ reduce: "Reduce", copy: "Copy" }[frame.op] ?? "Messages"}, up to ${counted(frame.cost.hops, "hop")}, ` +
    `${rounded(timeUs(frame.cost, state.size))} µs. The busiest link (${link}${ties ? `, tied with ${ties.toLocaleString("en")} more` : ""}) carries ` +
    `${sizeText((state.size * chunks) / scene.chunks)}: ${sharing} message${sharing === "1" ? "" : "s"}.`;
}

function showTimes(scene) {
  const times = data.scenes.filter((each) => each.cost).map((each) => timeUs(each.cost, state.size));
  const total = scene.cost ? timeUs(scene.cost, state.size) : 0;
  const slower = total > Math.min(...times) * 1.005 ? `, ${rounded(total / Math.min(...times))}× the other` : "";
  scene.section.querySelector(".total").textContent =
    scene.cost ? `Predicted for ${sizeText(state.size)}: ${rounded(total)} µs in ${counted(scene.steps, "step")}${slower}` : "";
  scene.section.querySelectorAll(".timeline div").forEach((bar, index) => {
    const { cost } = scene.frames[index];
    const time = timeUs(cost, state.size);
    const latency = time ? (100 * cost.latencyUs) / time : 0;
    bar.className = index === state.index ? "current" : "";
    bar.style.width = `${total ? (100 * time) / Math.max(...times) : 0}%`;
    bar.style.background = `linear-gradient(to right, #999 ${latency}%, #0072b2 ${latency}%)`;
  });
}

function showScene(scene, peak) {
  const frame = scene.frames[state.index];
  const chunk = state.chunk === null ? null : Math.floor((state.chunk * scene.chunks) / first.chunks);
  const terms = chunk === null || !scene.hasStates ? null : ranksOfChunk(scene, state.index, chunk);
  const { arrows, note } = arrowsOf(scene, frame, chunk);
  const canvas = scene.section.querySelector(".torus");
  showTimes(scene);
  canvas.ariaLabel = scene.section.querySelector(".caption").textContent = caption(scene, frame) + note;
  drawTorus(canvas, scene, frame, { arrows, terms, peak, rank: state.rank });
  const follow = (own) => update({ chunk: Math.ceil((own * first.chunks) / scene.chunks) % first.chunks });
  scene.section.querySelector(".details").replaceChildren(
    ...(terms ? [termsKey(scene, terms, `Ranks' copies of chunk ${chunk}`)] : []),
    ...(state.rank === null ? [] : rankDetails(scene, state.index, state.rank, state.size, follow)),
  );
}

function togglePlay() {
  clearInterval(player);
  if (!player && state.index === lastIndex) update({ index: 0 });
  player = player ? null : setInterval(() => (state.index < lastIndex ? update({ index: state.index + 1 }) : togglePlay()), 900);
  byId("play").textContent = player ? "Pause" : "Play";
}

function addScene(scene) {
  scene.section = byId("scene").content.firstElementChild.cloneNode(true);
  scene.section.querySelector("h2").textContent = scene.name;
  scene.section.querySelector(".timeline").append(...scene.frames.map((_, index) => element("div", { onclick: () => update({ index }) })));
  scene.section.querySelector(".torus").onclick = (event) => {
    const rank = scene.rankAt[positionUnder(event)];
    update({ rank: rank === state.rank ? null : rank });
  };
  byId("scenes").append(scene.section);
}

function addControls() {
  const actions = {
    previous: () => update({ index: state.index - 1 }),
    next: () => update({ index: state.index + 1 }),
    play: togglePlay,
    clear: () => update({ rank: null, chunk: null }),
  };
  for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
  Object.assign(byId("step"), { max: lastIndex, oninput: (event) => update({ index: Number(event.target.value) }) });
  const sizes = [...new Set([data.size, ...Array.from({ length: 13 }, (_, power) => 32 * 4 ** power)])].sort((a, b) => a - b);
  byId("size").append(...sizes.map((size) => new Option(sizeText(size), size, false, size === data.size)));
  byId("size").onchange = (event) => update({ size: Number(event.target.value) });
  const parts = Array.from({ length: first.parts }, (_, part) => new Option(`${first.partWord} ${part}`, part, false, part === state.part));
  byId("part").append(new Option(`all ${first.partWord}s`, "", false, state.part === null), ...parts);
  byId("part").onchange = (event) => update({ part: event.target.value === "" ? null : Number(event.target.value) });
  for (const [name, count] of [["rank", first.ranks], ["chunk", first.chunks]]) {
    const chosen = (text) => (text === "" ? null : Math.min(count - 1, Math.max(0, Math.floor(text))));
    Object.assign(byId(name), { max: count - 1, oninput: (event) => update({ [name]: chosen(event.target.value) }) });
  }
  const keys = {
    ArrowLeft: actions.previous,
    ArrowRight: actions.next,
    " ": actions.play,
    Escape: actions.clear,
    Home: () => update({ index: 0 }),
    End: () => update({ index: lastIndex }),
  };
  addEventListener("keydown", (event) => {
    const typing = event.key !== "Escape" && event.target.matches("input[type=number], select");
    const pressing = event.key === " " && event.target.matches("button");
    if (!keys[event.key] || typing || pressing || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    keys[event.key]();
  });
  addEventListener("resize", () => update({}));
}

data.scenes.forEach(addScene);
addControls();
byId("scenes").classList.toggle("wide", geometry.width > 2.2 * geometry.height || geometry.slices.length > 4);
byId("ramp").style.background = `linear-gradient(to right, ${LOAD_STOPS.map((stop) => `rgb(${stop})`)})`;
if (geometry.sides.length > 2) byId("key").append(" A link between slices is thick at its two slanted ends, and thin in between. From the last slice of a row it leads to the first of the next.");
byId("notes").append(...data.notes.map((note) => element("p", {}, `Note: ${note}.`)));
byId("findings").append(...first.findings.map(({ text, rank }) => {
  const show = () => update({ rank: rank !== null && rank >= 0 && rank < first.ranks ? rank : null });
  return element("li", {}, element("button", { onclick: show }, text));
}));
update(data.view);
document.body.dataset.ready = "yes";
