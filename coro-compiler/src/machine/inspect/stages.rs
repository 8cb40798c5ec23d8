//! The output of each pass as plain text. `x·2` is variable 2, `B2` a block, `P2` a point of a
//! block, and `L2` a level.

use super::caption::{Captions, Line};
use super::diagram;
use super::text::Printer;
use crate::machine::graph::{Access, Action, BlockId, Event, Graph, PointId, Projection};
use crate::machine::holds::{Held, Part, Plan};
use crate::machine::regions::{Layout, Member, Root};
use crate::machine::resolve::Resolved;
use crate::machine::simplify::Outline;
use crate::machine::syntax;
use crate::machine::variables::{Origin, VariableId};
use petgraph::visit::{Dfs, Walker};
use quote::ToTokens;
use syn::Stmt;

fn printer(graph: &Graph) -> Printer<'_> {
    Printer {
        numbers: true,
        ..diagram::printer(graph)
    }
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<String>>().join(", ")
}

/// An indented line, or nothing if there are no `items`.
fn entry(label: &str, items: impl IntoIterator<Item = String>) -> String {
    match list(items) {
        items if items.is_empty() => items,
        items => format!("    {label} {items}\n"),
    }
}

pub(super) fn resolved(resolved: &Resolved) -> String {
    let printer: Printer<'_> = Printer {
        variables: &resolved.variables,
        captions: &Captions::default(),
        elides: false,
        numbers: true,
    };
    let mut text: String = String::new();
    for id in resolved.variables.ids() {
        let variable = &resolved.variables[id];
        let notes = [
            (variable.mutable, ", mutable"),
            (variable.origin == Origin::Outer, ", outer"),
            (variable.shadowed, ", shadowed"),
        ];
        let notes: String = notes.iter().filter(|it| it.0).map(|it| it.1).collect();
        text += &format!("{}: {:?}{notes}\n", printer.name(id), variable.shape);
    }
    let body: Stmt = Stmt::Expr(syntax::block_expr(resolved.body.clone()), None);
    text + &printer.line(&Line::Code(body)) + "\n"
}

fn event(graph: &Graph, event: &Event) -> String {
    let verb: &str = match event.action {
        Action::Declare => "declare",
        Action::Bind => "bind",
        Action::Assign => "assign",
        Action::Use(Access::Read) => "read",
        Action::Use(Access::Update | Access::Refill) => "write",
        Action::Use(Access::Borrow | Access::BorrowMut) => "borrow",
        Action::Use(Access::Take(_)) => "take",
        Action::Use(_) => "use",
    };
    let path = event.path.iter().map(|step| match step {
        Projection::Field(member) => format!(".{}", member.to_token_stream()),
        Projection::Deref => ".*".to_owned(),
        Projection::Index => "[]".to_owned(),
    });
    format!(
        "{verb} {}{}",
        printer(graph).name(event.variable),
        path.collect::<String>()
    )
}

fn block(graph: &Graph, id: BlockId) -> String {
    let printer: Printer<'_> = printer(graph);
    let (lines, targets) = diagram::contents(graph, &graph[id]);
    let mut text: String = format!("B{}:\n", id.0);
    for line in &lines {
        text.extend(printer.line(line).lines().map(|it| format!("    {it}\n")));
    }
    let inner = diagram::inner_jumps(graph, id)
        .into_iter()
        .map(|(to, why)| format!("B{} ({why})", to.0));
    let last = targets.into_iter().map(|(to, exit)| match exit {
        Some(exit) => format!("B{} ({})", to.0, printer.exit(&exit)),
        None => format!("B{}", to.0),
    });
    text + &entry("->", inner.chain(last))
}

pub(super) fn graph(graph: &Graph) -> String {
    let mut points: Vec<PointId> = Dfs::new(&graph.flow, graph.blocks[0].entry)
        .iter(&graph.flow)
        .collect();
    points.sort();
    let mut text: String = String::new();
    for id in graph.in_order(&|it| points.binary_search(&graph[it].entry).is_ok()) {
        text += &block(graph, id);
        for point in points.iter().filter(|it| graph.flow[**it].block == id) {
            let mut next: Vec<PointId> = graph.flow.neighbors(*point).collect();
            next.sort();
            text += &format!(
                "    // P{} [{}] -> [{}]\n",
                point.index(),
                list(graph.flow[*point].events.iter().map(|it| event(graph, it))),
                list(next.iter().map(|it| format!("P{}", it.index()))),
            );
        }
    }
    text
}

pub(super) fn outline(outline: &Outline) -> String {
    let blocks: Vec<BlockId> = outline.graph.in_order(&|it| outline.reachable[it.0]);
    blocks
        .into_iter()
        .map(|id| block(&outline.graph, id))
        .collect()
}

fn root(layout: &Layout, id: BlockId) -> String {
    let role: String = match layout.roots[id.0] {
        Some(Root::Start) => "start".to_owned(),
        Some(Root::Resume(index)) => format!("after yield {}", index + 1),
        Some(Root::Head(level)) => format!("head of L{}", level.0),
        Some(Root::Leave(level)) => format!("way out of L{}", level.0),
        _ => "join".to_owned(),
    };
    format!("B{} ({role})", id.0)
}

pub(super) fn layout(layout: &Layout) -> String {
    let mut text: String = String::new();
    for (index, level) in layout.levels.iter().enumerate() {
        text += &format!("L{index}:\n");
        for member in &level.members {
            text += &match *member {
                Member::Level(inner) => format!("    L{}\n", inner.0),
                Member::Region(id) => {
                    let blocks = layout
                        .graph
                        .in_order(&|it| layout.regions[it.0] == Some(id));
                    entry(
                        &format!("{}:", root(layout, id)),
                        blocks.iter().map(|it| format!("B{}", it.0)),
                    )
                }
            };
        }
    }
    text
}

pub(super) fn plan(plan: &Plan) -> String {
    let (layout, graph) = (&plan.layout, &plan.layout.graph);
    let name = |id: &VariableId| printer(graph).name(*id);
    let held = |held: &Held| match &held.part {
        Part::Whole => name(&held.variable),
        Part::Field(field) => format!("{}.{}", name(&held.variable), field.to_token_stream()),
        Part::Slot => format!("the slot of {}", name(&held.variable)),
    };
    let mut text: String = String::new();
    for (index, in_place) in plan.in_place.iter().enumerate().skip(1) {
        text += &format!(
            "L{index}:\n{}",
            entry("keeps in place", in_place.iter().map(held))
        );
    }
    for id in graph.in_order(&|it| layout.regions[it.0] == Some(it)) {
        text += &format!("{}:\n", root(layout, id));
        text += &entry("is handed", plan.carried[id.0].iter().map(held));
        text += &entry("releases", plan.released[id.0].iter().map(name));
    }
    for (point, variables) in plan.stashes.iter() {
        text += &format!(
            "P{}:\n{}",
            point.index(),
            entry("fills the slot of", variables.iter().map(name))
        );
    }
    text
}
