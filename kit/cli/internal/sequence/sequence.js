// Draws a sequence diagram in the page, as draw.go does for a file.

/** @typedef {{kind: string, process: string, peer: string, holds: string, text: string}} SequenceEvent */
/** @typedef {{kind: string, from: string, to: string, text: string}} Row */
/** @typedef {{object: string, from: number, to: number}} Hold */

/**
 * Makes an SVG element. Strings among the children become text, never markup.
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @param {string} text */
const lengthOf = (text) => [...text].length;

/** @param {string} text @param {number} room */
const clip = (text, room) => (lengthOf(text) > room ? [...text].slice(0, room - 1).join("") + "…" : text);

/** @param {SequenceEvent[]} events */
function arrangeSequence(events) {
  const lanes = ["main"];
  const born = new Map([["main", -1]]);
  /** @type {Map<string, number>} */ const died = new Map();
  /** @type {Row[]} */ const rows = [];
  /** @type {Hold[]} */ const holds = [];
  /** @type {Map<string, {caller: string, replied: boolean, hold?: Hold}>} */ const calls = new Map();
  /** @param {string} process */
  const objectOf = (process) => process.replace(/\.\d*$/, "");
  /** @param {string} process @param {number} row */
  const addLane = (process, row) => {
    if (born.has(process)) return;
    born.set(process, row);
    lanes.splice(lanes.map(objectOf).lastIndexOf(objectOf(process)) + 1 || lanes.length, 0, process);
  };
  for (const e of events) {
    addLane(e.process, -1);
    let to = e.peer;
    if (e.kind === "call") {
      const object = lanes.find((lane) => lane === e.holds || lane === e.holds.split("#")[0]);
      const hold = object ? { object, from: rows.length, to: -1 } : undefined;
      if (hold) holds.push(hold);
      calls.set(to, { caller: e.process, replied: false, hold });
      died.delete(to);
    } else if (e.kind === "answer" || e.kind === "no-more") {
      const call = calls.get(e.process);
      if (call) {
        to = call.caller;
        if (call.replied) rows.push({ kind: "more", from: to, to: e.process, text: "more?" });
        else if (call.hold) call.hold.to = rows.length;
        call.replied = true;
      }
      if (e.kind === "no-more") died.set(e.process, rows.length);
    }
    if (to) addLane(to, e.kind === "new" || e.kind === "call" ? rows.length : -1);
    rows.push({ kind: e.kind, from: e.process, to: to === e.process ? "" : to, text: e.text });
  }
  return { lanes, born, died, rows, holds };
}

/** @param {SequenceEvent[]} events @param {string} end */
function drawSequence(events, end) {
  const charWidth = 7, rowHeight = 28, top = 44, margin = 16, minGap = 112, maxGap = 252, screenful = 10;
  const { lanes, born, died, rows, holds } = arrangeSequence(events);
  const head = Math.max(...lanes.map((lane) => Math.floor((Math.min(lengthOf(lane), 24) * charWidth) / 2) + 10));
  let gap = Math.max(minGap, 2 * head + margin);
  for (const r of rows.filter((r) => r.to)) {
    const span = Math.abs(lanes.indexOf(r.to) - lanes.indexOf(r.from));
    gap = Math.max(gap, Math.min(maxGap, Math.floor((lengthOf(r.text) * charWidth + head + 28) / span)));
  }
  /** @param {string} lane */
  const x = (lane) => margin + head + gap * lanes.indexOf(lane);
  /** @param {number} row */
  const y = (row) => top + rowHeight * (row + 1) - 20;
  /** @param {string} name @param {number} x @param {number} y @param {number} room @param {string} s */
  const text = (name, x, y, room, s) =>
    svg("text", { class: name, x, y }, clip(s, room), ...(lengthOf(s) > room ? [svg("title", {}, s)] : []));
  let bottom = y(rows.length);
  let width = x(lanes[lanes.length - 1]) + head + margin;

  const out = svg("g", {});
  for (const lane of lanes) {
    const last = y(died.get(lane) ?? rows.length);
    out.append(svg("path", { class: "life", d: `M${x(lane)} ${y(born.get(lane) ?? -1)}V${last}` }));
    if (died.has(lane)) out.append(svg("path", { class: "stop", d: `M${x(lane) - 5} ${last + 3}l10 10m0 -10l-10 10` }));
  }
  for (const h of holds) {
    const height = (h.to < 0 ? bottom : y(h.to)) - y(h.from);
    out.append(svg("rect", { class: "held", x: x(h.object) - 5, y: y(h.from), width: 10, height, rx: 2 },
      svg("title", {}, `${h.object} is held`)));
  }
  /** @param {string} lane @param {number} y */
  const box = (lane, y) =>
    out.append(svg("rect", { class: "process", x: x(lane) - head, y: y - 11, width: 2 * head, height: 22, rx: 5 }), text("name", x(lane), y + 4, 24, lane));
  for (const lane of lanes) box(lane, y(born.get(lane) ?? -1));
  rows.forEach((r, i) => {
    const from = x(r.from);
    if (!r.to) {
      const room = Math.floor((maxGap + gap) / charWidth);
      out.append(svg("g", { class: r.kind }, svg("circle", { cx: from, cy: y(i) - 4, r: 3 }), text("right", from + 10, y(i), room, r.text)));
      width = Math.max(width, from + 10 + Math.min(room, lengthOf(r.text)) * charWidth + margin);
      return;
    }
    const sign = Math.sign(x(r.to) - from);
    const to = x(r.to) - (born.get(r.to) === i ? sign * head : 0);
    out.append(svg("g", { class: r.kind },
      svg("path", { class: "shaft", d: `M${from} ${y(i)}H${to}` }),
      svg("path", { class: "tip", d: `M${to} ${y(i)}l${-8 * sign} -4v8z` }),
      text(sign > 0 ? "right" : "left", from + 10 * sign, y(i) - 6, Math.floor((sign * (to - from) - 18) / charWidth), r.text)));
  });
  if (rows.length > screenful) {
    for (const lane of lanes) if (!died.has(lane)) box(lane, bottom + 11);
    bottom += rowHeight;
  }
  if (end) {
    width = Math.max(width, Math.min(lengthOf(end), 80) * charWidth + 4 * margin);
    out.append(svg("g", { class: `end ${end.replace(/[^a-z].*/, "")}` },
      svg("rect", { x: margin, y: bottom, width: width - 2 * margin, height: 22, rx: 5 }),
      text("name", Math.floor(width / 2), bottom + 15, 80, end)));
  }
  const height = bottom + 22 + margin;
  return svg("svg", { class: "sequence", role: "img", "aria-label": "Sequence diagram of the path", width, height, viewBox: `0 0 ${width} ${height}` }, out);
}
