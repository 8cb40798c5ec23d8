"use strict";

// Scrolls one pane, and never the page, so that what was clicked stays where it is.
function reveal(view) {
  // An expansion names a yield first where it declares the state, and last in the code.
  const marked = [...view.querySelectorAll(".selected")];
  const target = view.closest(".expansion") ? marked.at(-1) : marked[0];
  if (!target) return;
  if (view.closest(".graph")) return panTo(target);
  const inner = target.getBoundingClientRect();
  const outer = view.getBoundingClientRect();
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    view.scrollTop += inner.top - outer.top - (outer.height - inner.height) / 2;
  }
  if (inner.left < outer.left || inner.right > outer.right) {
    view.scrollLeft += inner.left - outer.left - Math.max(0, outer.width - inner.width) / 2;
  }
}

function select(section, number) {
  for (const element of section.querySelectorAll("[data-yield]")) {
    const isSelected = element.dataset.yield === number;
    element.classList.toggle("selected", isSelected);
    if (element.matches("button")) element.setAttribute("aria-pressed", isSelected);
  }
}

for (const section of document.querySelectorAll("section")) {
  const views = [...section.querySelectorAll(".view")];
  section.addEventListener("click", (event) => {
    const clicked = event.target.closest("button[data-yield], mark, g[data-yield]");
    if (!clicked) return;
    select(section, clicked.classList.contains("selected") ? null : clicked.dataset.yield);
    views.filter((view) => !view.contains(clicked)).forEach(reveal);
  });
  section.addEventListener("change", () => section.querySelectorAll(".graph .view").forEach(reveal));
}
