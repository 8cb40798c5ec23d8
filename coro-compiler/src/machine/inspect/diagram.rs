//! Draws the graph's blocks. As in the paper, each yield is a node of its own.

use super::branches::Pen;
use super::sketch::Sketch;
use super::text::Text;
use super::written::{Written, is_filler};
use crate::inspect::{Diagram, Yield};
use crate::machine::cfg::{BlockId, Graph, START, Statement, Terminator};
use crate::machine::hir::{Expr, Kind, LoopHead, Stmt, build};
use petgraph::stable_graph::NodeIndex;
use quote::quote;

const RESUME: &str = "resume";

/// A body whose control flow the compiler does not follow.
pub(crate) fn as_written(yields: &[Yield]) -> Diagram {
    let mut sketch = Sketch::default();
    let start = sketch.add("start", None, true, 0);
    let body = sketch.add("// the body, as written", None, true, 0);
    sketch.link(start, body, "");
    for (index, call) in yields.iter().enumerate() {
        let node = sketch.add(&call.code, Some(index), true, 0);
        sketch.link(body, node, "");
        sketch.link(node, body, RESUME);
    }
    sketch.finish()
}

/// With `is_detailed`, every block is shown, and so are the branches of yield-free code.
pub(super) fn draw(graph: &Graph, written: &Written, is_detailed: bool) -> Diagram {
    let mut sketch = Sketch::default();
    let start = sketch.add("start", None, true, 0);
    let entry = |block: BlockId| {
        let stands_alone = is_detailed
            && block != START
            && graph[block].statements.is_empty()
            && matches!(graph[block].terminator, Terminator::Goto(_));
        sketch.add("", None, stands_alone, graph[block].position)
    };
    let entries: Vec<NodeIndex> = graph.block_ids().map(entry).collect();
    sketch.link(start, entries[START.0], "");
    let text = Text {
        elides: is_detailed,
        written: Some(written),
        ..Text::plain(&graph.tables.variables)
    };
    for block in graph.in_order() {
        let mut pen = Pen::new(&mut sketch, graph, written, &entries, text, block);
        let mut statements = graph[block].statements.iter();
        while let Some(statement) = statements.next() {
            match statement {
                // What is left of a block after its last yield needs no braces.
                Statement::Code(Stmt::Expr(rest, _)) if statements.len() == 0 => {
                    pen.unbraced(rest, None)
                }
                Statement::Code(code) => pen.statement(code),
                Statement::Let(local) => pen.statement(&Stmt::Let(local.clone().into())),
                _ => {}
            }
        }
        terminator(&mut pen, &graph[block].terminator);
    }
    sketch.finish()
}

fn terminator(pen: &mut Pen<'_>, terminator: &Terminator) {
    let (graph, text, written) = (pen.graph, pen.text, pen.written);
    match terminator {
        Terminator::Goto(exit) | Terminator::Loop(exit) => pen.leave(*exit, ""),
        Terminator::If {
            condition,
            then,
            otherwise,
        } => {
            match written.is_head_of_a_while(condition) {
                true => pen.head(quote!(while), condition),
                false => pen.head(quote!(if), condition),
            };
            pen.leave(*then, "true");
            pen.leave(*otherwise, "false");
        }
        Terminator::Match { scrutinee, arms } => match &arms[..] {
            [(only, exit)] if only.pattern.whole().is_some() => {
                pen.statement(&Stmt::Let(
                    build::local(only.pattern.clone(), Some(scrutinee.clone())).into(),
                ));
                pen.leave(*exit, "");
            }
            [(_, item), (_, end)] if written.driven_by(text.variables, scrutinee).is_some() => {
                if let Some(construct) = written.driven_by(text.variables, scrutinee) {
                    pen.line(&driver(text, construct));
                }
                pen.leave(*item, "item");
                pen.leave(*end, "done");
            }
            _ => {
                pen.head(quote!(match), scrutinee);
                for (head, exit) in arms.iter().filter(|(head, _)| !is_filler(head)) {
                    pen.leave(*exit, &super::branches::arm_label(text, head));
                }
            }
        },
        Terminator::LetElse {
            local,
            otherwise,
            next,
        } => {
            pen.statement(&Stmt::Let(local.clone().into()));
            pen.leave(*otherwise, "otherwise");
            pen.leave(*next, &text.pattern(&local.pattern));
        }
        Terminator::Yield(item, exit) => {
            pen.inside(item);
            let index = graph.yields.iter().position(|(it, _)| it == exit);
            let code = match written.says(text.variables, item) {
                true => text.operation("yield", item),
                false => "yield".to_owned(),
            };
            pen.node(&code, index);
            pen.leave(*exit, RESUME);
        }
        Terminator::Return(Some(value)) => pen.unbraced(value, Some("return")),
        Terminator::Return(None) => pen.line("return"),
        Terminator::Unreachable => {}
    }
}

/// The head of a `for`, or the whole of a `yield_from!`.
fn driver(text: Text<'_>, construct: &Expr) -> String {
    if let Kind::Loop(each) = &construct.kind
        && let LoopHead::For(pattern, items, _) = &each.head
    {
        let pattern = &pattern.syntax;
        return text.head(quote!(for #pattern in), items);
    }
    text.value(construct)
}
