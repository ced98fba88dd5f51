// The drawing of the state graph: the part that is open, with the path on it.

const nodeRadius = 15;
const labelRoom = 24;

/** @param {Configuration} node */
function kindOf(node) {
  if (node.end) return node.end === "done" ? "done" : "stuck";
  return node.edges.length ? "inner" : "frontier";
}

/**
 * Kinds differ in shape as well as in colour.
 * @param {string} kind
 * @param {string} name
 * @param {boolean} folded whether the page has steps from it that are not drawn
 */
function drawNode(kind, name, folded) {
  const g = svg("g", { class: `node ${kind}` });
  if (kind === "stuck") g.append(svg("path", { class: "shape", d: "M-7 -16h14l9 9v14l-9 9h-14l-9 -9v-14z" }));
  else g.append(svg("circle", { class: "shape", r: nodeRadius }));
  if (kind === "done") g.append(svg("circle", { class: "shape", r: nodeRadius - 3 }));
  g.append(svg("text", name.length > 3 ? { class: "long", y: 3 } : { y: 4 }, name));
  if (folded) g.append(svg("text", { class: "sign", y: nodeRadius + 13 }, "+"));
  return g;
}

class GraphView {
  /** The nodes whose steps are drawn. @type {Set<number>} */
  open = new Set();
  scale = 1;
  /** @type {ReturnType<typeof layOut>} */
  layout = { places: new Map(), width: 0, height: 0 };
  /** @type {{from: number, to: number, width: number, edge: Edge, text: string, points: Point[]}[]} */
  links = [];
  stale = true;

  /** @param {HTMLElement} frame @param {Data} data @param {number[]} depths @param {(id: number) => void} onClick */
  constructor(frame, data, depths, onClick) {
    this.frame = frame;
    this.data = data;
    this.depths = depths;
    this.onClick = onClick;
    frame.addEventListener("pointermove", (e) => {
      if (e.buttons === 1 && e.pointerType === "mouse") frame.scrollBy(-e.movementX, -e.movementY);
    });
  }

  /** @param {number} id */
  unfold(id) {
    if (!this.open.has(id) && this.data.nodes[id].edges.length) this.stale = true;
    this.open.add(id);
  }

  visible() {
    const ids = new Set([0]);
    for (const id of this.open) for (const edge of this.data.nodes[id].edges) ids.add(edge.to);
    return ids;
  }

  /** Unfolds the nodes nearest the start until about count more are drawn. @param {number} count */
  grow(count) {
    const ids = this.visible(), wanted = ids.size + count;
    for (let id = 0; id < this.data.nodes.length && ids.size <= wanted; id++) {
      this.unfold(id);
      for (const edge of this.data.nodes[id].edges) ids.add(edge.to);
    }
  }

  isComplete() {
    return this.data.nodes.every((node, id) => this.open.has(id) || !node.edges.length);
  }

  arrange() {
    this.links = [...this.open].sort((a, b) => a - b).flatMap((from) => this.data.nodes[from].edges.map((edge) => {
      const label = this.data.texts[edge.label], rule = this.data.rules[edge.rule].name;
      const text = clip(label === "*" || label === "" ? `${label} ${rule}`.trim() : label, labelRoom);
      return { from, to: edge.to, edge, text, width: lengthOf(text) * 6.7, points: [] };
    }));
    this.layout = layOut([...this.visible()].sort((a, b) => a - b), (id) => this.depths[id], this.links);
    const nodes = [...this.layout.places.values()];
    for (const link of this.links) {
      const nth = this.data.nodes[link.from].edges.filter((edge) => edge.to === link.to).indexOf(link.edge);
      link.points = route(this.place(link.from), this.place(link.to), nth, nodeRadius + 2, nodes);
    }
    this.stale = false;
  }

  /** @param {Edge[]} path @param {Edge | undefined} chosen */
  draw(path, chosen) {
    if (this.stale) this.arrange();
    const { places, width, height } = this.layout;
    const here = path.at(-1)?.to ?? 0;
    const onPath = new Set(path), passed = new Set([0, ...path.map((edge) => edge.to)]);
    const edges = svg("g", {}), labels = svg("g", {}), nodes = svg("g", {});
    const clearance = new Clearance();
    for (const [id, place] of places) {
      const node = this.data.nodes[id];
      const g = drawNode(kindOf(node), String(id), node.edges.length > 0 && !this.open.has(id));
      g.classList.toggle("on-path", passed.has(id));
      g.setAttribute("transform", `translate(${place.x} ${place.y})`);
      g.dataset.id = String(id);
      if (id === here) g.append(svg("circle", { class: "halo", r: nodeRadius + 5 }));
      g.addEventListener("click", () => this.onClick(id));
      clearance.claim(place, 2 * nodeRadius, 2 * nodeRadius);
      nodes.append(g);
    }
    const drawn = this.links.map((link) => ({ ...link, rank: link.edge === chosen ? 0 : onPath.has(link.edge) ? 1 : link.from === here ? 2 : 3 }));
    // What matters most has the first pick of room for its label, and lies on top.
    for (const { edge, points, rank, text, width } of drawn.sort((a, b) => a.rank - b.rank)) {
      const emphasis = ["chosen", "on-path"][rank] ?? "";
      const [a, b, c, d] = points.map((p) => `${p.x.toFixed(1)} ${p.y.toFixed(1)}`);
      const angle = (Math.atan2(points[3].y - points[2].y, points[3].x - points[2].x) * 180) / Math.PI;
      const title = () => svg("title", {}, `${this.data.rules[edge.rule].name}: ${this.data.texts[edge.label]}`);
      edges.prepend(svg("g", { class: `edge ${emphasis}` }, title(),
        svg("path", { class: "shaft", d: `M${a}C${b} ${c} ${d}` }),
        svg("path", { class: "tip", d: "M1 0l-8 -4v8z", transform: `translate(${d}) rotate(${angle.toFixed(1)})` })));
      const along = [0.42, 0.3, 0.56, 0.68, 0.2].map((t) => pointOn(points, t));
      const aside = along.map((p) => ({ x: p.x + (points[3].x < points[0].x ? -0.45 : 0.45) * width, y: p.y }));
      const spot = along.flatMap((p, i) => [p, aside[i]]).find((p) => clearance.claim(p, width + 8, 12));
      if (!spot) continue;
      labels.append(svg("g", { class: `label ${emphasis}`, transform: `translate(${spot.x} ${spot.y})` }, title(),
        svg("rect", { x: -width / 2 - 2, y: -7, width: width + 4, height: 14, rx: 3 }), svg("text", { y: 4 }, text)));
    }
    this.frame.replaceChildren(svg("svg", { viewBox: `0 0 ${width} ${height}`, "aria-hidden": "true" }, edges, labels, nodes));
    this.zoom(this.scale);
  }

  /** @param {number} id */
  place(id) {
    return this.layout.places.get(id) ?? { x: 0, y: 0 };
  }

  /** @param {number} scale */
  zoom(scale) {
    this.scale = Math.min(Math.max(scale, 0.05), 2.5);
    this.frame.firstElementChild?.setAttribute("width", String(Math.floor(this.layout.width * this.scale)));
    this.frame.firstElementChild?.setAttribute("height", String(Math.floor(this.layout.height * this.scale)));
  }

  /** The scale at which the whole drawing is seen. */
  fitting() {
    return Math.min(1, this.frame.clientWidth / this.layout.width, this.frame.clientHeight / this.layout.height);
  }

  /** Scrolls a node well into the frame, and low in it if nothing follows the node. @param {number} id */
  reveal(id) {
    const { frame, scale } = this, { x, y } = this.place(id), level = this.data.nodes[id].edges.length ? 0.5 : 0.75;
    const dx = x * scale - frame.scrollLeft - frame.clientWidth / 2, dy = y * scale - frame.scrollTop - frame.clientHeight * level;
    frame.scrollBy(Math.abs(dx) > frame.clientWidth / 4 ? dx : 0, Math.abs(dy) > frame.clientHeight / 5 ? dy : 0);
  }
}
