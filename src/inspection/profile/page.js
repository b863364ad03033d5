// Draws a profile. The program's strings reach the page only as text nodes, never as markup.

/** @typedef {{ name: string, kind: string, path?: string, line?: number, isMethod?: boolean }} Callee */
/** @typedef {{ callee: Callee, line: number }} Call */
/** @typedef {{ calls: Call[], weights: number[] }} Stack The calls are from the outermost. */
/** @typedef {{ name: string, measure: number, format: (weight: number) => string, thread?: Callee }} View */

const TABLE_ROWS = 15;

/** @type {(id: string) => any} */
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

/** @type {(tag: string, properties: object, ...children: (Node | string)[]) => HTMLElement} */
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** @type {(number: number) => string} */
const count = (number) => Math.round(number).toLocaleString("en-US");
/** @type {(seconds: number) => string} */
const duration = (seconds) => (seconds < 1 ? `${count(seconds * 1000)} ms` : `${seconds.toFixed(2)} s`);

/** @type {(bytes: number) => string} */
function size(bytes) {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return `${(bytes / 1024 ** power).toFixed(power ? 1 : 0)} ${["B", "KB", "MB", "GB"][power]}`;
}

/** @type {(call: Call, line?: number) => string} */
const placeOf = (call, line = call.line) => (call.callee.path === undefined ? "" : `${call.callee.path}:${line}`);

/** @type {() => Stack[]} The root is node 0, and is not listed. */
function readStacks() {
  /** @type {Call[]} */
  const calls = data.nodes.map(([, callee, line]) => ({ callee: data.functions[callee], line }));
  return data.nodes.flatMap(([, , , weights], index) => {
    if (!weights.some(Boolean)) return [];
    const stack = [];
    for (let node = index + 1; node > 0; node = data.nodes[node - 1][0]) stack.push(calls[node - 1]);
    return [{ calls: stack.reverse(), weights }];
  });
}

const stacks = readStacks();
/** @type {(stack: Stack) => string} */
const kindOf = (stack) => stack.calls.at(-1).callee.kind;
/** @type {(measure: number, counts?: (stack: Stack) => boolean) => number} */
const total = (measure, counts = () => true) => stacks.filter(counts).reduce((sum, stack) => sum + stack.weights[measure], 0);
/** @type {(stack: Stack) => boolean} */
const isRunning = (stack) => kindOf(stack) !== "idle";

/** @type {() => View[]} */
function listViews() {
  if (!data.isTime) {
    const names = ["Allocated bytes", "Allocated objects", "Retained bytes", "Retained objects"];
    return names.map((name, measure) => ({ name, measure, format: measure % 2 ? count : size }));
  }
  const threads = [...new Set(stacks.map((stack) => stack.calls[0].callee))];
  const views = threads.map((thread) => ({ name: thread.name, measure: 0, format: duration, thread }));
  return views.length === 1 ? views : [{ name: "All threads", measure: 0, format: duration }, ...views];
}

/** @type {() => [string, string][]} */
function summary() {
  if (!data.isTime) {
    return views.map(({ name, measure, format }) => [name, format(total(measure))]);
  }
  const running = total(0, isRunning);
  return [
    ["Elapsed", duration(data.seconds)],
    ["Running", duration(running)],
    ["Of that, collecting", duration(total(0, (stack) => kindOf(stack) === "collector"))],
    [views.length > 1 ? "Waiting, in all threads" : "Waiting", duration(total(0) - running)],
  ];
}

/** @typedef {{ calls: Call[], weight: number }} Shown */

/** @type {(view: View) => Shown[]} Threads are merged, since those of a pool do the same work. */
function chooseStacks(view) {
  const isInView = (stack) => (!view.thread || stack.calls[0].callee === view.thread) && stack.weights[view.measure] > 0;
  const chosen = stacks.filter((stack) => isInView(stack) && (byId("waiting").checked || isRunning(stack)));
  return chosen.map((stack) => ({ calls: stack.calls.slice(data.isTime ? 1 : 0), weight: stack.weights[view.measure] }));
}

/** @type {(shown: Shown[], name: string) => FlameNode} */
function buildTree(shown, name) {
  const [byLine, isInverted] = [byId("lines").checked, byId("inverted").checked];
  const newNode = (facts) => ({ ...facts, weight: 0, children: [], known: new Map() });
  const root = newNode({ name });
  for (const { calls, weight } of shown) {
    let node = root;
    root.weight += weight;
    for (const call of isInverted ? calls.toReversed() : calls) {
      const { callee } = call;
      const detail = placeOf(call, byLine ? call.line : callee.line);
      const key = `${callee.name} ${detail}`;
      if (!node.known.has(key)) {
        const suffix = byLine && detail ? ` :${call.line}` : "";
        const shortName = callee.name.replace(/(?:[A-Z]\w*::)+/, "") + suffix;
        node.known.set(key, newNode({ name: callee.name + suffix, shortName, detail, kind: callee.kind }));
        node.children.push(node.known.get(key));
      }
      node = node.known.get(key);
      node.weight += weight;
    }
  }
  return root;
}

/** @type {(shown: Shown) => string[][]} What it ended in, at the innermost line of Ruby. */
function ownRows({ calls }) {
  const [leaf, caller] = [calls.at(-1)?.callee, calls.at(-2)?.callee];
  const lines = calls.map((call) => placeOf(call)).filter(Boolean);
  const line = lines.findLast((place) => !place.startsWith("<internal:")) ?? lines.at(-1) ?? "";
  // Where a thread was when something else took the processor is of no interest.
  if (leaf?.name.startsWith("(waiting for")) return [[leaf.name, "", ""]];
  const isInCaller = caller && ["class", "idle"].includes(leaf.kind);
  return leaf ? [[leaf.name, isInCaller ? `in ${caller.name}` : "", line]] : [];
}

/** @type {(shown: Shown) => string[][]} */
function wholeRows({ calls }) {
  const methods = calls.filter(({ callee }) => callee.isMethod);
  return [...new Map(methods.map((call) => [call.callee, [call.callee.name, "", placeOf(call, call.callee.line)]])).values()];
}

/** @type {(id: string, shown: Shown[], rowsOf: (shown: Shown) => string[][], view: View) => void} */
function drawTable(id, shown, rowsOf, view) {
  const rows = new Map();
  for (const stack of shown) {
    for (const texts of rowsOf(stack)) {
      const key = texts.join("\n");
      rows.set(key, { texts, weight: stack.weight + (rows.get(key)?.weight ?? 0) });
    }
  }
  const whole = shown.reduce((sum, stack) => sum + stack.weight, 0);
  const largest = [...rows.values()].sort((one, other) => other.weight - one.weight).slice(0, TABLE_ROWS);
  byId(id).replaceChildren(...largest.map(({ texts: [name, caller, place], weight }) => {
    const share = element("td", { className: "share" }, view.format(weight));
    share.style.setProperty("--share", `${(100 * weight) / whole}%`);
    const nameButton = element("button", { onclick: () => find(name) }, `${name} ${caller}`.trim());
    const placeButton = element("button", { onclick: () => find(place, id === "own"), hidden: !place }, place);
    return element("tr", {}, share, element("td", {}, nameButton, placeButton));
  }));
}

/** @type {(text: string, byLine?: boolean) => void} */
function find(text, byLine = false) {
  if (byId("lines").checked !== byLine) byId("lines").click();
  graph.search(text);
  byId("choices").scrollIntoView({ block: "nearest" });
}

function draw() {
  const view = views[byId("view").selectedIndex];
  const shown = chooseStacks(view);
  graph.show(buildTree(shown, view.name), view.format);
  drawTable("own", shown, ownRows, view);
  drawTable("whole", shown, wholeRows, view);
}

const views = listViews();
const graph = new FlameGraph(byId("graph"));
const method = data.isSampled ? "Estimated from samples." : "Every allocation is counted.";
const timeNote = stacks.length ? "Estimated from samples. Ruby code is in warm colours, core methods in blue." : "It was too short for a sample.";
document.title = byId("title").textContent = `${data.heading} of ${data.title}`;
byId("note").textContent = data.isTime ? timeNote : `${method} What is retained survived a full collection at the end.`;
byId("summary").append(...summary().map(([term, figure]) => element("div", {}, element("dt", {}, term), element("dd", {}, figure))));
byId("view").append(...views.map((view) => element("option", {}, view.name)));
byId("view").hidden = views.length === 1;
byId("waiting-choice").hidden = !data.isTime;
// Idle threads would dwarf those that work, so waiting is shown at first only if the whole process did much of it.
const busy = total(0, (stack) => stack.calls.at(-1).callee.name !== "(waiting)");
byId("waiting").checked = busy < data.seconds * (views.length === 1 ? 0.95 : 0.5);
byId("choices").onchange = draw;
draw();
