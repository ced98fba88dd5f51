// Layered layout. A node's layer is its distance from the start, so no edge skips
// a layer downwards and nodes keep their layers as the graph grows. Sweeps up and
// down move each node towards the mean of its neighbours, which also orders them.

/** @typedef {{x: number, y: number}} Point */

/**
 * Puts sorted items as near their wishes as a least gap allows, by pooling
 * neighbours that would come too close.
 * @param {number[]} wishes
 * @param {number} gap
 */
function spread(wishes, gap) {
  /** @type {{sum: number, count: number}[]} */
  const pools = [];
  wishes.forEach((wish, i) => {
    const pool = { sum: wish - i * gap, count: 1 };
    for (let last = pools.at(-1); last && last.sum / last.count > pool.sum / pool.count; last = pools.at(-1)) {
      pool.sum += last.sum;
      pool.count += last.count;
      pools.pop();
    }
    pools.push(pool);
  });
  return pools.flatMap((pool) => Array.from({ length: pool.count }, () => pool.sum / pool.count)).map((x, i) => x + i * gap);
}

/**
 * @param {number[]} ids the nodes to place
 * @param {(id: number) => number} depthOf
 * @param {{from: number, to: number, width: number}[]} links with the widths of their labels
 * @returns {{places: Map<number, Point>, width: number, height: number}}
 */
function layOut(ids, depthOf, links) {
  /** @typedef {{id: number, x: number, above: Item[], below: Item[]}} Item */
  /** @type {Map<number, Item>} */ const items = new Map();
  /** @type {{items: Item[], gap: number, links: number, y: number}[]} */ const layers = [];
  for (const id of ids) {
    const item = { id, x: 0, above: [], below: [] };
    items.set(id, item);
    (layers[depthOf(id)] ??= { items: [], gap: 72, links: 0, y: 44 }).items.push(item);
  }
  for (const link of links) {
    const from = items.get(link.from), to = items.get(link.to);
    if (!from || !to || depthOf(link.to) !== depthOf(link.from) + 1) continue;
    from.below.push(to);
    to.above.push(from);
    const layer = layers[depthOf(link.to)];
    layer.gap = Math.max(layer.gap, link.width + 28);
    layer.links++;
  }
  /** @param {{items: Item[], gap: number}} layer @param {(item: Item) => Item[]} neighbours */
  const settle = (layer, neighbours) => {
    for (const item of layer.items) {
      const near = neighbours(item);
      if (near.length) item.x = near.reduce((sum, n) => sum + n.x, 0) / near.length;
    }
    layer.items.sort((a, b) => Math.round(a.x - b.x));
    spread(layer.items.map((item) => item.x), layer.gap).forEach((x, i) => (layer.items[i].x = x));
  };
  for (let sweep = 0; sweep < 8; sweep++) {
    layers.forEach((layer) => settle(layer, (item) => item.above));
    [...layers].reverse().forEach((layer) => settle(layer, (item) => item.below));
  }
  layers.forEach((layer) => settle(layer, (item) => [...item.above, ...item.above, ...item.below]));

  // A layer that many edges enter gets more room for their labels.
  layers.forEach((layer, i) => (layer.y = i ? layers[i - 1].y + Math.min(64 + 6 * layer.links, 190) : layer.y));
  const side = 100; // room for labels, and for edges that bow outwards
  let left = Infinity, right = -Infinity;
  for (const { x } of items.values()) [left, right] = [Math.min(left, x), Math.max(right, x)];
  const places = new Map(ids.map((id) => [id, { x: Math.round((items.get(id)?.x ?? 0) - left + side), y: layers[depthOf(id)].y }]));
  return { places, width: Math.round(right - left) + 2 * side, height: layers[layers.length - 1].y + 56 };
}

/**
 * The four control points of an edge. One that goes up or sideways bows round the
 * nodes in its way, and the nth of several between two nodes bows round the others.
 * @param {Point} a
 * @param {Point} b
 * @param {number} nth
 * @param {number} radius of a node
 * @param {Point[]} nodes
 */
function route(a, b, nth, radius, nodes) {
  if (b.y > a.y) return curve(a, b, Math.ceil(nth / 2) * (nth % 2 ? 48 : -48), radius);
  const between = nodes.filter((p) => p !== a && p !== b && p.y >= b.y && p.y <= a.y);
  const routes = [40, -40, 80, -80, 120, -120].map((bow) => {
    const points = curve(a, b, bow + Math.sign(bow) * 24 * nth, radius);
    const samples = Array.from({ length: 39 }, (_, i) => pointOn(points, (i + 1) / 40));
    return { points, hits: between.filter((p) => samples.some((s) => Math.abs(s.y - p.y) + Math.abs(s.x - p.x) < 2.2 * radius)).length };
  });
  return routes.reduce((best, other) => (other.hits < best.hits ? other : best)).points;
}

/** @param {Point} a @param {Point} b @param {number} bow how far to the side it swings @param {number} radius */
function curve(a, b, bow, radius) {
  const dx = b.x - a.x, dy = b.y - a.y;
  let first, second;
  if (dx === 0 && dy === 0) {
    const reach = 24 + Math.abs(bow);
    [first, second] = [{ x: a.x + reach, y: a.y - 38 }, { x: a.x + reach, y: a.y + 38 }];
  } else {
    const length = Math.hypot(dx, dy);
    /** @param {number} t */
    const along = (t) => ({ x: a.x + dx * t - (dy / length) * bow, y: a.y + dy * t + (dx / length) * bow });
    [first, second] = [along(0.25), along(0.75)];
    if (bow === 0) [first.y, second.y] = [a.y + dy * 0.4, a.y + dy * 0.6];
  }
  /** @param {Point} centre @param {Point} towards */
  const rim = (centre, towards) => {
    const scale = radius / Math.hypot(towards.x - centre.x, towards.y - centre.y);
    return { x: centre.x + (towards.x - centre.x) * scale, y: centre.y + (towards.y - centre.y) * scale };
  };
  return [rim(a, first), first, second, rim(b, second)];
}

/** @param {Point[]} points of a cubic curve @param {number} t */
function pointOn([a, b, c, d], t) {
  const u = 1 - t;
  /** @param {"x" | "y"} k */
  const at = (k) => u * u * u * a[k] + 3 * u * u * t * b[k] + 3 * u * t * t * c[k] + t * t * t * d[k];
  return { x: at("x"), y: at("y") };
}

/** Keeps labels off each other and off the nodes, on a grid of small cells. */
class Clearance {
  /** @type {Set<number>} */
  taken = new Set();

  /** Takes the room for a box if it is free. @param {Point} centre @param {number} width @param {number} height */
  claim(centre, width, height) {
    const cells = [];
    for (let x = (centre.x - width / 2) >> 2; x <= (centre.x + width / 2) >> 2; x++) {
      for (let y = (centre.y - height / 2) >> 2; y <= (centre.y + height / 2) >> 2; y++) cells.push(y * 2 ** 24 + x);
    }
    if (cells.some((cell) => this.taken.has(cell))) return false;
    for (const cell of cells) this.taken.add(cell);
    return true;
  }
}
