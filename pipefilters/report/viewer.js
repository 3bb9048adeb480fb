// The viewer. Plotly draws the axes and traces and handles zooming; the contours lie under them as an image.

const BLUE = "#1f4e9c", RED = "#d1352b", MAIN = 0.84;
const MARGIN = { l: 64, r: 12, t: 34, b: 48 };
const CONFIG = { displaylogo: false, responsive: true, doubleClick: false, showTips: false,
                 modeBarButtons: [["toImage", "zoom2d", "pan2d"]] };
const byId = (id) => document.getElementById(id);
const content = JSON.parse(byId("content").textContent);
const state = { axes: content.axes, level: content.level, traceScale: 1, ranges: null, cursor: null, planes: [] };
const plain = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;"); // Plotly reads tags
const spectra = [];

async function unpack(spectrum) {
  const text = atob(spectrum.codes), packed = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) packed[at] = text.charCodeAt(at);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const codes = new (spectrum.bytes === 1 ? Int8Array : Int16Array)(await new Response(stream).arrayBuffer());
  const strides = [1];
  for (const scale of spectrum.scales) strides.push(strides.at(-1) * scale.places.length);
  return { ...spectrum, codes, strides, panel: byId("panels").appendChild(document.createElement("div")) };
}

function nearest(places, place) {
  const step = places.length > 1 ? places[1] - places[0] : 1;
  return Math.max(0, Math.min(places.length - 1, Math.round((place - places[0]) / step)));
}

// The shown plane; along a projected axis, the value of largest magnitude. Spectra share places, not points.
function planeOf(spectrum) {
  const key = JSON.stringify([state.axes, state.planes]);
  if (spectrum.plane?.key === key) return spectrum.plane;
  const { scales, strides, codes } = spectrum, [across, down] = state.axes;
  let offsets = [0];
  scales.forEach(({ places }, axis) => {
    if (state.axes.includes(axis)) return;
    const points = state.planes[axis] === null ? [...places.keys()] : [nearest(places, state.planes[axis])];
    offsets = offsets.flatMap((offset) => points.map((point) => offset + point * strides[axis]));
  });
  const width = scales[across].places.length, height = scales[down].places.length;
  const values = new Float32Array(width * height);
  for (const offset of offsets)
    for (let row = 0, at = 0; row < height; row++)
      for (let column = 0; column < width; column++, at++) {
        const code = codes[offset + row * strides[down] + column * strides[across]];
        if (Math.abs(code) > Math.abs(values[at])) values[at] = code;
      }
  return (spectrum.plane = { key, width, values: values.map((code) => spectrum.knee * Math.sinh(code * spectrum.unit)) });
}

// From the first point to the last: ppm falls to the right and rises downward, as spectroscopists expect.
function wholeRanges() {
  const [across, down] = state.axes.map((axis) => {
    const ends = spectra.flatMap(({ scales }) => [scales[axis].places[0], scales[axis].places.at(-1)]);
    const range = [Math.min(...ends), Math.max(...ends)];
    return spectra[0].scales[axis].isPpm ? range.reverse() : range;
  });
  return [across, down];
}

function contourImage(spectrum, plane, ranges) {
  const canvas = document.createElement("canvas"), context = canvas.getContext("2d");
  const density = Math.max(1.5, devicePixelRatio);
  canvas.width = density * MAIN * (spectrum.panel.clientWidth - MARGIN.l - MARGIN.r);
  canvas.height = density * MAIN * (spectrum.panel.clientHeight - MARGIN.t - MARGIN.b);
  const [xs, ys] = [canvas.width, canvas.height].map((size, side) => {
    const [start, end] = ranges[side];
    return spectrum.scales[state.axes[side]].places.map((place) => (size * (place - start)) / (end - start));
  });
  const factor = Math.max(1.01, byId("factor").value), count = Math.min(40, Math.max(1, byId("count").value));
  const levels = Array.from({ length: count }, (_, at) => state.level * spectrum.largest * factor ** at);
  context.translate(0, canvas.height); // the first row is at the bottom
  context.scale(1, -1);
  context.lineWidth = 0.8 * density;
  strokeContours(context, plane, xs, ys, levels, 1, BLUE);
  if (byId("negative").checked) strokeContours(context, plane, xs, ys, levels, -1, RED);
  return { source: canvas.toDataURL(), xref: "x", yref: "y", x: ranges[0][0], y: ranges[1][1], sizing: "stretch",
           sizex: Math.abs(ranges[0][1] - ranges[0][0]), sizey: Math.abs(ranges[1][1] - ranges[1][0]), layer: "below" };
}

function tallest(spectrum) {
  const { values, width } = planeOf(spectrum), [xs, ys] = state.axes.map((axis) => spectrum.scales[axis].places);
  const at = values.reduce((best, value, now) => (Math.abs(value) > Math.abs(values[best]) ? now : best), 0);
  return [xs[at % width], ys[Math.floor(at / width)]];
}

function drawPanel(spectrum, ranges, cursor) {
  const plane = planeOf(spectrum), [across, down] = state.axes.map((axis) => spectrum.scales[axis]);
  const column = nearest(across.places, cursor[0]), row = nearest(down.places, cursor[1]);
  const alongX = across.places.map((_, at) => plane.values[row * plane.width + at]);
  const alongY = down.places.map((_, at) => plane.values[at * plane.width + column]);
  const x = across.places[column], y = down.places[row];
  const frame = { showgrid: false, zeroline: false, showline: true, mirror: true, ticks: "outside" };
  const side = (trace) => {
    const top = (trace.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1) / state.traceScale;
    const isNegative = trace.some((value) => value < -0.3 * top * state.traceScale);
    return { domain: [MAIN + 0.01, 1], range: [(isNegative ? -1.05 : -0.3) * top, 1.05 * top], fixedrange: true,
             showgrid: false, showticklabels: false };
  };
  const trace = { mode: "lines", line: { color: "#333", width: 1 }, hoverinfo: "x+y" };
  const hair = { type: "line", line: { color: "#9aa0a8", width: 0.7, dash: "dot" } };
  const readout = `${x.toFixed(3)}, ${y.toFixed(3)}: ${alongX[column].toExponential(2)}`;
  const level = (state.level * spectrum.largest).toExponential(1);
  return Plotly.react(spectrum.panel, [
    { x: [x], y: [y], mode: "markers", marker: { opacity: 0 }, hoverinfo: "skip" },
    { ...trace, x: across.places, y: alongX, yaxis: "y2" },
    { ...trace, x: alongY, y: down.places, xaxis: "x2" },
  ], {
    title: { text: `<b>${plain(spectrum.title)}</b>  lowest contour ${level}; height at ${readout}`, font: { size: 13 }, x: 0.02 },
    margin: MARGIN, showlegend: false, dragmode: spectrum.panel.layout?.dragmode ?? "zoom",
    xaxis: { ...frame, domain: [0, MAIN], range: [...ranges[0]], title: { text: plain(across.title) } },
    yaxis: { ...frame, domain: [0, MAIN], range: [...ranges[1]], title: { text: plain(down.title) } },
    xaxis2: side(alongY), yaxis2: side(alongX),
    images: [contourImage(spectrum, plane, ranges)],
    shapes: [{ ...hair, x0: x, x1: x, y0: ranges[1][0], y1: ranges[1][1] },
             { ...hair, y0: y, y1: y, x0: ranges[0][0], x1: ranges[0][1] }],
  }, CONFIG);
}

function draw() {
  byId("level").value = Math.log10(state.level);
  byId("level-text").value = `${(100 * state.level).toPrecision(2)} %`;
  const ranges = state.ranges ?? wholeRanges(), cursor = state.cursor ?? tallest(spectra.at(-1));
  return Promise.all(spectra.map((spectrum) => drawPanel(spectrum, ranges, cursor)));
}

let isPending = false;
function update(changes = {}) { // at most one drawing a frame, however fast the wheel turns
  Object.assign(state, changes);
  state.level = Math.max(1e-4, Math.min(1, state.level));
  if (isPending) return;
  isPending = true;
  requestAnimationFrame(() => { isPending = false; draw(); });
}

function planeControl(scale, axis) {
  const input = (properties) => Object.assign(document.createElement("input"), properties);
  const slider = input({ type: "range", min: 0, max: scale.places.length - 1, id: `plane-${axis}` });
  const projects = input({ type: "checkbox", checked: !(axis in content.places), id: `project-${axis}` });
  if (!projects.checked) slider.value = nearest(scale.places, content.places[axis]);
  const [row, label, text] = ["span", "label", "output"].map((tag) => document.createElement(tag));
  const show = () => {
    const place = scale.places[slider.value];
    state.planes[axis] = projects.checked ? null : place;
    text.value = projects.checked ? "all planes" : scale.isPpm ? `${place.toFixed(3)} ppm` : `plane ${place}`;
  };
  slider.oninput = () => { projects.checked = false; show(); update(); };
  projects.oninput = () => { show(); update(); };
  label.append(projects, " Projection");
  row.append(`${scale.letter}: ${scale.label} `, slider, " ", text, label);
  show();
  return row;
}

function showAxes() {
  [byId("across").value, byId("down").value] = state.axes;
  const hidden = [...spectra[0].scales.entries()].filter(([axis]) => !state.axes.includes(axis));
  byId("planes").replaceChildren(...hidden.map(([axis, scale]) => planeControl(scale, axis)));
}

function stepPlane(step) {
  const slider = byId("planes").querySelector("input");
  if (!slider) return;
  slider.value = Number(slider.value) + step;
  slider.oninput();
}

function connectControls() {
  const raise = (steps) => update({ level: state.level * 1.25 ** steps });
  ["across", "down"].forEach((id, side) => {
    byId(id).append(...spectra[0].scales.map((scale, axis) => new Option(`${scale.letter}: ${scale.label}`, axis)));
    byId(id).onchange = () => {
      const chosen = Number(byId(id).value);
      const axes = state.axes.map((axis, at) => (at === side ? chosen : axis === chosen ? state.axes[side] : axis));
      update({ axes, ranges: null, cursor: null });
      showAxes();
    };
  });
  byId("count").value = content.levels;
  byId("factor").value = content.factor;
  for (const id of ["count", "factor", "negative"]) byId(id).oninput = () => update();
  byId("level").oninput = () => update({ level: 10 ** byId("level").value });
  byId("reset").onclick = () => update({ ranges: null });
  byId("panels").addEventListener("wheel", (event) => {
    event.preventDefault();
    raise(-Math.sign(event.deltaY));
  }, { passive: false });
  const keys = {
    ArrowUp: () => raise(1), ArrowDown: () => raise(-1), ArrowRight: () => stepPlane(1), ArrowLeft: () => stepPlane(-1),
    f: () => update({ traceScale: state.traceScale * 1.5 }), d: () => update({ traceScale: state.traceScale / 1.5 }),
  };
  addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.target.matches("select, [type=number]")) return;
    event.preventDefault();
    keys[event.key]();
  });
  addEventListener("resize", () => update());
}

function connectPanel({ panel }) {
  panel.on("plotly_relayout", (changes) => {
    if (Object.keys(changes).some((key) => key.includes(".range")))
      update({ ranges: [[...panel.layout.xaxis.range], [...panel.layout.yaxis.range]] });
  });
  panel.on("plotly_doubleclick", () => update({ ranges: null }));
  panel.addEventListener("click", (event) => {
    const box = panel.getBoundingClientRect();
    const shares = [(event.clientX - box.left - MARGIN.l) / (MAIN * (box.width - MARGIN.l - MARGIN.r)),
                    (box.bottom - MARGIN.b - event.clientY) / (MAIN * (box.height - MARGIN.t - MARGIN.b))];
    if (shares.some((share) => share < 0 || share > 1)) return;
    const ranges = state.ranges ?? wholeRanges();
    update({ cursor: ranges.map(([start, end], side) => start + shares[side] * (end - start)) });
  });
}

(async () => {
  for (const spectrum of content.spectra) spectra.push(await unpack(spectrum));
  connectControls();
  showAxes();
  await draw();
  spectra.forEach(connectPanel);
  for (const [id, { data, layout }] of Object.entries(content.charts)) {
    const style = { margin: { ...MARGIN, t: 44 }, legend: { orientation: "h", y: -0.3 } };
    await Plotly.newPlot(id, data, { ...layout, ...style }, { displayModeBar: false, responsive: true });
  }
  document.body.dataset.ready = "true";
})();
