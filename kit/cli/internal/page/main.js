// The page's state is a path from the start, and the step chosen at its end.

/** @typedef {{to: number, rule: number, label: number, event: number}} Edge */
/** @typedef {{processes: [text: number, name: number][], cells: [number, number][], waiting: number[], end: string, edges: Edge[]}} Configuration */
/**
 * @typedef {object} Data
 * @property {string} title
 * @property {string} language
 * @property {string} source
 * @property {string} summary
 * @property {string[]} texts
 * @property {{name: string, section: string, text: string}[]} rules
 * @property {SequenceEvent[]} events
 * @property {Configuration[]} nodes in breadth-first order
 */

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");
const wholeUpTo = 150, firstPart = 40, nextPart = 80;

/** The last step of a shortest way to each node. @type {{from: number, edge: Edge}[]} */
const arrivals = [];
const depths = [0];
data.nodes.forEach((node, from) => {
  for (const edge of node.edges) {
    if (depths[edge.to] !== undefined) continue;
    depths[edge.to] = depths[from] + 1;
    arrivals[edge.to] = { from, edge };
  }
});

/** @type {Edge[]} */
let path = [];
let chosen = 0;
let asList = false;
const view = new GraphView(byId("graph"), data, depths, goTo);

/** The node at the end of the path, or some steps before it. */
const here = (back = 0) => path.at(-1 - back)?.to ?? 0;
const steps = () => data.nodes[here()].edges;

/** @param {Edge[]} newPath @param {Edge} [choice] */
function follow(newPath, choice) {
  path = newPath;
  chosen = choice ? Math.max(0, steps().indexOf(choice)) : 0;
  view.unfold(0);
  for (const edge of path) view.unfold(edge.to);
  render();
  byId("path").scrollTop = byId("path").scrollHeight;
}

/** @param {Edge | undefined} edge */
function take(edge) {
  if (edge) follow([...path, edge]);
}

/** @param {number} id */
function shortestWay(id) {
  const way = [];
  for (; id !== 0; id = arrivals[id].from) way.push(arrivals[id].edge);
  return way.reverse();
}

/** @param {number} id */
function goTo(id) {
  const next = steps().find((edge) => edge.to === id), passed = path.map((edge) => edge.to).lastIndexOf(id);
  follow(next ? [...path, next] : passed >= 0 ? path.slice(0, passed + 1) : shortestWay(id));
}

/** @param {string} kind */
const nodesOf = (kind) => data.nodes.flatMap((node, id) => (kindOf(node) === kind ? [id] : []));

/** @param {string} kind */
function goToNext(kind) {
  const ids = nodesOf(kind);
  if (ids.length) follow(shortestWay(ids[(ids.indexOf(here()) + 1) % ids.length]));
}

function runOn() {
  const run = [...path], seen = new Set();
  for (let edge = steps().at(chosen); edge && !seen.has(edge); ) {
    seen.add(edge);
    run.push(edge);
    const next = data.nodes[edge.to].edges;
    edge = next.length === 1 ? next[0] : undefined;
  }
  follow(run);
}

/** @param {number} by */
function choose(by) {
  if (steps().length) chosen = (chosen + by + steps().length) % steps().length;
  render();
}

/** @param {number} scale */
function zoom(scale) {
  view.zoom(scale);
  view.reveal(here());
}

/** @param {number} n @param {string} noun */
const counted = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;

function render() {
  const focused = document.activeElement;
  view.draw(path, steps()[chosen]);
  view.reveal(here());
  byId("partial").hidden = view.isComplete() && !nodesOf("frontier").length;
  byId("more").hidden = view.isComplete();
  byId("partial-text").textContent = view.isComplete()
    ? "This is a part of the graph: it goes on beyond the frontier."
    : `Showing ${view.layout.places.size.toLocaleString("en")} of the ${counted(data.nodes.length, "configuration")} in this page. One marked + opens when chosen.`;

  byId("configuration").textContent = `Configuration ${here()}`;
  byId("details").replaceChildren(...describe(data, data.nodes[here()], data.nodes[here(1)], chosen, take));
  byId("back").toggleAttribute("disabled", !path.length);
  byId("run").toggleAttribute("disabled", !steps().length);

  byId("path-heading").textContent = `Path of ${counted(path.length, "step")}`;
  byId("path-mode").textContent = asList ? "Diagram" : "List";
  byId("path").replaceChildren(
    !path.length ? html("p", "empty", "Click a configuration, or press ↓, and the way there is drawn here as a sequence diagram.")
    : asList ? html("ol", "", ...path.map((edge, i) => stepItem(data, data.nodes[here(path.length - i)], edge, String(i + 1), false, () => follow(path.slice(0, i + 1)))))
    : pathDiagram(data, path));
  // A diagram shrinks a little to fit before it scrolls.
  const diagram = byId("path").querySelector("svg");
  if (diagram) diagram.style.cssText = `max-width: max(100%, ${diagram.width.baseVal.value * 0.75}px); height: auto`;
  if (!focused?.isConnected || focused.hasAttribute("disabled")) byId("graph").focus({ preventScroll: true });
}

function switchTheme() {
  const style = document.documentElement.style;
  const dark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = dark ? "light" : "dark";
}

/** @param {string} id */
const openDialog = (id) => /** @type {HTMLDialogElement} */ (byId(id)).showModal();

/** @type {{keys: string[], button?: string, act: () => void}[]} */
const actions = [
  { keys: ["ArrowLeft"], act: () => choose(-1) },
  { keys: ["ArrowRight"], act: () => choose(1) },
  { keys: ["ArrowDown"], act: () => take(steps()[chosen]) },
  { keys: ["ArrowUp"], button: "back", act: () => follow(path.slice(0, -1), path.at(-1)) },
  { keys: ["Home"], act: () => follow([]) },
  { keys: ["r"], button: "run", act: runOn },
  { keys: ["d"], button: "to-stuck", act: () => goToNext("stuck") },
  { keys: ["e"], button: "to-done", act: () => goToNext("done") },
  { keys: ["m"], button: "more", act: () => (view.grow(nextPart), render()) },
  { keys: ["+", "="], button: "zoom-in", act: () => zoom(view.scale * 1.25) },
  { keys: ["-"], button: "zoom-out", act: () => zoom(view.scale / 1.25) },
  { keys: ["f"], button: "fit", act: () => zoom(view.scale === view.fitting() ? 1 : view.fitting()) },
  { keys: ["l"], button: "switch-path", act: () => ((asList = !asList), render()) },
  { keys: ["p"], button: "show-source", act: () => openDialog("source") },
  { keys: ["?"], button: "show-keys", act: () => openDialog("keys") },
  { keys: ["t"], button: "theme", act: switchTheme },
  { keys: [], button: "save", act: () => saveDiagram(pathDiagram(data, path), "path.svg") },
  ...[..."123456789"].map((key, i) => ({ keys: [key], act: () => take(steps()[i]) })),
];

for (const { button, act } of actions) if (button) byId(button).addEventListener("click", act);
document.addEventListener("keydown", (e) => {
  // In a pane that has the focus, the arrows scroll as they do anywhere else.
  const scrolls = e.key.length > 1 && (e.target === byId("details") || e.target === byId("path"));
  if (scrolls || e.ctrlKey || e.metaKey || e.altKey || document.querySelector("dialog[open]")) return;
  const action = actions.find(({ keys }) => keys.includes(e.key.length > 1 ? e.key : e.key.toLowerCase()));
  if (!action) return;
  e.preventDefault();
  action.act();
});

byId("language").textContent = data.language;
byId("summary").textContent = data.summary;
byId("source-text").textContent = data.source;
byId("to-stuck").toggleAttribute("disabled", !nodesOf("stuck").length);
byId("to-done").toggleAttribute("disabled", !nodesOf("done").length);
for (const [kind, meaning] of [["done", "done"], ["stuck", "deadlock or error"], ["frontier", "frontier"], ["inner on-path", "on the path"]]) {
  byId("legend").append(html("span", "", svg("svg", { width: 18, height: 18, viewBox: "-18 -18 36 36" }, drawNode(kind, "", false)), meaning));
}
view.grow(data.nodes.length <= wholeUpTo ? wholeUpTo : firstPart);
follow([]);
zoom(Math.max(0.8, Math.min(1, byId("graph").clientWidth / view.layout.width)));
