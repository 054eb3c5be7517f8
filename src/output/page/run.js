// Adds queues and zoom to a run's map, and draws the rest from the JSON in its page.
// Users' text goes in only as textContent.
"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const report = data.report;

// A deadlock has no makespan. Its pictures end when nothing moves, and its loads are those of the paths.
const end = report.deadlock ? data.snapshots[data.snapshots.length - 1][0] : report.makespan;
const fullLoad = Math.max(1, report.deadlock ? report.congestion : report.makespan);
const links = data.links.map(([from, to, packets, work, maxQueue, price]) => ({
  name: `${data.names[from]} → ${data.names[to]}`,
  packets, maxQueue, price, load: work / fullLoad,
}));
const snapshots = data.snapshots
  .filter(([time]) => report.deadlock || time < end)
  .concat(report.deadlock ? [] : [[end, report.packets, links.map(() => 0)]])
  .map(([time, delivered, queues]) => (
    { time, delivered, queues, queued: queues.reduce((a, b) => a + b, 0) }));

const largest = (items, value) => items.reduce((most, item) => Math.max(most, value(item)), -Infinity);
const count = (number) => number.toLocaleString("en-US");
const percent = (share) => `${Number((100 * share).toPrecision(3))}%`;

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function addRow(table, label, ...figures) {
  const row = add(table, "tr");
  add(row, "td", { class: "text" }, label);
  for (const figure of figures) add(row, "td", {}, figure);
  return row;
}

// Shows each name in view that covers none before it. Those that fit the whole map go first.
function nameNodes(names, box, zoom) {
  const shown = [];
  for (const { text, x, y, bounds, crowded } of names) {
    const left = x * zoom + bounds.x - x, top = y * zoom + bounds.y - y;
    const right = left + bounds.width, bottom = top + bounds.height;
    const inView = x >= box.x && x <= box.x + box.width && y >= box.y && y <= box.y + box.height;
    const fits = zoom === 1 ? !crowded : inView &&
      !shown.some((o) => left < o.right + 2 && o.left < right + 2 && top < o.bottom && o.top < bottom);
    text.classList.toggle("crowded", !fits);
    if (!fits) continue;
    shown.push({ left, top, right, bottom });
    text.setAttribute("transform", `translate(${x} ${y}) scale(${1 / zoom}) translate(${-x} ${-y})`);
  }
}

// Zooming moves the nodes apart. Names keep their size on the screen, and so do lines and nodes,
// except on a dense map, where they start very fine.
function allowZoom(map, view) {
  const box = view.viewBox.baseVal, { width, height } = box;
  const deepest = Math.max(4, 2 ** Math.round(Math.log2(Math.sqrt(data.names.length) / 2)));
  const dense = links.length > 2000;
  const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
  const pointOf = (event) => new DOMPoint(event.clientX, event.clientY)
    .matrixTransform(byId("links").getScreenCTM().inverse());
  const names = [...byId("names").children].map((text) => ({
    text, x: Number(text.getAttribute("x")), y: Number(text.getAttribute("y")),
    bounds: text.getBBox(), crowded: text.classList.contains("crowded"),
  })).sort((a, b) => a.crowded - b.crowded);
  let zoom = 1, grip = null;

  function moveTo(x, y) {
    box.width = width / zoom;
    box.height = height / zoom;
    box.x = clamp(x, 0, width - box.width);
    box.y = clamp(y, 0, height - box.height);
    nameNodes(names, box, zoom);
  }
  function zoomBy(factor, at = { x: box.x + box.width / 2, y: box.y + box.height / 2 }) {
    const old = zoom;
    zoom = clamp(zoom * factor, 1, deepest);
    map.classList.toggle("zoomed", zoom > 1);
    map.classList.toggle("steady", zoom > 1 && !dense);
    map.style.setProperty("--shrink", dense ? 1 : 1 / zoom);
    moveTo(at.x - (at.x - box.x) * old / zoom, at.y - (at.y - box.y) * old / zoom);
  }

  byId("zoom-in").onclick = () => zoomBy(2);
  byId("zoom-out").onclick = () => zoomBy(1 / 2);
  byId("zoom-all").onclick = () => zoomBy(0);
  map.ondblclick = (event) => zoomBy(2, pointOf(event));
  map.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoomBy(2 ** clamp(-event.deltaY / 100, -0.5, 0.5), pointOf(event));
  }, { passive: false });
  map.onpointerdown = (event) => { grip = pointOf(event); };
  map.onpointermove = (event) => {
    if (event.buttons !== 1) grip = null;
    if (!grip || zoom === 1) return;
    const point = pointOf(event);
    moveTo(box.x + grip.x - point.x, box.y + grip.y - point.y);
  };
  map.parentNode.classList.toggle("full", width > 1000);
}

// Returns a function that shows a snapshot. On a large map the queues would hide the links, so there
// they start switched off.
function drawQueues() {
  const layer = add(byId("links"), "g"), size = Math.min(1, Math.max(0.15, 7 / Math.sqrt(links.length)));
  const toggle = byId("show-queues");
  toggle.checked = links.length <= 100;
  return (snapshot) => {
    const waiting = toggle.checked ? [...snapshot.queues.entries()].filter(([, queue]) => queue > 0) : [];
    for (const [number] of waiting.filter(([number]) => !links[number].queueAt)) {
      const path = byId(`link-${number}`);
      links[number].queueAt = path.getPointAtLength(0.27 * path.getTotalLength());
    }
    layer.replaceChildren();
    for (const [number, queue] of waiting) {
      const { name, queueAt } = links[number];
      const r = size * (2 + 11 * Math.sqrt(queue / Math.max(25, report.max_queue)));
      const circle = add(layer, "circle", { class: "queue", r, cx: queueAt.x, cy: queueAt.y });
      add(circle, "title", {}, `${count(queue)} waiting for ${name}`);
    }
  };
}

// Likewise.
function drawHistory(key) {
  const svg = byId(key), most = Math.max(1, largest(snapshots, (snapshot) => snapshot[key]));
  const xOf = (snapshot) => 1 + 358 * snapshot.time / Math.max(1, end);
  add(svg, "path", { d: "M1 16V94H359" });
  add(svg, "polyline", { points: snapshots.map((s) => `${xOf(s)},${94 - 78 * s[key] / most}`).join(" ") });
  add(svg, "text", { x: 0, y: 11 }, count(most));
  add(svg, "text", { x: 0, y: 108 }, "0");
  add(svg, "text", { x: 360, y: 108, "text-anchor": "end" }, `${count(end)} ticks`);
  const cursor = add(svg, "path", { "stroke-dasharray": "3 3" });
  return (snapshot) => cursor.setAttribute("d", `M${xOf(snapshot)} 16V94`);
}

function describeEnd() {
  if (report.deadlock) {
    const cycle = report.deadlock_cycle.split(";").map((number) => links[number].name);
    return `A deadlock from tick ${count(report.deadlock_tick)}, on the links ${cycle.join(", ")}`;
  }
  const { makespan, lower_bound: bound } = report;
  const verdict = bound === null ? "" : report.optimal ? ", which is optimal"
    : `, ${percent(makespan / bound - 1)} above the lower bound`;
  return `${count(report.packets)} packets arrive in ${count(makespan)} ticks${verdict}` +
    `${verdict && report.max_hops ? ` for paths of at most ${report.max_hops} links` : ""}`;
}

function writeFigures() {
  byId("verdict").textContent = `${describeEnd()}. ` +
    `Routing: ${report.routing}. Algorithm: ${report.algorithm}${report.pace ? ", paced" : ""}` +
    `${report.improved ? `, improved from ${count(report.unimproved_makespan)} ticks` : ""}.`;

  const labels = {
    guarantee: "guarantee", makespan: "makespan", lower_bound: "lower bound",
    congestion: "paths’ congestion", dilation: "paths’ dilation",
  };
  for (const [key, label] of Object.entries(labels).filter(([key]) => report[key] !== null)) {
    const row = addRow(byId("bounds"), label, count(report[key]), "");
    row.className = key;
    add(row.lastChild, "div").style.width = percent(report[key] / Math.max(fullLoad, report.guarantee, report.lower_bound, report.dilation));
  }
  for (const link of [...links].sort((a, b) => b.load - a.load).slice(0, 5))
    addRow(byId("busiest"), link.name, count(link.packets), percent(link.load), count(link.maxQueue));
  for (const number of report.bottleneck ? report.bottleneck.split(";").slice(0, 5) : []) {
    const link = links[number];
    addRow(byId("bottleneck"), link.name, percent(link.price), percent(link.load), count(link.maxQueue));
  }
  byId("any-bottleneck").hidden = !report.bottleneck;
  byId("estimates").hidden = report.exact_statistics;
  for (const [key, value] of Object.entries(report))
    if (value !== null) addRow(byId("report"), key, String(value));
}

const views = [drawQueues(), drawHistory("delivered"), drawHistory("queued")];
const slider = byId("time");
allowZoom(byId("map"), byId("view"));
writeFigures();
slider.max = snapshots.length - 1;
slider.value = Math.floor(slider.max / 2);
slider.oninput = () => {
  const snapshot = snapshots[slider.value];
  for (const show of views) show(snapshot);
  byId("moment").textContent = `Tick ${count(snapshot.time)}: ${count(snapshot.delivered)} delivered, ` +
    `${count(snapshot.queued)} queued on their way.`;
};
byId("show-queues").onchange = slider.oninput;
slider.oninput();
