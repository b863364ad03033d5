// Draws page.html from the report's data.
"use strict";
// The program's strings reach the page only as text nodes, never as markup.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const ROWS_AT_FIRST = 8;

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const count = (number) => number.toLocaleString("en-US");
const counted = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
const rounded = (number) => (number < 100 ? Number(number.toPrecision(3)) : Math.round(number));
const duration = (seconds) => (seconds < 1 ? `${rounded(seconds * 1000)} ms` : `${rounded(seconds)} s`);

function size(bytes) {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return `${rounded(bytes / 1024 ** power)} ${["B", "KB", "MB", "GB"][power]}`;
}

const textCell = (text) => element("td", {}, element("code", {}, text));
const numberCell = (text) => element("td", { className: "number" }, text);

const signed = (number, write) => `${number < 0 ? "\u2212" : "+"}${write(Math.abs(number))}`;

// A number, over a bar as long as `part` of `whole`.
function barCell(text, part, whole = data.bytes) {
  const cell = element("td", { className: "number share" }, text);
  cell.style.setProperty("--share", `${(100 * Math.max(part, 0)) / whole}%`);
  return cell;
}

function table(headings, rows) {
  const isNumber = (index) => rows[0]?.cells[index].classList.contains("number");
  const heads = headings.map((heading, index) => element("th", { className: isNumber(index) ? "number" : "" }, heading));
  const parts = [element("thead", {}, element("tr", {}, ...heads)), element("tbody", {}, ...rows)];
  return element("div", { className: "scroll" }, element("table", {}, ...parts));
}

function drawTable(id, headings, entries, cellsOf) {
  const rows = entries.map((entry, index) => element("tr", { hidden: index >= ROWS_AT_FIRST }, ...cellsOf(entry)));
  const more = element("button", { hidden: rows.length <= ROWS_AT_FIRST }, `Show ${rows.length - ROWS_AT_FIRST} more`);
  more.onclick = () => {
    rows.forEach((row) => (row.hidden = false));
    more.hidden = true;
  };
  byId(id).append(table(headings, rows), more);
}

function holderCell({ path, object, site, contents, bytes, sharedBytes, otherPath }) {
  const about = element("div", { className: "about" }, element("b", {}, object));
  if (site) about.append(" from ", element("code", {}, site));
  if (contents.length) about.append(", holding ", element("b", {}, contents.join(" \u203a ")));
  if (sharedBytes > bytes / 4) {
    const other = otherPath ? ["by ", element("code", {}, otherPath.join(" \u203a "))] : ["elsewhere"];
    about.append("; ", element("span", { className: "warning" }, `${size(sharedBytes)} is also held `, ...other));
  }
  return element("td", {}, element("div", { className: "path" }, ...path.map((step) => element("code", {}, step))), about);
}

function drawGrowth() {
  byId("growth").hidden = false;
  byId("since").textContent = data.earlier.at(-1).label;
  if (!data.growth.length) return byId("growth").append("No holder has grown.");
  const whole = data.growth.reduce((sum, row) => sum + row.addedBytes, 0);
  drawTable("growth", ["Growth", ...data.earlier.map(({ label }) => label), "Now", "Holder"], data.growth, (row) => [
    barCell(signed(row.addedBytes, size), row.addedBytes, whole),
    ...[...row.earlierBytes, row.bytes].map((bytes) => numberCell(size(bytes))),
    holderCell(row),
  ]);
}

function drawHolders() {
  drawTable("holders", ["Size", "Share", "Holder"], data.holders, (row) =>
    [barCell(size(row.bytes), row.bytes), numberCell(`${Math.floor((100 * row.bytes) / data.bytes)}%`), holderCell(row)]);
}

function flameNode(branch) {
  const objects = branch.count === 1 ? branch.class : `${count(branch.count)} \u00d7 ${branch.class}`;
  return {
    name: branch.name && branch.name !== branch.class ? `${branch.name}: ${objects}` : objects,
    weight: branch.bytes,
    kind: branch.class.startsWith("(") ? "native" : undefined,
    children: branch.holds.map(flameNode),
  };
}

function drawGraph() {
  const heaps = data.heaps.map(({ name, bytes, holds }) => ({ name, weight: bytes, children: holds.map(flameNode) }));
  const children = heaps.length === 1 ? heaps[0].children : heaps;
  new FlameGraph(byId("graph")).show({ name: "all", weight: data.bytes, children }, size);
}

function drawClassesAndSites() {
  // With the columns for growth, each table needs the whole width.
  byId("tallies").classList.toggle("pair", !data.earlier.length && data.sites.length > 0);
  const growthHeadings = data.earlier.length ? ["Growth", "Added"] : [];
  const growthCells = (row) =>
    data.earlier.length ? [numberCell(signed(row.addedBytes, size)), numberCell(signed(row.addedCount, count))] : [];
  drawTable("classes", [...growthHeadings, "Retained", "Own size", "Count", "Class"], data.classes, (row) => [
    ...growthCells(row),
    barCell(row.retainedBytes === null ? "" : size(row.retainedBytes), row.retainedBytes ?? 0),
    numberCell(size(row.bytes)),
    numberCell(count(row.count)),
    textCell(row.class),
  ]);
  if (!data.sites.length) {
    const call = element("code", {}, "ObjectSpace.trace_object_allocations_start");
    return byId("sites").append("Nothing was traced. Call ", call, " first.");
  }
  drawTable("sites", [...growthHeadings, "Size", "Count", "Made at"], data.sites, (row) =>
    [...growthCells(row), barCell(size(row.bytes), row.bytes), numberCell(count(row.count)), textCell(`${row.site} (${row.class})`)]);
}

function drawRunning() {
  byId("running").hidden = false;
  const line = ({ name, value, bytes }) =>
    element("div", {}, element("code", {}, name), ` = ${value}${bytes === null ? "" : ` (${size(bytes)})`}`);
  drawTable("running", ["Where", "Variables"], data.running, ({ place, variables }) =>
    [textCell(place), element("td", {}, ...variables.map(line))]);
}

function drawSummary() {
  document.title = byId("title").textContent = `Heap of ${data.title}`;
  byId("occasion").textContent = `What was alive ${data.occasion}.`;
  byId("notes").append(...data.notes.map((note) => element("p", {}, note)));
  const { collector } = data;
  const last = data.earlier.at(-1);
  const figures = [["Live size", size(data.bytes)], ["Live objects", count(data.objects)]];
  if (last) figures.push([`Since ${last.label}`, signed(data.bytes - last.bytes, size)]);
  if (collector) {
    figures.push(["Minor / major collections", `${count(collector.minorCount)} / ${count(collector.majorCount)}`]);
    figures.push(["Time collecting", duration(collector.totalPause)], ["Longest pause", duration(collector.longestPause)]);
  }
  for (const [name, value] of figures) {
    byId("summary").append(element("div", {}, element("dt", {}, name), element("dd", {}, value)));
  }
}

function drawTimeline() {
  const records = data.collector.timeline;
  if (!records.length) return byId("timeline").append("There has been no collection.");
  const [left, right] = [72, 530];
  const end = records.at(-1).time;
  const x = (time) => left + ((right - left) * time) / end;
  const chart = shape("svg", { viewBox: "0 0 560 250", role: "img", "aria-label": "Heap size and pauses over time" });
  const axis = (top, bottom, greatest, label) => {
    const y = (value) => bottom - ((bottom - top) * value) / greatest;
    for (const value of [0, greatest / 2, greatest]) {
      chart.append(shape("line", { class: "grid", x1: left, x2: right, y1: y(value), y2: y(value) }));
      chart.append(shape("text", { x: left - 8, y: y(value) + 4, "text-anchor": "end" }, value ? label(value) : "0"));
    }
    return y;
  };
  const sizeY = axis(10, 140, Math.max(...records.map((record) => record.before)), size);
  const pauseY = axis(168, 224, Math.max(...records.map((record) => record.pause)), duration);
  const points = (key) => [`${left},140`, ...records.map((record) => `${x(record.time)},${sizeY(record[key])}`)].join(" ");
  chart.append(shape("polygon", { class: "before", points: `${points("before")} ${right},140` }));
  chart.append(shape("polyline", { class: "after", points: points("after") }));
  for (const { number, time, major, cause, pause, before, after } of records) {
    const kind = major ? "major" : "minor";
    const height = Math.max(1, 224 - pauseY(pause));
    const tip = shape("title", {}, `#${number} ${kind} (${cause}): ${duration(pause)}, ${size(before)} to ${size(after)}`);
    chart.append(shape("rect", { class: kind, x: x(time) - 1.5, y: 224 - height, width: 3, height }, tip));
  }
  for (const part of [0, 0.25, 0.5, 0.75, 1]) {
    chart.append(shape("text", { x: x(end * part), y: 243, "text-anchor": "middle" }, part ? duration(end * part) : "0"));
  }
  byId("timeline").append(chart);
}

// A canvas stays quick with the tens of thousands of pages of a large heap.
function drawPool({ slotBytes, slotsPerPage, pages }) {
  const live = pages.reduce((sum, objects) => sum + objects, 0);
  const fullness = pages.length ? `, ${Math.round((100 * live) / (pages.length * slotsPerPage))}% full` : "";
  const facts = ` ${counted(live, "object")} in ${counted(pages.length, "page")} (${size(pages.length * data.collector.pageBytes)})${fullness}`;
  const canvas = element("canvas", {});
  byId("pools").append(element("div", { className: "pool" }, element("p", {}, element("b", {}, `${slotBytes}-byte slots`), facts), canvas));

  const most = Math.max(...data.collector.pools.map((pool) => pool.pages.length));
  const width = byId("pools").clientWidth;
  const step = Math.max(3, Math.min(16, Math.floor(Math.sqrt((width * 320) / most))));
  const columns = Math.max(1, Math.floor(width / step));
  const height = Math.ceil(pages.length / columns) * step;
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  canvas.style.cssText = `width: ${width}px; height: ${height}px; color: var(--ruby); border-color: var(--rule)`;
  const { color, borderColor } = getComputedStyle(canvas);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pages.forEach((objects, index) => {
    const [x, y, side] = [(index % columns) * step, Math.floor(index / columns) * step, step - 1];
    const filled = (side * objects) / slotsPerPage;
    pen.fillStyle = borderColor;
    pen.fillRect(x, y, side, side);
    pen.fillStyle = color;
    pen.fillRect(x, y + side - filled, side, filled);
  });
  canvas.onmousemove = ({ offsetX, offsetY }) => {
    const objects = pages[Math.floor(offsetY / step) * columns + Math.floor(offsetX / step)];
    canvas.title = objects === undefined ? "" : `${objects} of ${slotsPerPage} slots`;
  };
}

function drawPools() {
  byId("pools").replaceChildren();
  data.collector.pools.forEach(drawPool);
}

drawSummary();
if (data.earlier.length) drawGrowth();
drawHolders();
drawGraph();
drawClassesAndSites();
if (data.running.length) drawRunning();
if (data.collector) {
  drawTimeline();
  drawPools();
  addEventListener("resize", drawPools);
} else {
  byId("collector").remove();
}
