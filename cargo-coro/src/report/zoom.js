// Zooms and pans each graph by changing its view box. A graph opens whole.

const MOST_SCALE = 4;
const LEAST_READABLE_SCALE = 0.7;
const BUTTON_FACTOR = 1.5;
// A press that moves less than this many pixels is a click.
const SLACK = 4;

const wholeOf = (svg) => ({ width: +svg.getAttribute("width"), height: +svg.getAttribute("height") });
const scaleOf = (svg) => svg.getScreenCTM().a;

function centreOf(element) {
  const box = element.getBoundingClientRect();
  return { x: box.left + box.width / 2, y: box.top + box.height / 2 };
}

// Shows the graph at `scale` with the point `x`, `y` in the middle, or whole if it then fits.
function show(svg, scale, x, y) {
  const [whole, pane] = [wholeOf(svg), svg.getBoundingClientRect()];
  if (!pane.width) return;
  const least = Math.min(1, pane.width / whole.width, pane.height / whole.height);
  const isZoomed = scale > least * 1.001;
  const [width, height] = [pane.width, pane.height].map((it) => it / (isZoomed ? scale : least));
  const start = (middle, size, all) =>
    size >= all || !isZoomed ? (all - size) / 2 : Math.max(0, Math.min(middle - size / 2, all - size));
  svg.setAttribute("viewBox", [start(x, width, whole.width), start(y, height, whole.height), width, height].join(" "));
  svg.classList.toggle("zoomed", isZoomed);
}

// The point of the graph that is at a point of the window.
const inGraph = (svg, { x, y }) => new DOMPoint(x, y).matrixTransform(svg.getScreenCTM().inverse());

// What is at `anchor` stays there.
function zoom(svg, factor, anchor = centreOf(svg)) {
  const scale = Math.min(scaleOf(svg) * factor, MOST_SCALE);
  const [fixed, middle] = [inGraph(svg, anchor), centreOf(svg)];
  show(svg, scale, fixed.x + (middle.x - anchor.x) / scale, fixed.y + (middle.y - anchor.y) / scale);
}

function pan(svg, right, down) {
  const middle = centreOf(svg);
  const next = inGraph(svg, { x: middle.x - right, y: middle.y - down });
  show(svg, scaleOf(svg), next.x, next.y);
}

const fit = (svg) => show(svg, 0, 0, 0);

// Brings a node into view, if the graph is zoomed in on another part.
function panTo(node) {
  const svg = node.ownerSVGElement;
  const [inner, outer] = [node, svg].map((it) => it.getBoundingClientRect());
  const isInside = inner.top >= outer.top && inner.bottom <= outer.bottom && inner.left >= outer.left && inner.right <= outer.right;
  if (isInside || !outer.width) return;
  const [from, to] = [centreOf(node), centreOf(svg)];
  pan(svg, to.x - from.x, to.y - from.y);
}

function followPointers(svg) {
  const pressed = new Map();
  let travelled = 0;
  svg.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    pressed.set(event.pointerId, { x: event.clientX, y: event.clientY });
    travelled = 0;
  });
  // The pointer is not captured, since a click would then miss the yield under it.
  addEventListener("pointermove", (event) => {
    const [before, now] = [pressed.get(event.pointerId), { x: event.clientX, y: event.clientY }];
    if (!before) return;
    pressed.set(event.pointerId, now);
    travelled += Math.hypot(now.x - before.x, now.y - before.y);
    const other = [...pressed.values()].find((it) => it !== now);
    if (!other) return pan(svg, now.x - before.x, now.y - before.y);
    const reach = (point) => Math.hypot(point.x - other.x, point.y - other.y) || 1;
    zoom(svg, reach(now) / reach(before), other);
  });
  for (const type of ["pointerup", "pointercancel"]) {
    addEventListener(type, (event) => pressed.delete(event.pointerId));
  }
  svg.addEventListener("click", (event) => {
    if (travelled > SLACK) event.stopPropagation();
    travelled = 0;
  });
}

// Asks for the height at which the whole graph fills the pane's width.
function askForHeight(svg) {
  const { width, height } = wholeOf(svg);
  const scale = Math.min(1, svg.closest(".graph").clientWidth / width);
  svg.parentElement.style.flexBasis = `${Math.ceil(height * scale)}px`;
}

// Gives the graph a row of its own, or takes that away.
function toggleWide(pane) {
  const isWide = pane.parentElement.classList.toggle("wide");
  pane.querySelector('[data-zoom="wide"]').setAttribute("aria-pressed", isWide);
  pane.querySelectorAll("svg").forEach(askForHeight);
}

for (const svg of document.querySelectorAll(".graph .after svg")) {
  const pane = svg.closest(".graph");
  if (pane.clientWidth < wholeOf(svg).width * LEAST_READABLE_SCALE) toggleWide(pane);
}

for (const svg of document.querySelectorAll(".graph svg")) {
  const view = svg.parentElement;
  // The size must not follow the view box, or each zoom would resize the pane.
  svg.style.contain = "size";
  askForHeight(svg);
  addEventListener("resize", () => askForHeight(svg));
  fit(svg);
  new ResizeObserver(() => (svg.classList.contains("zoomed") ? pan(svg, 0, 0) : fit(svg))).observe(view);
  followPointers(svg);
  svg.addEventListener("dblclick", (event) => zoom(svg, 2, { x: event.clientX, y: event.clientY }));
  // The wheel alone scrolls the page, until the reader has clicked the graph.
  svg.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey && document.activeElement !== view) return;
    event.preventDefault();
    const steps = Math.max(-1, Math.min(event.deltaMode ? event.deltaY : event.deltaY / 50, 1));
    zoom(svg, 1.25 ** -steps, { x: event.clientX, y: event.clientY });
  }, { passive: false });
  view.addEventListener("keydown", (event) => {
    const action = {
      "+": () => zoom(svg, BUTTON_FACTOR),
      "=": () => zoom(svg, BUTTON_FACTOR),
      "-": () => zoom(svg, 1 / BUTTON_FACTOR),
      0: () => fit(svg),
      ArrowLeft: () => pan(svg, 60, 0),
      ArrowRight: () => pan(svg, -60, 0),
      ArrowUp: () => pan(svg, 0, 60),
      ArrowDown: () => pan(svg, 0, -60),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}

for (const button of document.querySelectorAll("[data-zoom]")) {
  button.addEventListener("click", () => {
    const [action, pane] = [button.dataset.zoom, button.closest(".graph")];
    if (action === "wide") return toggleWide(pane);
    const svg = [...pane.querySelectorAll("svg")].find((it) => it.getClientRects().length);
    if (!svg) return;
    if (action === "fit") fit(svg);
    else zoom(svg, action === "in" ? BUTTON_FACTOR : 1 / BUTTON_FACTOR);
  });
}
