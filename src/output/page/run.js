// Draws a run from the JSON in its page. Users' text goes in only as textContent.
"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const report = data.report;
const nodes = data.nodes.map(([name, x, y, isSwitch]) => ({ name, x, y, isSwitch }));
const links = data.links.map(([from, to, packets, work, maxQueue, price, failed], number) => ({
  number, from: nodes[from], to: nodes[to], ends: `${from} ${to}`,
  packets, maxQueue, price, failed, load: work / Math.max(1, report.makespan),
}));
const snapshots = data.snapshots
  .filter(([time]) => time < report.makespan)
  .concat([[report.makespan, report.packets, links.map(() => 0)]])
  .map(([time, delivered, queues]) => (
    { time, delivered, queues, queued: queues.reduce((a, b) => a + b, 0) }));

const largest = (items, value) => items.reduce((most, item) => Math.max(most, value(item)), -Infinity);
const count = (number) => number.toLocaleString("en-US");
const percent = (share) => `${Number((100 * share).toPrecision(3))}%`;
const nameOf = (link) => `${link.from.name} → ${link.to.name}`;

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

function fitNodes(map) {
  const [width, height, margin] = [640, 540, 55];
  const left = -largest(nodes, (node) => -node.x), top = largest(nodes, (node) => node.y);
  const across = largest(nodes, (node) => node.x - left), down = largest(nodes, (node) => top - node.y);
  const scale = 1 / (Math.max(across / width, down / height) || 1);
  for (const node of nodes) {
    node.x = margin + (width - across * scale) / 2 + (node.x - left) * scale;
    node.y = margin + (top - node.y) * scale;
  }
  map.setAttribute("viewBox", `0 0 ${width + 2 * margin} ${down * scale + 2 * margin}`);
}

// A link bends to its right, so that its opposite and any parallel links show beside it.
function bendLinks(size) {
  const parallels = new Map();
  for (const link of links) {
    const { from, to } = link, dx = to.x - from.x, dy = to.y - from.y;
    const rank = (parallels.get(link.ends) || 0) + 1;
    const bend = rank * (0.05 + 4 * size / (Math.hypot(dx, dy) || 1));
    const x = (from.x + to.x) / 2 - dy * bend, y = (from.y + to.y) / 2 + dx * bend;
    parallels.set(link.ends, rank);
    link.d = `M${from.x} ${from.y}Q${x} ${y} ${to.x} ${to.y}`;
    link.queueAt = { cx: 0.49 * from.x + 0.42 * x + 0.09 * to.x, cy: 0.49 * from.y + 0.42 * y + 0.09 * to.y };
  }
}

function colourOf(load) {
  const stops = [[201, 214, 226], [66, 146, 198], [8, 32, 79]];
  const half = load < 0.5 ? 0 : 1, share = 2 * load - half;
  return `rgb(${stops[half].map((from, i) => Math.round(from + share * (stops[half + 1][i] - from)))})`;
}

function drawLinks(map, size) {
  const dearest = largest(links, (link) => link.price);
  const tight = links.filter((link) => link.price > dearest / 100);
  for (const link of tight) add(map, "path", { class: "tight", d: link.d, "stroke-width": 8 * size });
  for (const link of [...links].sort((a, b) => a.load - b.load)) {
    const path = add(map, "path", {
      class: link.failed ? "failed" : "link", d: link.d,
      stroke: colourOf(link.load), "stroke-width": size * (1.5 + 2 * link.load),
    });
    add(path, "title", {}, `link ${link.number}: ${nameOf(link)}\n` + (link.failed ? "failed"
      : `${count(link.packets)} packets, load ${percent(link.load)}, max queue ${count(link.maxQueue)}`));
  }
  byId("any-tight").hidden = tight.length === 0;
  byId("any-failed").hidden = !links.some((link) => link.failed);
}

// Returns a function that shows a snapshot.
function drawMap(map) {
  const size = Math.min(1, Math.max(0.15, 13 / Math.sqrt(links.length)));
  fitNodes(map);
  bendLinks(size);
  drawLinks(map, size);
  const queues = add(map, "g");
  for (const node of nodes) {
    const circle = add(map, "circle", {
      class: node.isSwitch ? "node switch" : "node", cx: node.x, cy: node.y, r: 6 * size, "stroke-width": size,
    });
    add(circle, "title", {}, node.name);
  }
  for (const node of nodes.length <= 64 ? nodes : [])
    add(map, "text", { x: node.x, y: node.y - 12 }, node.name.replace(/^(.{20}).{2,}$/su, "$1…"));

  return (snapshot) => {
    queues.replaceChildren();
    snapshot.queues.forEach((queue, number) => {
      if (queue === 0) return;
      const r = size * (2 + 14 * Math.sqrt(queue / Math.max(25, report.max_queue)));
      const circle = add(queues, "circle", { class: "queue", r, "stroke-width": size, ...links[number].queueAt });
      add(circle, "title", {}, `${count(queue)} waiting for ${nameOf(links[number])}`);
    });
  };
}

// Likewise.
function drawHistory(key) {
  const svg = byId(key), most = Math.max(1, largest(snapshots, (snapshot) => snapshot[key]));
  const xOf = (snapshot) => 1 + 358 * snapshot.time / Math.max(1, report.makespan);
  add(svg, "path", { d: "M1 16V94H359" });
  add(svg, "polyline", { points: snapshots.map((s) => `${xOf(s)},${94 - 78 * s[key] / most}`).join(" ") });
  add(svg, "text", { x: 0, y: 11 }, count(most));
  add(svg, "text", { x: 0, y: 108 }, "0");
  add(svg, "text", { x: 360, y: 108, "text-anchor": "end" }, `${count(report.makespan)} ticks`);
  const cursor = add(svg, "path", { "stroke-dasharray": "3 3" });
  return (snapshot) => cursor.setAttribute("d", `M${xOf(snapshot)} 16V94`);
}

function writeFigures() {
  const { makespan, lower_bound: bound } = report;
  const verdict = bound === null ? "" : report.optimal ? ", which is optimal"
    : `, ${percent(makespan / bound - 1)} above the lower bound`;
  byId("verdict").textContent = `${count(report.packets)} packets arrive in ${count(makespan)} ticks${verdict}` +
    `${verdict && report.max_hops ? ` for paths of at most ${report.max_hops} links` : ""}. ` +
    `Routing: ${report.routing}. Algorithm: ${report.algorithm}${report.pace ? ", paced" : ""}` +
    `${report.improved ? `, improved from ${count(report.unimproved_makespan)} ticks` : ""}.`;

  const labels = {
    guarantee: "guarantee", makespan: "makespan", lower_bound: "lower bound",
    congestion: "paths’ congestion", dilation: "paths’ dilation",
  };
  for (const [key, label] of Object.entries(labels).filter(([key]) => report[key] !== null)) {
    const row = addRow(byId("bounds"), label, count(report[key]), "");
    row.className = key;
    add(row.lastChild, "div").style.width = percent(report[key] / Math.max(1, makespan, report.guarantee));
  }
  for (const link of [...links].sort((a, b) => b.load - a.load).slice(0, 5))
    addRow(byId("busiest"), nameOf(link), count(link.packets), percent(link.load), count(link.maxQueue));
  byId("estimates").hidden = report.exact_statistics;
  for (const [key, value] of Object.entries(report))
    if (value !== null) addRow(byId("report"), key, String(value));
}

const views = [drawMap(byId("map")), drawHistory("delivered"), drawHistory("queued")];
const slider = byId("time");
writeFigures();
slider.max = snapshots.length - 1;
slider.value = Math.floor(slider.max / 2);
slider.oninput = () => {
  const snapshot = snapshots[slider.value];
  for (const show of views) show(snapshot);
  byId("moment").textContent = `Tick ${count(snapshot.time)}: ${count(snapshot.delivered)} delivered, ` +
    `${count(snapshot.queued)} queued on their way.`;
};
slider.oninput();
