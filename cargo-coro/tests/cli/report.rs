use crate::{checkout, directory_with, run, run_in, stdout_of};
use std::ffi::OsString;
use std::process::Command;

#[test]
fn is_self_contained_and_keeps_source_as_text() {
    let page: String = run(&["report", "markup.rs"]);
    assert_eq!(page.matches("<script").count(), 1);
    assert_eq!(page.matches("</svg>").count(), 2);
    assert!(!page.contains(" src=") && !page.contains("<link") && !page.contains("url("));
    assert!(page.contains("// &lt;/pre&gt;&lt;script&gt;"));
}

#[test]
fn marks_a_yield_of_every_kind_in_every_pane() {
    let page: String = run(&["report", "shapes.rs"]);
    let sections: Vec<&str> = page.split("<section").skip(1).collect();
    assert_eq!(sections.len(), 9);
    for section in sections {
        let panes: &str = section.split("<div class=\"details\"").next().unwrap();
        let views = panes.split("<div class=\"view").skip(1);
        assert_eq!(
            views.filter(|it| it.contains("data-yield=\"1\"")).count(),
            4,
            "{section}"
        );
    }
}

/// Clicks as a reader would, and leaves in the page what was then painted in the highlight's colour.
const READER: &str = r#"<script>
const section = document.querySelectorAll("section")[1];
const isLit = (element) => {
  const style = getComputedStyle(element.querySelector("rect") ?? element);
  return element.getClientRects().length > 0 && [style.fill, style.backgroundColor].includes("rgb(255, 216, 102)");
};
const isInView = (element) => {
  const [inner, outer] = [element, element.closest(".view")].map((it) => it.getBoundingClientRect());
  return inner.top >= outer.top && inner.bottom <= outer.bottom;
};
const lit = (pane) => {
  const all = [...document.querySelectorAll(`.${pane} [data-yield]`)].filter(isLit);
  // The compiler's own names begin with `__`, and a variant's fields are such names.
  const text = (it) => (it.querySelector("text") ?? it).textContent.replace(/^(Yield\d).*|__\w+/, "$1").trim();
  const texts = new Set(all.map(text).filter((it) => /^yield/i.test(it)));
  return all.some(isInView) ? [...texts].join("+") : all.length;
};
const clicks = ["button[data-yield='2']", ".source mark", ".after g[data-yield='2']", "input", ".expansion mark[data-yield='1']", "button"];
const log = clicks.map((selector) => {
  const target = section.querySelector(selector);
  target.scrollIntoView({ block: "center" });
  target.dispatchEvent(new MouseEvent("click", { bubbles: true }));
  return ["source", "graph", "expansion"].map(lit).join(" | ");
});
document.body.textContent = ["", document.title, ...log, ""].join("\n");
</script>"#;

/// The lines that a script at the end of `page` leaves in its body.
fn browse(page: &str) -> Vec<String> {
    let directory = directory_with(&[("report.html", page.as_bytes())]);
    let chromium: OsString = std::env::var_os("CHROMIUM").unwrap_or_else(|| "chromium".into());
    let dom: String = stdout_of(
        Command::new(chromium)
            .args([
                "--headless",
                "--no-sandbox",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
            ])
            .args([
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
            ])
            .args(["--window-size=1600,700", "--dump-dom"])
            .arg(format!(
                "--user-data-dir={}",
                directory.path().join("profile").display()
            ))
            .arg(directory.path().join("report.html")),
    );
    let (_, body) = dom.split_once("<body>\n").unwrap();
    let lines = body.lines().take_while(|it| !it.contains("</body>"));
    lines
        .filter(|it| !it.is_empty())
        .map(str::to_owned)
        .collect()
}

#[test]
#[ignore = "needs Chromium: `chromium` on PATH, or the variable CHROMIUM"]
fn selecting_a_yield_highlights_it_in_all_three_panes() {
    let page: String = run(&["report", "markup.rs", "fates.rs"]) + READER;
    let seen = browse(&page);
    let first: &str = "yield_!(key + count) | yield key + count | Yield1";
    let second: &str = "yield_from!(other()) | yield | Yield2";
    assert_eq!(
        seen,
        [
            "Coroutines in markup.rs, fates.rs",
            second,
            first,
            second,
            second,
            first,
            "0 | 0 | 0"
        ]
    );
}

/// Zooms and pans as a reader would, and leaves in the page what came of each step.
const EXPLORER: &str = r#"<script>
const box = (it) => it.getBoundingClientRect();
const shown = (section) => [...section.querySelectorAll("svg")].find((it) => it.getClientRects().length);
const isInside = (it) => {
  const [inner, outer] = [box(it), box(it.closest(".view"))];
  return inner.top >= outer.top && inner.bottom <= outer.bottom && inner.left >= outer.left && inner.right <= outer.right;
};
const isWhole = (section) => [...shown(section).querySelectorAll(".node, .edge, .label")].every(isInside);
const log = [];
for (const section of document.querySelectorAll("section")) {
  const [svg, node] = [shown(section), section.querySelector(".after .yield rect")];
  const press = (selector) => section.querySelector(selector).click();
  const point = (type, x, y) => node.dispatchEvent(new PointerEvent(type, { bubbles: true, clientX: x, clientY: y }));
  const first = box(node);
  const facts = { whole: isWhole(section), readable: svg.getScreenCTM().a > 0.45 };
  for (let i = 0; i < 5; i++) press("[data-zoom=in]");
  const zoomed = box(node);
  facts.zooms = zoomed.width > 3 * first.width && !isWhole(section);
  point("pointerdown", 500, 300), point("pointermove", 470, 280), point("pointerup", 470, 280), point("click", 470, 280);
  facts.pans = Math.round(zoomed.left - box(node).left) === 30 && Math.round(zoomed.top - box(node).top) === 20;
  facts.unselected = !section.querySelector(".selected");
  press("button[data-yield='3']");
  facts.follows = isInside(section.querySelector(".after .selected"));
  press("[data-zoom=fit]");
  facts.fits = isWhole(section);
  const wheel = (ctrlKey) => svg.dispatchEvent(new WheelEvent("wheel", { deltaY: -100, ctrlKey, cancelable: true }));
  facts.wheel = wheel(false) && isWhole(section) && !wheel(true) && box(node).width > first.width * 1.2;
  press("input");
  facts.before = shown(section) !== svg && isWhole(section);
  log.push(Object.keys(facts).filter((it) => facts[it]).join(" "));
}
document.body.textContent = ["", ...log, ""].join("\n");
</script>"#;

#[test]
#[ignore = "needs Chromium: `chromium` on PATH, or the variable CHROMIUM"]
fn a_graph_opens_whole_and_zooms_and_pans() {
    let walker = "tests/machine/programs/directory_walk.rs";
    let page = run_in(
        checkout(),
        &["report", "--no-check", "examples/lexer.rs", walker],
    ) + EXPLORER;
    assert_eq!(
        browse(&page),
        ["whole readable zooms pans unselected follows fits wheel before"; 2]
    );
}
