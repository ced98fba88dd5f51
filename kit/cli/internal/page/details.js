// The panes beside the graph: one configuration, and the path that leads to it.

/**
 * Makes an HTML element. Strings among the children become text, never markup.
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
function html(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/**
 * Cuts a process into the entries of its stack: at each " : " that is not in a
 * quoted atom and lies no deeper in brackets than the others.
 * @param {string} text
 */
function stackEntries(text) {
  let depth = 0;
  const cuts = [];
  for (const match of text.matchAll(/'(?:[^'\\]|\\.)*'|[([{⟨]|[)\]}⟩]| : /g)) {
    if (match[0] === " : ") cuts.push({ at: match.index + 1, depth });
    else if (match[0][0] !== "'") depth += "([{⟨".includes(match[0]) ? 1 : -1;
  }
  const least = cuts.reduce((d, cut) => Math.min(d, cut.depth), Infinity);
  const starts = [0, ...cuts.filter((cut) => cut.depth === least).map((cut) => cut.at)];
  return starts.map((start, i) => text.slice(start, starts[i + 1]));
}

/** @param {Data} data @param {Edge} edge @param {string} number @param {boolean} current @param {() => void} onClick */
function stepItem(data, edge, number, current, onClick) {
  const button = html("button", "step", html("kbd", "", number), html("b", "", data.rules[edge.rule].name),
    html("code", "", data.texts[edge.label] || "(silent)"), html("small", "", `→ ${edge.to}`));
  button.setAttribute("aria-current", String(current));
  button.addEventListener("click", onClick);
  return html("li", "", button);
}

/** @param {Data} data @param {Configuration} node */
function verdict(data, node) {
  const kind = kindOf(node);
  const [title, lines] =
    kind === "frontier" ? ["Frontier", "It has steps, but they lie beyond the limits of this page."]
    : kind === "done" ? ["Done", "Nothing can move, and the initial process has finished."]
    : node.end === "deadlock" ? ["Deadlock", node.waiting.map((i) => data.texts[i]).join("\n")]
    : ["Error", node.end.replace("error: ", "")];
  return html("div", `verdict ${kind}`, html("b", "", title), html(kind === "stuck" ? "pre" : "div", "", lines));
}

/**
 * What differs from the configuration before is marked.
 * @param {Data} data
 * @param {Configuration} node
 * @param {Configuration} before
 * @param {number} chosen the index of an edge
 * @param {(edge: Edge) => void} take
 */
function describe(data, node, before, chosen, take) {
  const parts = [];
  if (node.edges.length) {
    const rule = data.rules[node.edges[chosen].rule];
    parts.push(html("h3", "", "Rules that apply"),
      html("ol", "", ...node.edges.map((edge, i) => stepItem(data, edge, String(i + 1), i === chosen, () => take(edge)))),
      html("pre", "rule", `${rule.name} (${rule.section})\n${rule.text}`));
  } else {
    parts.push(verdict(data, node));
  }
  parts.push(html("h3", "", node.processes.length ? "Processes" : "No process is left"),
    html("ul", "", ...node.processes.map((p) => html("li", before.processes.includes(p) ? "process" : "process changed",
      ...stackEntries(data.texts[p]).map((entry) => html("code", "", entry))))));
  if (node.cells.length) {
    parts.push(html("h3", "", "Bindings and store"), html("table", "", ...node.cells.map(([cell, value]) =>
      html("tr", before.cells.some((old) => old[0] === cell && old[1] === value) ? "" : "changed",
        html("th", "", html("code", "", data.texts[cell])), html("td", "", html("code", "", data.texts[value]))))));
  }
  return parts;
}

/** @param {Data} data @param {Edge[]} path */
function pathDiagram(data, path) {
  const events = path.filter((edge) => edge.event >= 0).map((edge) => data.events[edge.event]);
  return drawSequence(events, data.nodes[path.at(-1)?.to ?? 0].end.split("\n")[0]);
}

/** Downloads a diagram, with its style sheet. @param {SVGElement} diagram @param {string} name */
function saveDiagram(diagram, name) {
  const rules = [...document.styleSheets[0].cssRules].map((rule) => rule.cssText).filter((text) => /^(:root|\.sequence)/.test(text));
  diagram.prepend(svg("style", {}, rules.join("\n")), svg("rect", { class: "paper", width: "100%", height: "100%" }));
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(diagram)], { type: "image/svg+xml" }));
  link.download = name;
  link.click();
}
