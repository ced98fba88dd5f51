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
 * Writes a process with each continuation of its stacks on a line. The stacks'
 * ends, Δ and Ξ, stay on the line before.
 * @param {string} text
 */
function stackLines(text) {
  let depth = 0;
  const starts = [0];
  for (const match of text.matchAll(/'(?:[^'\\]|\\.)*'|[([{]|[)\]}]| : (?![ΔΞ])/g)) {
    if (match[0] === " : " && depth === 0) starts.push(match.index + 1);
    else if (match[0].length === 1) depth += "([{".includes(match[0]) ? 1 : -1;
  }
  return starts.map((start, i) => html("code", i && !text.startsWith(": ⟨", start) ? "beneath" : "", text.slice(start, starts[i + 1])));
}

/** The processes of a node that a step changes. @param {Data} data @param {Configuration} node @param {Edge} edge */
const movers = (data, node, edge) => node.processes.filter(([text]) => !data.nodes[edge.to].processes.some(([other]) => other === text));

/**
 * @param {Data} data
 * @param {Configuration} from
 * @param {Edge} edge
 * @param {string} number
 * @param {boolean} current
 * @param {() => void} onClick
 */
function stepItem(data, from, edge, number, current, onClick) {
  const who = from.processes.length > 1 ? movers(data, from, edge).map(([, name]) => data.texts[name]).join(", ") : "";
  const button = html("button", "step", html("kbd", "", number), html("b", "", data.rules[edge.rule].name),
    html("code", "", data.texts[edge.label] || "(silent)"), html("small", "", `${who} → ${edge.to}`));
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
    : node.end === "failure" ? ["Failure", node.waiting.map((i) => data.texts[i]).join("\n")]
    : node.end === "diverge" ? ["A step that never ends", node.waiting.map((i) => data.texts[i]).join("\n")]
    : ["Error", node.end.replace("error: ", "")];
  return html("div", `verdict ${kind}`, html("b", "", title), html(kind === "stuck" ? "pre" : "div", "", lines));
}

/**
 * Marks the processes that the chosen step moves, and the cells that the last step set.
 * @param {Data} data
 * @param {Configuration} node
 * @param {Configuration} before
 * @param {number} chosen the index of an edge
 * @param {(edge: Edge) => void} take
 */
function describe(data, node, before, chosen, take) {
  const parts = [], step = node.edges.at(chosen), moving = step ? movers(data, node, step) : [];
  if (node.edges.length) {
    parts.push(html("h3", "", "Rules that apply"),
      html("ol", "", ...node.edges.map((edge, i) => stepItem(data, node, edge, String(i + 1), i === chosen, () => take(edge)))));
  } else {
    parts.push(verdict(data, node));
  }
  parts.push(html("h3", "", node.processes.length ? "Processes" : "No process is left"),
    html("ul", "", ...node.processes.map((p) => html("li", moving.includes(p) ? "process moving" : "process", ...stackLines(data.texts[p[0]])))));
  if (node.cells.length) {
    parts.push(html("h3", "", "Bindings and store"), html("table", "", ...node.cells.map(([cell, value]) =>
      html("tr", before.cells.some((old) => old[0] === cell && old[1] === value) ? "" : "changed",
        html("th", "", html("code", "", data.texts[cell])), html("td", "", html("code", "", data.texts[value]))))));
  }
  if (step) {
    const rule = data.rules[step.rule];
    parts.push(html("h3", "", `The rule ${rule.name} (${rule.section})`), html("pre", "rule", rule.text));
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
