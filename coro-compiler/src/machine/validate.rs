//! Checks what each pass promises to the next. It runs in tests, and with the feature `validate`.
//!
//! A broken promise becomes an error that names it, where it would otherwise show as wrong output.

use super::cfg::{Graph, START, Terminator};
use super::desugar::{Core, Statement};
use super::hir::{Kind, Stmt};
use super::layout::Layout;
use super::loops::{Loops, Root};
use super::optimise::Optimised;
use super::ownership::{Ownership, Part};
use super::refusal::Result;
use super::regions::{Member, Regions};
use super::simplify::Simplified;
use super::structure::{Chain, Label, Node, Section, Tree};

/// The promise that is broken.
type Check = std::result::Result<(), &'static str>;

pub(super) trait Validate: Sized {
    fn check(&self) -> Check;

    fn validated(self) -> Result<Self> {
        if cfg!(any(test, feature = "validate"))
            && let Err(promise) = self.check()
        {
            let message = format!("a bug in coro: it is not true that {promise}");
            return Err(syn::Error::new(proc_macro2::Span::call_site(), message).into());
        }
        Ok(self)
    }
}

fn ensure(holds: bool, promise: &'static str) -> Check {
    if holds { Ok(()) } else { Err(promise) }
}

impl Validate for Core {
    fn check(&self) -> Check {
        check_statements(&self.statements)
    }
}

fn check_statements(statements: &[Statement]) -> Check {
    statements.iter().try_for_each(|statement| {
        let (suspends, inner): (bool, Vec<&Vec<Statement>>) = match statement {
            Statement::Code(code) | Statement::Dead(code) => (code.suspends(), Vec::new()),
            Statement::Let(local) | Statement::Item(local) => {
                (local.value.iter().any(|it| it.suspends), Vec::new())
            }
            Statement::Yield(value, _) | Statement::Return(Some(value)) => {
                (value.suspends, Vec::new())
            }
            Statement::Block { body, .. } | Statement::Loop { body, .. } => (false, vec![body]),
            Statement::If {
                condition,
                then,
                otherwise,
            } => (condition.suspends, vec![then, otherwise]),
            Statement::Match { scrutinee, arms } => (
                scrutinee.suspends,
                arms.iter().map(|(_, body)| body).collect(),
            ),
            Statement::LetElse { otherwise, .. } => (false, vec![otherwise]),
            _ => (false, Vec::new()),
        };
        ensure(
            !suspends,
            "no expression of the core language has a yield in it",
        )?;
        inner.into_iter().try_for_each(|it| check_statements(it))
    })
}

impl Validate for Graph {
    fn check(&self) -> Check {
        for block in self.in_order() {
            for exit in self[block].exits() {
                let next = self.flow.successors(exit);
                ensure(
                    self.flow[exit].block == block,
                    "an exit belongs to its block",
                )?;
                ensure(
                    matches!(next[..], [only] if self.block_at(only).is_some()),
                    "an exit leads to the entry of one block",
                )?;
                let target = &self[self.target(exit)];
                let is_back_edge = self.scopes.encloses(target.scope, self[block].scope);
                ensure(
                    target.position > self[block].position || is_back_edge,
                    "only a loop goes backwards",
                )?;
            }
            if let Terminator::Goto(exit) | Terminator::Loop(exit) | Terminator::Yield(_, exit) =
                &self[block].terminator
            {
                ensure(
                    self[block].jumps.contains(exit),
                    "a block lists all its jumps",
                )?;
            }
        }
        let has_one_source = |exit| self.predecessors(self.target(exit)).count() == 1;
        ensure(
            self.yields.iter().all(|(exit, _)| has_one_source(*exit)),
            "only its yield leads to a resume point",
        )
    }
}

impl Validate for Simplified {
    fn check(&self) -> Check {
        self.0.check()
    }
}

impl Validate for Loops {
    fn check(&self) -> Check {
        self.graph.check()?;
        for block in self.graph.in_order() {
            let level = self.block_levels[block.0];
            for target in self
                .graph
                .successors(block)
                .filter(|it| !self.graph[*it].only_returns())
            {
                let root = self.roots[target.0];
                ensure(
                    self.is_inside(target, level) || root == Some(Root::Leave(level)),
                    "a level is left by a root of its own",
                )?;
                let is_entered = !self.is_inside(block, self.block_levels[target.0]);
                ensure(
                    !is_entered || matches!(root, Some(Root::Head(_))),
                    "a level is entered at its head",
                )?;
            }
        }
        Ok(())
    }
}

impl Validate for Regions {
    fn check(&self) -> Check {
        for block in self
            .graph
            .in_order()
            .into_iter()
            .filter(|it| self.roots[it.0].is_none())
        {
            let own = self.block_roots[block.0];
            let is_dominated = self
                .graph
                .predecessors(block)
                .all(|it| self.block_roots[it.0] == own);
            ensure(
                is_dominated || self.graph[block].only_returns(),
                "a region is entered at its root",
            )?;
        }
        ensure(
            self.root_blocks.first() == Some(&START),
            "the start is the first root",
        )
    }
}

impl Validate for Ownership {
    fn check(&self) -> Check {
        let (graph, holdings) = (&self.regions.graph, &self.holdings);
        for &root in &self.regions.root_blocks {
            let held = &holdings.held[root.0];
            let ages = held.iter().map(|it| graph.scopes.declaration(it.variable));
            ensure(
                ages.is_sorted_by(|older, younger| older < younger),
                "a root holds each variable once, the oldest first",
            )?;
            ensure(
                held.iter().all(|it| graph.is_in_scope(it.variable, root)),
                "what is held is in scope",
            )?;
            let mut slots = held.iter().filter(|it| it.part == Part::Slot);
            ensure(
                slots.all(|it| holdings.policies.get(&it.variable).is_some()),
                "each slot has a policy",
            )?;
            let mut live = self
                .lives
                .iter()
                .filter(|it| it.is_live_at(graph, root) && graph.is_in_scope(it.id, root));
            let is_held = |id| {
                graph.tables.variables[id].is_out_of_reach()
                    || held.iter().any(|it| it.variable == id)
            };
            ensure(live.all(|it| is_held(it.id)), "what is used again is held")?;
        }
        Ok(())
    }
}

impl Validate for Layout {
    fn check(&self) -> Check {
        let has_a_place = |root| {
            let member = Member::Region(root);
            self.paths.get(&member).is_some()
                || (self.held_by(member).is_empty() && !self.has_enum(self.regions.owner(member)))
        };
        ensure(
            self.regions.resume_points().all(has_a_place),
            "each resume point has a variant",
        )
    }
}

impl Validate for Tree {
    fn check(&self) -> Check {
        [&self.step]
            .into_iter()
            .chain(&self.drain)
            .try_for_each(|it| check_chain(it, &[]))
    }
}

impl Validate for Optimised {
    fn check(&self) -> Check {
        self.0.check()
    }
}

/// `outer` are the sections of the chains around `chain` that come after it.
fn check_chain(chain: &Chain, outer: &[Member]) -> Check {
    let ahead = |from: usize| {
        Vec::from_iter(
            chain.sections[from..]
                .iter()
                .map(Section::member)
                .chain(outer.iter().copied()),
        )
    };
    let first = ahead(0);
    check_nodes(&chain.head, &first, &mut Vec::new())?;
    (chain.cases.iter()).try_for_each(|it| check_nodes(&it.body, &first, &mut Vec::new()))?;
    chain
        .resumed
        .iter()
        .try_for_each(|it| check_chain(it, &first))?;
    chain
        .sections
        .iter()
        .enumerate()
        .try_for_each(|(index, section)| {
            let ahead = ahead(index + 1);
            match section {
                Section::Join(_, body) => check_nodes(body, &ahead, &mut Vec::new()),
                Section::Cases(cases) => cases
                    .iter()
                    .try_for_each(|it| check_nodes(&it.body, &ahead, &mut Vec::new())),
                Section::Loop(inner) => check_chain(inner, &ahead),
                Section::Peeled { resumed, fresh, .. } => {
                    check_chain(resumed, &ahead).and(check_chain(fresh, &ahead))
                }
            }
        })
}

fn check_nodes(nodes: &[Node], ahead: &[Member], labels: &mut Vec<Label>) -> Check {
    nodes.iter().try_for_each(|node| {
        let depth = labels.len();
        match node {
            Node::Block(label, ..) | Node::Loop(label, _) => labels.push(*label),
            Node::Break(label, _) | Node::Continue(label) => {
                ensure(labels.contains(label), "a jump is inside its label")?
            }
            Node::Goto(root, _) => ensure(
                ahead.contains(&Member::Region(*root)),
                "a region is only jumped to from before it",
            )?,
            Node::Enter { level, .. } => ensure(
                ahead.contains(&Member::Level(*level)),
                "a loop is only entered from before it",
            )?,
            Node::Code(code, holes) => {
                ensure(!has_a_stray_hole(code, holes.len()), "each hole is filled")?
            }
            _ => {}
        }
        node.children()
            .iter()
            .try_for_each(|it| check_nodes(it, ahead, labels))?;
        labels.truncate(depth);
        Ok(())
    })
}

fn has_a_stray_hole(code: &Stmt, count: usize) -> bool {
    code.any(&mut |it| matches!(it.kind, Kind::Hole(index) if index >= count))
}

#[cfg(test)]
mod tests {
    use super::Validate;
    use crate::machine::testing::{graph, tree};

    #[test]
    fn an_exit_that_leads_nowhere_is_found() {
        let mut graph = graph("yield_!(); a();");
        assert_eq!(graph.check(), Ok(()));
        graph.disconnect(graph.yields[0].0);
        assert_eq!(
            graph.check(),
            Err("an exit leads to the entry of one block")
        );
    }

    #[test]
    fn a_jump_backwards_is_found() {
        let mut tree = tree("if c() { yield_!(); } d();");
        assert_eq!(tree.check(), Ok(()));
        tree.step.sections.reverse();
        assert_eq!(
            tree.check(),
            Err("a region is only jumped to from before it")
        );
    }
}
