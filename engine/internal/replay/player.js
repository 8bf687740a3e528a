// Plays `run`, whose form is the type Replay in replay.go.
const $ = id => document.getElementById(id);
const steps = run.scans.length, scenes = [...document.querySelectorAll("section")];
const colours = ["#0072b2", "#e69f00"], faults = { missed: "#d55e00", false: "#b0408a", switched: "#007a59" };
const state = { step: 1, zoom: 1, x: 0, y: 0, timer: null };

// Returns the box that holds some lists of points, with a margin in ticks.
function boxOf(lists, margin) {
  const b = { x0: Infinity, x1: -Infinity, y0: Infinity, y1: -Infinity };
  for (const p of lists) {
    for (let i = 0; i < p.length; i += 2) {
      if (p[i] === null) continue;
      b.x0 = Math.min(b.x0, p[i] - (run.flat ? 0 : margin)); b.x1 = Math.max(b.x1, p[i] + (run.flat ? 0 : margin));
      b.y0 = Math.min(b.y0, p[i + 1] - margin); b.y1 = Math.max(b.y1, p[i + 1] + margin);
    }
  }
  return b.x0 > b.x1 ? null : b;
}
const targets = (run.truth ?? []).map(t => t.p), cutoff = 200;
const everything = boxOf([...run.scans, ...targets, ...(run.sensors ?? [])], 0) ?? { x0: 0, x1: 1, y0: 0, y1: 1 };
const aroundTargets = boxOf(targets, cutoff / 2) ?? everything;
let box = aroundTargets;

// Returns pixels for a tick along x and y.
function scales(canvas) {
  const x = 0.94 * canvas.clientWidth / Math.max(box.x1 - box.x0, 1), y = 0.94 * canvas.clientHeight / Math.max(box.y1 - box.y0, 1);
  return (run.flat ? [x, y] : [Math.min(x, y), Math.min(x, y)]).map(s => s * state.zoom);
}

function blank(canvas) {
  const ratio = window.devicePixelRatio, pen = canvas.getContext("2d");
  canvas.width = canvas.clientWidth * ratio;
  canvas.height = canvas.clientHeight * ratio;
  pen.scale(ratio, ratio);
  pen.font = "12px system-ui, sans-serif";
  return pen;
}

// Visits an estimate's points from its last back to the step `from`, by way of the paths that it was built on.
function walkBack(filter, step, index, from, visit) {
  for (let end = Infinity; ; step--) {
    const path = filter.steps[step - 1].paths[index];
    for (let k = Math.min(end, path.k + path.p.length / 2) - 1; k >= path.k; k--) {
      if (path.s + k < from || visit(path.p[2 * (k - path.k)], path.p[2 * (k - path.k) + 1]) === false) return;
    }
    end = Math.min(end, path.k);
    if (end === 0 || path.s + end <= from) return;
    index = path.b;
  }
}

function drawScene(section, filter, colour) {
  const canvas = section.querySelector("canvas"), pen = blank(canvas), [sx, sy] = scales(canvas), { step } = state;
  const place = (x, y) => [canvas.clientWidth / 2 + (x - state.x) * sx, canvas.clientHeight / 2 - (y - state.y) * sy];
  const frame = filter.steps[step - 1], from = step - Number($("tail").value), truth = run.truth ?? [];
  const stroke = (style, width, draw) => { pen.beginPath(); draw(); pen.strokeStyle = style; pen.lineWidth = width; pen.stroke(); };
  const ring = (x, y, r) => { pen.moveTo(x + r, y); pen.arc(x, y, r, 0, 2 * Math.PI); };
  const line = () => {
    let down = false;
    return (x, y) => { if (x !== null) pen[down ? "lineTo" : "moveTo"](...place(x, y)); down = x !== null; };
  };
  const truthAt = t => t.p[2 * (step - t.s)] == null ? null : place(t.p[2 * (step - t.s)], t.p[2 * (step - t.s) + 1]);
  const head = i => {
    let at = null;
    walkBack(filter, step, i, step, (x, y) => { at = x === null ? null : place(x, y); return false; });
    return at;
  };

  stroke("#888", 1, () => {
    for (let p = run.scans[step - 1], i = 0; i < p.length; i += 2) {
      const [x, y] = place(p[i], p[i + 1]);
      pen.moveTo(x - 3, y - 3); pen.lineTo(x + 3, y + 3); pen.moveTo(x - 3, y + 3); pen.lineTo(x + 3, y - 3);
    }
  });
  frame.paths.forEach((_, i) => stroke(colour, 2.5, () => {
    walkBack(filter, step, i, from, line());
    if (head(i)) ring(...head(i), 2);
  }));
  for (const t of truth) {
    stroke(truthAt(t) ? "#000" : "#ccc", 1, () => {
      const to = line();
      for (let k = Math.max(from - t.s, 0); k <= step - t.s && 2 * k < t.p.length; k++) to(t.p[2 * k], t.p[2 * k + 1]);
      if (truthAt(t)) ring(...truthAt(t), 1);
    });
  }
  // What the metric charges: a wide stroke along the past, and a sign at the last charged state.
  const truthPoint = (i, k) => truth[i].p.slice(2 * (k - truth[i].s), 2 * (k - truth[i].s) + 2);
  const charged = (list, style, pointsOf, sign) => list.forEach(([i, first, last]) => {
    const points = pointsOf(i, Math.max(first, from), last).filter(p => p[0] != null);
    pen.globalAlpha = 0.35;
    stroke(style, 7, () => points.forEach(p => pen.lineTo(...place(...p))));
    pen.globalAlpha = 1;
    if (points.length) stroke(style, 2, () => sign(...place(...points.at(-1))));
  });
  const truthPoints = (i, first, last) => Array.from({ length: Math.max(last - first + 1, 0) }, (_, k) => truthPoint(i, first + k));
  const estimatePoints = (i, first, last) => {
    const points = [], path = frame.paths[i];
    let k = path.s + path.k + path.p.length / 2;
    walkBack(filter, step, i, first, (x, y) => { if (--k <= last) points.push([x, y]); });
    return points.reverse();
  };
  charged(frame.missed, faults.missed, truthPoints, (x, y) => ring(x, y, 9));
  charged(frame.false, faults.false, estimatePoints, (x, y) => pen.rect(x - 7, y - 7, 14, 14));
  charged(frame.switched, faults.switched, truthPoints, (x, y) => {
    pen.moveTo(x - 12, y); pen.lineTo(x, y - 12); pen.lineTo(x + 12, y); pen.lineTo(x, y + 12); pen.closePath();
  });
  // The 95% ellipse of a plane Gaussian is at 2.45 deviations.
  (frame.ellipses ?? []).forEach((e, i) => e && head(i) && stroke(colour, 1, () => pen.ellipse(...head(i), 2.45 * e[0] * sx, 2.45 * e[1] * sx, -e[2], 0, 2 * Math.PI)));
  pen.fillStyle = colour;
  frame.ids.forEach((id, i) => head(i) && pen.fillText(id + 1, head(i)[0] + 11, head(i)[1] - 5));
  pen.fillStyle = "#000";
  truth.forEach((t, i) => truthAt(t) && pen.fillText(`T${i + 1}`, truthAt(t)[0] + 11, truthAt(t)[1] + 14));
  for (const path of run.sensors ?? []) {
    const at = Math.min(2 * (step - 1), path.length - 2), [x, y] = place(path[at], path[at + 1]);
    pen.fillText("▲ sensor", x - 5, y + 4);
  }

  const length = 10 ** Math.floor(Math.log10(150 / sy * run.tick)), pixels = length / run.tick * sy, foot = canvas.clientHeight - 8;
  stroke("#000", 2, () => { pen.moveTo(8, foot); pen.lineTo(run.flat ? 8 : 8 + pixels, run.flat ? foot - pixels : foot); });
  pen.fillText(`${length} ${run.unit}${run.flat ? " upwards, against the step" : ""}`, 12, foot - 5);
  section.querySelector("output").value = `· ${run.label} ${frame.tm.toPrecision(3)} ${run.unit}`;
  section.querySelector(".parts").textContent = describe(frame);
}

const states = list => list.reduce((n, [, first, last]) => n + last - first + 1, 0);

function describe(frame) {
  const [near, missed, wrong, switched] = frame.parts.map(part => Number(part.toPrecision(3)));
  const many = (n, what) => frame.unmarked || n === 0 ? "" : ` (${n} ${what}${n === 1 ? "" : "s"})`;
  return `localization ${near} · missed ${missed}${many(states(frame.missed), "state")} · false ${wrong}${many(states(frame.false), "state")}` +
    (switched === undefined ? "" : ` · switch ${switched}${many(frame.switched.length, "change")}`) +
    (frame.unmarked ? " · The run is too large to mark this step." : "") +
    ` · tracks ${frame.ids.length > 12 ? `(${frame.ids.length})` : frame.ids.map(id => id + 1).sort((a, b) => a - b).join(", ") || "none"}`;
}

const margin = 44;
const stepX = step => margin + (step - 1) / Math.max(steps - 1, 1) * ($("curve").clientWidth - margin - 10);

function drawCurve() {
  const pen = blank($("curve")), foot = $("curve").clientHeight - 18;
  const most = run.filters.reduce((m, f) => f.steps.reduce((m, s) => Math.max(m, s.tm), m), 0) || 1;
  const y = tm => foot - tm / most * (foot - 20);
  pen.fillText(`${run.label === "TM" ? "Trajectory metric" : run.label} (${run.unit})`, margin, 13);
  pen.fillText(most.toPrecision(3), 4, y(most) + 4);
  pen.fillText("0", 4, foot + 4);
  pen.fillText("step 1", margin, foot + 14);
  pen.fillText(steps, stepX(steps) - pen.measureText(steps).width, foot + 14);
  run.filters.forEach((f, i) => {
    pen.beginPath();
    f.steps.forEach((s, k) => pen.lineTo(stepX(k + 1), y(s.tm)));
    pen.strokeStyle = colours[i]; pen.lineWidth = 1.5; pen.stroke();
  });
  pen.fillRect(stepX(state.step) - 0.5, 16, 1, foot - 16);
  pen.fillRect(margin, foot, stepX(steps) - margin, 0.5);
}

function show(step = state.step) {
  state.step = $("step").value = Math.min(Math.max(Math.round(step), 1), steps);
  $("clock").value = `step ${state.step} of ${steps}`;
  scenes.forEach((section, i) => drawScene(section, run.filters[i], colours[i]));
  drawCurve();
}

function play(on = !state.timer) {
  clearInterval(state.timer);
  if (on && state.step === steps) show(1);
  state.timer = on ? setInterval(() => { show(state.step + 1); if (state.step === steps) play(false); }, 1000 / $("speed").value) : null;
  $("play").textContent = on ? "Pause" : "Play";
}

// Zooms about a point that is dx and dy pixels from the middle.
function zoom(factor, dx = 0, dy = 0) {
  const canvas = scenes[0].querySelector("canvas"), before = scales(canvas);
  state.zoom = Math.min(Math.max(state.zoom * factor, 0.1), 1e6);
  const after = scales(canvas);
  state.x += dx / before[0] - dx / after[0];
  state.y -= dy / before[1] - dy / after[1];
  show();
}

function fit(to) {
  box = to;
  Object.assign(state, { zoom: 1, x: (box.x0 + box.x1) / 2, y: (box.y0 + box.y1) / 2 });
  show();
}

function nextFault() {
  const isNew = (f, k) => Object.keys(faults).some(kind => f.steps[k][kind].length > f.steps[k - 1][kind].length);
  let k = state.step;
  while (k < steps && !run.filters.some(f => isNew(f, k))) k++;
  show(k + 1);
}

$("step").max = steps;
$("step").oninput = () => show(Number($("step").value));
$("play").onclick = () => play();
$("speed").onchange = () => play(Boolean(state.timer));
$("tail").onchange = window.onresize = () => show();
$("back").onclick = () => show(state.step - 1);
$("forward").onclick = () => show(state.step + 1);
$("fault").onclick = nextFault;
$("zoom-in").onclick = () => zoom(2);
$("zoom-out").onclick = () => zoom(0.5);
$("fit").onclick = () => fit(aroundTargets);
$("all").onclick = () => fit(everything);
$("curve").onpointerdown = $("curve").onpointermove = e => {
  if (e.buttons) show(1 + (e.offsetX - margin) / (stepX(2) - margin));
};
document.onkeydown = e => {
  const action = { " ": () => play(), ArrowLeft: $("back").onclick, ArrowRight: $("forward").onclick, Home: () => show(1), End: () => show(steps) }[e.key];
  if (action && e.target.tagName !== "SELECT" && !(e.key === " " && e.target.tagName === "BUTTON")) { e.preventDefault(); action(); }
};
scenes.forEach((section, i) => {
  const canvas = section.querySelector("canvas");
  section.querySelector("h2").style.borderLeft = `.6em solid ${colours[i]}`;
  section.querySelector("h2").style.paddingLeft = ".4em";
  canvas.onwheel = e => {
    e.preventDefault();
    zoom(Math.exp(-e.deltaY / 300), e.offsetX - canvas.clientWidth / 2, e.offsetY - canvas.clientHeight / 2);
  };
  canvas.onpointermove = e => {
    if (!e.buttons) return;
    const [sx, sy] = scales(canvas);
    state.x -= e.movementX / sx;
    state.y += e.movementY / sy;
    show();
  };
});
fit(aroundTargets);
