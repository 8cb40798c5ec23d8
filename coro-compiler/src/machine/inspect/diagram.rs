//! Draws the graph: its points before `simplify`, and its blocks after. As in the paper, each yield
//! is a node of its own.

use super::caption::{Exit, Line};
use super::sketch::{Draft, Sketch};
use super::text::{ELIDED, Printer, one_line};
use crate::inspect::{Diagram, Node, Yield};
use crate::machine::graph::{Block, BlockId, Graph, JumpId, PointId, START, Statement, Terminator};
use crate::machine::simplify::Outline;
use crate::machine::syntax;
use petgraph::Incoming;
use petgraph::stable_graph::NodeIndex;
use petgraph::visit::EdgeRef;
use syn::{Expr, Pat, Stmt};

const RESUME: &str = "resume";

pub(super) fn printer(graph: &Graph) -> Printer<'_> {
    Printer {
        variables: &graph.variables,
        captions: &graph.captions,
        elides: false,
        numbers: false,
    }
}

fn draft(text: &[String], suspension: Option<usize>, stands_alone: bool, position: usize) -> Draft {
    let lines: Vec<String> = text
        .iter()
        .flat_map(|it| it.lines())
        .map(str::to_owned)
        .collect();
    Draft {
        node: Node { lines, suspension },
        stands_alone,
        position,
    }
}

fn started() -> (Sketch, NodeIndex) {
    let mut sketch: Sketch = Sketch::default();
    let start: NodeIndex = sketch.add(draft(&["start".to_owned()], None, true, 0));
    (sketch, start)
}

/// A body whose control flow the compiler does not follow.
pub(crate) fn as_written(yields: &[Yield]) -> Diagram {
    let (mut sketch, start): (Sketch, NodeIndex) = started();
    let body: NodeIndex = sketch.add(draft(
        &["// the body, as written".to_owned()],
        None,
        true,
        0,
    ));
    sketch.link(start, body, String::new());
    for (index, call) in yields.iter().enumerate() {
        let node: NodeIndex = sketch.add(draft(
            std::slice::from_ref(&call.code),
            Some(index),
            true,
            0,
        ));
        sketch.link(body, node, String::new());
        sketch.link(node, body, RESUME.to_owned());
    }
    sketch.finish()
}

/// The nodes of one point or block.
#[derive(Clone, Copy)]
struct Ends {
    entry: NodeIndex,
    /// Its yield, or else its entry.
    exit: NodeIndex,
}

impl Ends {
    fn add(
        sketch: &mut Sketch,
        printer: Printer<'_>,
        graph: &Graph,
        lines: &[Line],
        stands_alone: bool,
        position: usize,
    ) -> Self {
        let mut text: Vec<String> = Vec::new();
        for line in lines {
            append(&mut text, printer.line(line));
        }
        let Some(Line::Yield(_, jump)) = lines.last() else {
            let entry: NodeIndex = sketch.add(draft(&text, None, stands_alone, position));
            return Self { entry, exit: entry };
        };
        let index: Option<usize> = graph.yields.iter().position(|it| it.jump == *jump);
        let (code, call): (&[String], &[String]) = text.split_at(text.len().saturating_sub(1));
        let entry: NodeIndex = sketch.add(draft(
            code,
            None,
            stands_alone && !code.is_empty(),
            position,
        ));
        let exit: NodeIndex = sketch.add(draft(call, index, true, position));
        sketch.link(entry, exit, String::new());
        Self { entry, exit }
    }
}

/// Adds `line`, without the steps that only pass a value from one name to the next.
fn append(text: &mut Vec<String>, mut line: String) {
    let last: &str = text.last().map_or("", String::as_str);
    if line.starts_with("let ")
        && line
            .rsplit(' ')
            .next()
            .is_some_and(|it| it.starts_with("__argument"))
    {
        return;
    }
    let input: Option<&str> = last
        .strip_prefix("let ")
        .and_then(|it| it.strip_suffix(" = __input;"));
    let copy: Option<String> = input
        .filter(|it| it.starts_with("__input"))
        .map(|it| format!(" = {it};"));
    if let Some(target) = copy.and_then(|it| line.strip_suffix(&it)) {
        line = format!("{target} = __input;");
        text.pop();
    } else if line.strip_prefix("return ") == Some(ELIDED)
        && !last.is_empty()
        && !last.ends_with(';')
    {
        line = format!("return {last}");
        text.pop();
    }
    text.push(line);
}

/// The edges out of `point`, each with its exit if it has one.
fn exits(graph: &Graph, point: PointId) -> Vec<(PointId, Option<&Exit>)> {
    let mut edges: Vec<_> = graph.flow.edges(point).collect();
    edges.sort_by_key(|edge| edge.id());
    let exits: &[Exit] = graph
        .captions
        .points
        .get(&point)
        .map_or(&[], |it| &it.exits);
    let numbered = edges.into_iter().enumerate();
    numbered
        .map(|(index, edge)| (edge.target(), exits.get(index)))
        .collect()
}

fn lines_at(graph: &Graph, point: PointId) -> &[Line] {
    graph
        .captions
        .points
        .get(&point)
        .map_or(&[], |it| &it.lines)
}

pub(super) fn of_points(graph: &Graph) -> Diagram {
    let printer: Printer<'_> = Printer {
        elides: true,
        ..printer(graph)
    };
    let (mut sketch, start): (Sketch, NodeIndex) = started();
    let add = |point: PointId| {
        let position: usize = graph[graph.flow[point].block].position;
        let is_entry: bool = graph.block_at(point).is_some_and(|block| block != START);
        Ends::add(
            &mut sketch,
            printer,
            graph,
            lines_at(graph, point),
            is_entry,
            position,
        )
    };
    let nodes: Vec<Ends> = graph.flow.node_indices().map(add).collect();
    sketch.link(
        start,
        nodes[graph[START].entry.index()].entry,
        String::new(),
    );
    for (point, ends) in graph.flow.node_indices().zip(&nodes) {
        for (next, exit) in exits(graph, point) {
            let condition: String = match exit {
                _ if ends.exit != ends.entry => RESUME.to_owned(),
                exit => exit.map(|it| printer.exit(it)).unwrap_or_default(),
            };
            sketch.link(ends.exit, nodes[next.index()].entry, condition);
        }
    }
    sketch.finish()
}

/// Takes the braces off what is left of a block after its last yield.
fn push_unbraced(lines: &mut Vec<Line>, statement: Stmt) {
    match statement {
        Stmt::Expr(Expr::Block(it), _) if it.label.is_none() => {
            let mut statements: Vec<Stmt> = it.block.stmts;
            let last: Option<Stmt> = statements.pop();
            lines.extend(statements.into_iter().map(Line::Code));
            last.into_iter().for_each(|it| push_unbraced(lines, it));
        }
        other => lines.push(Line::Code(other)),
    }
}

/// The code of `block`, and where its terminator goes.
pub(super) fn contents(graph: &Graph, block: &Block) -> (Vec<Line>, Vec<(BlockId, Option<Exit>)>) {
    let mut lines: Vec<Line> = Vec::new();
    for (index, statement) in block.statements.iter().enumerate() {
        let ends_scope: bool = index + 1 == block.statements.len()
            && matches!(
                block.terminator,
                Terminator::Goto(_) | Terminator::Return(None) | Terminator::Diverged
            );
        match statement {
            Statement::Code(code) if ends_scope => push_unbraced(&mut lines, code.clone()),
            Statement::Code(code) => lines.push(Line::Code(code.clone())),
            Statement::Let(local) => lines.push(Line::Code(Stmt::Local(local.clone()))),
            _ => {}
        }
    }
    let (line, targets): (Option<Line>, Vec<(BlockId, Option<Exit>)>) = match &block.terminator {
        Terminator::Goto(jump) | Terminator::Loop(jump) => (None, vec![(graph[*jump].to, None)]),
        Terminator::If {
            condition,
            then,
            otherwise,
        } => (
            Some(Line::If(condition.clone())),
            vec![(*then, Some(Exit::True)), (*otherwise, Some(Exit::False))],
        ),
        Terminator::Match { scrutinee, arms } => match arms.as_slice() {
            [(only, next)] if matches!(only.pat, Pat::Ident(_)) => {
                let binding = syntax::local(only.pat.clone(), Some(scrutinee.clone()));
                (Some(Line::Code(Stmt::Local(binding))), vec![(*next, None)])
            }
            _ => {
                let targets = arms.iter().map(|(arm, next)| {
                    let guard: Option<Box<Expr>> = arm.guard.clone().map(|(_, it)| it);
                    (*next, Some(Exit::Pattern(arm.pat.clone(), guard)))
                });
                (Some(Line::Match(scrutinee.clone())), targets.collect())
            }
        },
        Terminator::LetElse {
            local,
            otherwise,
            next,
        } => (
            Some(Line::Code(Stmt::Local(local.clone()))),
            [*otherwise, *next]
                .into_iter()
                .zip(Exit::of_let_else(local).map(Some))
                .collect(),
        ),
        Terminator::Yield(value, jump) => (
            Some(Line::Yield(value.clone(), *jump)),
            vec![(graph[*jump].to, None)],
        ),
        Terminator::Return(Some(value)) => {
            push_unbraced(&mut lines, Stmt::Expr(value.clone(), None));
            match lines.pop() {
                Some(Line::Code(Stmt::Expr(tail, None))) => {
                    (Some(Line::Return(Some(tail))), Vec::new())
                }
                last => (last, Vec::new()),
            }
        }
        Terminator::Return(None) => (Some(Line::Return(None)), Vec::new()),
        Terminator::Diverged => (None, Vec::new()),
    };
    lines.extend(line);
    (lines, targets)
}

/// A `break` or `continue` inside a block's statements, with the innermost test that leads to it.
fn jump_condition(graph: &Graph, jump: &Expr, mut point: PointId) -> String {
    let printer: Printer<'_> = printer(graph);
    let jump: String = printer.line(&Line::Code(Stmt::Expr(jump.clone(), None)));
    let jump: &str = jump.trim_end_matches(';');
    while graph.block_at(point).is_none() {
        let sources: Vec<PointId> = graph.flow.neighbors_directed(point, Incoming).collect();
        let [source] = sources[..] else { break };
        // Points are numbered as they are made, which simplifying the graph does not change.
        let rank: usize = graph
            .flow
            .neighbors(source)
            .filter(|it| *it < point)
            .count();
        let exit: Option<&Exit> = graph
            .captions
            .points
            .get(&source)
            .and_then(|it| it.exits.get(rank));
        let test = || {
            lines_at(graph, source)
                .last()
                .map_or(String::new(), |it| one_line(&printer.line(it)))
        };
        match exit {
            Some(Exit::True) => return format!("{jump} {}", test()),
            Some(Exit::False) => return format!("{jump} {}", test().replacen("if", "unless", 1)),
            Some(exit @ Exit::Pattern(..)) => return format!("{jump} on {}", printer.exit(exit)),
            Some(_) => break,
            None => point = source,
        }
    }
    jump.to_owned()
}

/// The jumps from inside the statements of `block`, with their conditions.
pub(super) fn inner_jumps(graph: &Graph, block: BlockId) -> Vec<(BlockId, String)> {
    let inner = graph.captions.jumps.iter().filter_map(|(index, written)| {
        let jump = graph[JumpId(*index)];
        let from: PointId = jump.from.filter(|it| graph.flow[*it].block == block)?;
        Some((jump.to, jump_condition(graph, written, from)))
    });
    inner.collect()
}

pub(super) fn of_blocks(outline: &Outline) -> Diagram {
    let (graph, printer): (&Graph, Printer<'_>) = (&outline.graph, printer(&outline.graph));
    let (mut sketch, start): (Sketch, NodeIndex) = started();
    let (mut nodes, mut all_targets) = (Vec::<Ends>::new(), Vec::new());
    for (block, is_reachable) in graph.blocks.iter().zip(&outline.reachable) {
        let (lines, targets) = if *is_reachable {
            contents(graph, block)
        } else {
            Default::default()
        };
        nodes.push(Ends::add(
            &mut sketch,
            printer,
            graph,
            &lines,
            false,
            block.position,
        ));
        all_targets.push(targets);
    }
    sketch.link(start, nodes[START.0].entry, String::new());
    for (block, targets) in graph.block_ids().zip(all_targets) {
        let ends: Ends = nodes[block.0];
        for (next, condition) in inner_jumps(graph, block) {
            sketch.link(ends.entry, nodes[next.0].entry, condition);
        }
        for (next, exit) in targets {
            let condition: String = match exit {
                _ if ends.exit != ends.entry => RESUME.to_owned(),
                exit => exit.map(|it| printer.exit(&it)).unwrap_or_default(),
            };
            sketch.link(ends.exit, nodes[next.0].entry, condition);
        }
    }
    sketch.finish()
}
