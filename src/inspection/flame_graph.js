// A flame graph that can be zoomed and searched. It loads nothing, and names reach the page only as text nodes.
//
// Put flame_graph.css in a page's <style> and this file in its <script>, and then:
//
//   const graph = new FlameGraph(document.getElementById("graph"));
//   graph.show({ name: "all", weight: 9, children: [{ name: "parse", weight: 6 }] }, (weight) => `${weight} ms`);
//
// The root is on top. `show` may be called again with another tree, and the search is kept.

/**
 * @typedef {object} FlameNode
 * @property {string} name
 * @property {string} [shortName] Shown in a box that is too narrow for the name.
 * @property {number} weight Its own weight and its children's.
 * @property {FlameNode[]} [children]
 * @property {string} [detail] Shown after the name when it is pointed at, and searched too.
 * @property {"native" | "collector" | "idle"} [kind] Gives it a colour apart from the usual warm ones.
 */

/**
 * A node, and where it is in the whole graph.
 * @typedef {object} FlameBox
 * @property {FlameNode} node
 * @property {FlameBox | null} parent
 * @property {number} depth
 * @property {number} start The weight to its left.
 */

class FlameGraph {
  /** A narrower box is left out until a zoom widens it. */
  static NARROWEST_SHARE = 0.001;
  /** How many rows are drawn under the box that is zoomed to, and how many above it. */
  static ROWS_BELOW = 80;
  static ROWS_ABOVE = 12;
  /** About how wide a character of a name is. */
  static CHARACTER_PIXELS = 7;

  /** @type {FlameBox} */
  #root = { node: { name: "", weight: 0 }, parent: null, depth: 0, start: 0 };
  /** @type {FlameBox} */
  #zoomed = this.#root;
  /** @type {(weight: number) => string} */
  #format = String;
  /** The graph's width when it was last drawn. */
  #pixels = 0;
  /** @type {Map<EventTarget | null, FlameBox>} */
  #drawn = new Map();
  /** @type {Set<FlameNode>} The nodes that match the search. */
  #matches = new Set();
  /** @type {Set<FlameNode>} The nodes that have a match under them. */
  #aboveMatches = new Set();

  #search = FlameGraph.#element("input", "flame-search");
  #found = FlameGraph.#element("output", "flame-found");
  #reset = FlameGraph.#element("button", "flame-reset", "Reset zoom");
  #boxes = FlameGraph.#element("div", "flame-boxes");
  #caption = FlameGraph.#element("div", "flame-caption");

  /** @param {HTMLElement} container */
  constructor(container) {
    Object.assign(this.#search, { type: "search", placeholder: "Search", ariaLabel: "Search the flame graph" });
    const tools = FlameGraph.#element("div", "flame-tools", this.#search, this.#found, this.#reset);
    container.classList.add("flame");
    container.append(tools, this.#caption, this.#boxes);

    this.#search.oninput = () => this.search(this.#search.value);
    this.#reset.onclick = () => this.#zoomTo(this.#root);
    this.#boxes.onclick = ({ target }) => this.#zoomTo(this.#drawn.get(target) ?? this.#zoomed);
    this.#boxes.onmouseleave = () => this.#describe(this.#zoomed);
    for (const type of ["mouseover", "focusin"]) {
      this.#boxes.addEventListener(type, ({ target }) => this.#describe(this.#drawn.get(target) ?? this.#zoomed));
    }
    this.#boxes.onkeydown = ({ key }) => {
      if (key === "Escape") this.#zoomTo(this.#root);
    };
  }

  /**
   * @param {FlameNode} root
   * @param {(weight: number) => string} [format] Writes a weight with its unit.
   */
  show(root, format = String) {
    this.#format = format;
    this.#root = this.#zoomed = { node: root, parent: null, depth: 0, start: 0 };
    this.search(this.#search.value);
  }

  /**
   * Marks the nodes whose name or detail contains `text`, in any case, and says what they weigh together.
   * @param {string} text
   */
  search(text) {
    this.#search.value = text;
    this.#matches.clear();
    this.#aboveMatches.clear();
    const weight = text ? this.#findMatches(text.toLowerCase()) : 0;
    const result = this.#matches.size ? `${this.#amount(weight)} in matches` : "No match";
    this.#found.textContent = text ? result : "";
    this.#draw();
  }

  /**
   * A match under another adds no weight. Like `#draw`, this doesn't recurse, since a tree may be very deep.
   * @param {string} text
   * @returns {number}
   */
  #findMatches(text) {
    let weight = 0;
    const waiting = [{ box: this.#root, isUnderMatch: false }];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const { box, isUnderMatch } = next;
      const isMatch = `${box.node.name} ${box.node.detail ?? ""}`.toLowerCase().includes(text);
      if (isMatch) {
        this.#matches.add(box.node);
        if (!isUnderMatch) weight += box.node.weight;
        for (let above = box.parent; above && !this.#aboveMatches.has(above.node); above = above.parent) {
          this.#aboveMatches.add(above.node);
        }
      }
      for (const child of FlameGraph.#childrenOf(box)) waiting.push({ box: child, isUnderMatch: isUnderMatch || isMatch });
    }
    return weight;
  }

  /** @param {FlameBox} box */
  #zoomTo(box) {
    const hadFocus = this.#boxes.contains(document.activeElement);
    this.#zoomed = box;
    const button = this.#draw();
    if (hadFocus) button.focus();
  }

  /** @returns {HTMLElement} The button of the box that is zoomed to. */
  #draw() {
    const zoomed = this.#zoomed;
    const whole = zoomed.node.weight || 1;
    const topDepth = Math.max(0, zoomed.depth - FlameGraph.ROWS_ABOVE);
    this.#pixels = this.#boxes.clientWidth;
    this.#drawn.clear();
    this.#boxes.replaceChildren();

    for (let above = zoomed.parent; above && above.depth >= topDepth; above = above.parent) {
      const button = this.#addButton(above, above.depth - topDepth, 0, 1);
      button.classList.add("flame-above");
      this.#boxes.prepend(button);
    }

    const zoomedButton = this.#addButton(zoomed, zoomed.depth - topDepth, 0, 1);
    const waiting = FlameGraph.#childrenOf(zoomed).reverse();
    const lastDepth = zoomed.depth + FlameGraph.ROWS_BELOW;
    let deepest = zoomed.depth;
    for (let box = waiting.pop(); box; box = waiting.pop()) {
      const share = box.node.weight / whole;
      if (share < FlameGraph.NARROWEST_SHARE) continue;
      const button = this.#addButton(box, box.depth - topDepth, (box.start - zoomed.start) / whole, share);
      deepest = Math.max(deepest, box.depth);
      if (box.depth < lastDepth) {
        for (const child of FlameGraph.#childrenOf(box).reverse()) waiting.push(child);
      } else if (box.node.children?.length) {
        button.append(" \u2026 click for deeper rows");
      }
    }

    this.#boxes.style.setProperty("--rows", String(deepest - topDepth + 1));
    this.#boxes.classList.toggle("flame-searching", this.#search.value !== "");
    this.#reset.disabled = zoomed.depth === 0;
    this.#describe(zoomed);
    return zoomedButton;
  }

  /**
   * @param {FlameBox} box
   * @param {number} row
   * @param {number} left As a share of the graph's width, like `width`.
   * @param {number} width
   * @returns {HTMLElement}
   */
  #addButton(box, row, left, width) {
    const { node } = box;
    const fits = node.name.length * FlameGraph.CHARACTER_PIXELS < width * this.#pixels;
    const button = FlameGraph.#element("button", "flame-box", fits ? node.name : (node.shortName ?? node.name));
    button.dataset.kind = node.kind ?? "";
    button.classList.toggle("flame-match", this.#matches.has(node));
    button.classList.toggle("flame-above-match", this.#aboveMatches.has(node));
    button.style.cssText = `left: ${100 * left}%; width: ${100 * width}%; --row: ${row}; --tint: ${FlameGraph.#tint(node.name)}`;
    this.#drawn.set(button, box);
    this.#boxes.append(button);
    return button;
  }

  /** @param {FlameBox} box */
  #describe({ node }) {
    const name = FlameGraph.#element("span", "flame-name", node.name);
    const detail = FlameGraph.#element("span", "flame-detail", node.detail ?? "");
    this.#caption.replaceChildren(FlameGraph.#element("b", "", this.#amount(node.weight)), name, detail);
  }

  /**
   * @param {number} weight
   * @returns {string}
   */
  #amount(weight) {
    return `${this.#format(weight)} (${((100 * weight) / (this.#root.node.weight || 1)).toFixed(1)}%)`;
  }

  /**
   * @param {FlameBox} parent
   * @returns {FlameBox[]} The heaviest first.
   */
  static #childrenOf(parent) {
    const nodes = [...(parent.node.children ?? [])].sort((one, other) => other.weight - one.weight);
    let end = parent.start;
    return nodes.map((node) => {
      const start = end;
      end += node.weight;
      return { node, parent, depth: parent.depth + 1, start };
    });
  }

  /**
   * @param {string} name
   * @returns {number} From 0 to 1, and the same wherever the name is.
   */
  static #tint(name) {
    let hash = 0;
    for (let index = 0; index < name.length; index++) hash = (hash * 31 + name.charCodeAt(index)) % 1009;
    return hash / 1009;
  }

  /**
   * @template {keyof HTMLElementTagNameMap} Tag
   * @param {Tag} tag
   * @param {string} className
   * @param {...(Node | string)} children
   * @returns {HTMLElementTagNameMap[Tag]}
   */
  static #element(tag, className, ...children) {
    const element = document.createElement(tag);
    element.className = className;
    element.append(...children);
    return element;
  }
}
