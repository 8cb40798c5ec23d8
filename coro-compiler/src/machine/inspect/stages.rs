//! Prints the result of each pass, for those who work on the compiler.

use super::branches::arm_label;
use super::text::Text;
use crate::machine::cfg::{self, BlockId, Graph, Terminator};
use crate::machine::desugar::{Core, Statement};
use crate::machine::hir::uses::{Action, Event};
use crate::machine::hir::{Local, Stmt, Variables};
use crate::machine::loops::Root;
use crate::machine::ownership::{Held, Ownership, Part};
use crate::machine::regions::{Member, Regions};
use crate::machine::resolve::Resolved;
use crate::syntax::dotted;
use quote::quote;

fn numbered(variables: &Variables) -> Text<'_> {
    Text {
        numbers: true,
        ..Text::plain(variables)
    }
}

fn indented(text: &str) -> String {
    text.lines().map(|it| format!("    {it}\n")).collect()
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<String>>().join(", ")
}

fn local(text: Text<'_>, local: &Local) -> String {
    text.statement(&Stmt::Let(local.clone().into()))
}

pub(in crate::machine) fn resolved(resolved: &Resolved) -> String {
    let (variables, text) = (&resolved.variables, numbered(&resolved.variables));
    let table = variables.ids().map(|id| {
        let mutable = if variables[id].is_mutable {
            ", mutable"
        } else {
            ""
        };
        format!("{}: {:?}{mutable}\n", text.name(id), variables[id].shape)
    });
    table.collect::<String>() + &text.statement(&Stmt::Expr(resolved.body.clone(), None)) + "\n"
}

pub(in crate::machine) fn core(core: &Core) -> String {
    statements(Text::plain(&core.tables.variables), &core.statements)
}

fn statements(text: Text<'_>, list: &[Statement]) -> String {
    let braced = |head: String, body: &[Statement]| {
        format!("{head} {{\n{}}}", indented(&statements(text, body)))
    };
    let line = |statement: &Statement| match statement {
        Statement::Code(code) => text.statement(code),
        Statement::Let(it) | Statement::Item(it) => local(text, it),
        Statement::Dead(code) => format!("// never runs: {}", text.statement(code)),
        Statement::Macro(_) => "macro_rules! { .. }".to_owned(),
        Statement::Yield(item, _) => text.operation("yield", item) + ";",
        Statement::Block { label, body, .. } => braced(format!("'l{}:", label.0), body),
        Statement::Loop { body, .. } => braced("loop".to_owned(), body),
        Statement::If {
            condition,
            then,
            otherwise,
        } => braced(
            braced(text.head(quote!(if), condition), then) + " else",
            otherwise,
        ),
        Statement::Match { scrutinee, arms } => {
            let arms = arms
                .iter()
                .map(|(head, body)| indented(&braced(arm_label(text, head) + " =>", body)));
            format!(
                "{} {{\n{}}}",
                text.head(quote!(match), scrutinee),
                arms.collect::<String>()
            )
        }
        Statement::LetElse {
            local: it,
            otherwise,
        } => braced(local(text, it).replace(';', " else"), otherwise),
        Statement::Break(label) => format!("break 'l{};", label.0),
        Statement::Continue(label) => format!("continue 'l{};", label.0),
        Statement::Return(Some(value)) => text.operation("return", value) + ";",
        Statement::Return(None) => "return;".to_owned(),
    };
    list.iter().map(|it| line(it) + "\n").collect()
}

/// With `has_points`, also what each point does to variables.
pub(super) fn graph(graph: &Graph, has_points: bool) -> String {
    let (text, mut output) = (numbered(&graph.tables.variables), String::new());
    for block in graph.in_order() {
        let mut lines =
            Vec::from_iter(graph[block].statements.iter().filter_map(
                |statement| match statement {
                    cfg::Statement::Code(code) => Some(text.statement(code)),
                    cfg::Statement::Let(it) => Some(local(text, it)),
                    _ => None,
                },
            ));
        lines.extend(match &graph[block].terminator {
            Terminator::If { condition, .. } => Some(text.head(quote!(if), condition)),
            Terminator::Match { scrutinee, .. } => Some(text.head(quote!(match), scrutinee)),
            Terminator::LetElse { local: it, .. } => Some(local(text, it)),
            Terminator::Yield(item, _) => Some(text.operation("yield", item)),
            Terminator::Return(value) => Some(
                value
                    .as_ref()
                    .map_or("return".to_owned(), |it| text.operation("return", it)),
            ),
            _ => None,
        });
        let targets = list(graph.successors(block).map(|it| format!("B{}", it.0)));
        lines.extend((!targets.is_empty()).then(|| format!("-> {targets}")));
        for point in graph
            .flow
            .point_ids()
            .filter(|it| has_points && graph.flow[*it].block == block)
        {
            let events = list(graph.flow[point].events.iter().map(|it| event(text, it)));
            let next = list(
                crate::sorted::by_key(graph.flow.successors(point), |it| **it)
                    .iter()
                    .map(|it| format!("P{}", it.index())),
            );
            lines.push(format!("// P{} [{events}] -> [{next}]", point.index()));
        }
        output += &format!("B{}:\n{}", block.0, indented(&lines.join("\n")));
    }
    output
}

fn event(text: Text<'_>, event: &Event) -> String {
    let verb = match event.action {
        Action::Declare => "declare",
        Action::Bind => "bind",
        Action::Assign => "assign",
        Action::Read | Action::Inspect { .. } => "read",
        Action::Update | Action::Refill => "write",
        Action::Borrow { .. } => "borrow",
        Action::Call(_) | Action::Match(_) | Action::Mention => "use",
        Action::Move(_) => "take",
    };
    format!(
        "{verb} {}{}",
        text.name(event.variable),
        dotted(&event.fields())
    )
}

fn root(regions: &Regions, block: BlockId) -> String {
    let role = match regions.roots[block.0] {
        Some(Root::Start) => "start".to_owned(),
        Some(Root::Resume(index)) => format!("after yield {}", index + 1),
        Some(Root::Head(level)) => format!("head of L{}", level.0),
        Some(Root::Leave(level)) => format!("way out of L{}", level.0),
        Some(Root::Join) | None => "join".to_owned(),
    };
    format!("B{} ({role}):", block.0)
}

pub(super) fn regions(regions: &Regions) -> String {
    let line = |member: &Member| match *member {
        Member::Level(inner) => format!("L{}\n", inner.0),
        Member::Region(own) => {
            let blocks = regions
                .graph
                .in_order()
                .into_iter()
                .filter(|it| regions.block_roots[it.0] == Some(own));
            format!(
                "{} {}\n",
                root(regions, own),
                list(blocks.map(|it| format!("B{}", it.0)))
            )
        }
    };
    let levels = regions.members.iter().enumerate();
    levels
        .map(|(index, members)| {
            format!(
                "L{index}:\n{}",
                indented(&members.iter().map(line).collect::<String>())
            )
        })
        .collect()
}

pub(super) fn ownership(ownership: &Ownership) -> String {
    let (regions, text) = (
        &ownership.regions,
        numbered(&ownership.regions.graph.tables.variables),
    );
    let mut output = String::new();
    for &block in &regions.root_blocks {
        let line = |Held { variable, part }: &Held| {
            let how = match part {
                Part::Whole if ownership.is_in_place(*variable, block) => ", in place",
                Part::Whole => "",
                Part::Remains(_) => ", or what is left of it",
                Part::Slot => ", in a slot",
            };
            format!("    holds {}{how}\n", text.name(*variable))
        };
        output += &format!(
            "{}\n{}",
            root(regions, block),
            ownership.holdings.held[block.0]
                .iter()
                .map(line)
                .collect::<String>()
        );
    }
    output
        + &ownership
            .holdings
            .hazards
            .iter()
            .map(|it| format!("hazard: {}\n", it.refusal.problem))
            .collect::<String>()
}
