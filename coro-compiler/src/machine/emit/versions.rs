//! Chooses how each loop is entered at its resume points.
//!
//! Rust has no jump into the middle of a loop. So an optimised build has two versions of a level: the
//! rest of the round that was suspended, and then a plain loop. Code that both need is written twice.
//! Where that would change its meaning, and in other builds, there is one: the paper's switch loop.
//!
//! ```text
//! while c { if p { yield } n += 1 }    =>    n += 1; while c { if p { return yield } n += 1 }
//! ```

use crate::machine::graph::{Block, BlockId, Statement, Terminator};
use crate::machine::holds::Plan;
use crate::machine::macros::{self, MacroKind};
use crate::machine::regions::{Layout, LevelId, Root};
use crate::machine::shape::Shape;
use crate::machine::syntax;
use crate::sorted::{Map, Set};
use crate::walk::visit::{self, Visit};
use syn::{Expr, Item};

/// How many expressions a level may repeat. It bounds the cost in compile time.
const MOST_REPEATED: usize = 600;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Version {
    /// All of the level, with a switch at its top.
    Switched,
    /// What its head leads to within one step.
    Fresh,
    /// What its resume points lead to, short of its head.
    Resumed,
    /// All of the level, where a yield calls a sink and goes on. See `drain`.
    Draining,
}

#[derive(Default)]
pub(super) struct Versions {
    /// The roots of each version, those of inner levels included.
    pub fresh: Set<BlockId>,
    pub resumed: Set<BlockId>,
    pub can_be_split: bool,
    /// Whether `resumed` can be type-checked before `fresh`, which comes first in the source.
    pub can_resume_first: bool,
}

/// What a region's code has in it.
#[derive(Clone, Copy, Default)]
struct Traits {
    expressions: usize,
    /// A closure or an item, of which a copy would be another, or a macro that may hide one.
    has_identity: bool,
    needs_inferred_types: bool,
}

impl Visit<'_> for Traits {
    fn visit_expr(&mut self, expr: &Expr) {
        self.expressions += 1;
        self.has_identity |= matches!(expr, Expr::Closure(_) | Expr::Async(_) | Expr::Const(_))
            || matches!(
                macros::kind(expr),
                Some(MacroKind::Unknown | MacroKind::Inert)
            );
        self.needs_inferred_types |= matches!(expr, Expr::MethodCall(_));
        visit::visit_expr(self, expr);
    }

    fn visit_item(&mut self, _: &Item) {
        self.has_identity = true;
    }

    fn visit_path(&mut self, _: &syn::Path) {}
}

impl Traits {
    fn add(&mut self, block: &Block) {
        for statement in &block.statements {
            match statement {
                Statement::Code(code) | Statement::Dead(code) => self.visit_stmt(code),
                Statement::Let(local) => self.visit_local(local),
                Statement::Bound(_) | Statement::Enter(_) => {}
            }
        }
        match &block.terminator {
            Terminator::If { condition, .. } if !syntax::has_let(condition) => {
                self.add_condition(condition)
            }
            Terminator::If {
                condition: value, ..
            }
            | Terminator::Yield(value, _)
            | Terminator::Return(Some(value)) => self.visit_expr(value),
            Terminator::Match { scrutinee, arms } => {
                self.visit_expr(scrutinee);
                arms.iter().for_each(|(arm, _)| self.visit_arm(arm));
            }
            Terminator::LetElse { local, .. } => self.visit_local(local),
            Terminator::Goto(_)
            | Terminator::Loop(_)
            | Terminator::Return(None)
            | Terminator::Diverged => {}
        }
    }

    /// A closure that is an argument in a condition is gone before anything could hold it.
    fn add_condition(&mut self, condition: &Expr) {
        match syntax::unwrapped(condition) {
            Expr::Unary(it) => self.add_condition(&it.expr),
            Expr::Binary(it) => [&it.left, &it.right]
                .into_iter()
                .for_each(|it| self.add_condition(it)),
            Expr::MethodCall(call) => {
                self.needs_inferred_types = true;
                call.args
                    .iter()
                    .chain([&*call.receiver])
                    .for_each(|it| self.add_condition(it));
            }
            Expr::Closure(closure) => self.visit_expr(&closure.body),
            other => self.visit_expr(other),
        }
    }
}

/// Whether all of the body can be written a second time.
pub(super) fn can_repeat_body(plan: &Plan) -> bool {
    let mut traits: Traits = Traits::default();
    plan.layout
        .graph
        .blocks
        .iter()
        .for_each(|block| traits.add(block));
    !traits.has_identity && traits.expressions <= MOST_REPEATED
}

pub(super) fn can_repeat_block(block: &Block) -> bool {
    let mut traits: Traits = Traits::default();
    traits.add(block);
    !traits.has_identity
}

impl Version {
    /// Whether a step can come into it at a resume point.
    pub fn is_resumable(self) -> bool {
        matches!(self, Self::Switched | Self::Resumed)
    }
}

/// For each level but the body, whose entry is empty.
pub(super) fn choose(plan: &Plan) -> Vec<Versions> {
    let (layout, graph) = (&plan.layout, &plan.layout.graph);
    let mut traits: Map<BlockId, Traits> = Map::new();
    for block in graph
        .block_ids()
        .filter(|it| layout.block_levels[it.0].0 > 0)
    {
        if let Some(root) = layout.regions[block.0] {
            let traits: &mut Traits = traits.slot(root);
            traits.add(&graph[block]);
            traits.needs_inferred_types |= graph[block]
                .mentions
                .iter()
                .any(|it| graph.variables[*it].shape != Shape::Primitive);
        }
    }
    for ((root, _), _) in plan.remains.iter() {
        traits.slot(*root).needs_inferred_types = true;
    }
    let mut successors: Map<BlockId, Vec<BlockId>> = Map::new();
    for (source, target) in graph
        .jump_ids()
        .filter_map(|jump| Some((graph.source(jump)?, graph[jump].to)))
    {
        if let (Some(root), Some(Root::Head(_) | Root::Leave(_) | Root::Join)) =
            (layout.regions[source.0], layout.roots[target.0])
        {
            successors.slot(root).push(target);
        }
    }
    let versions = |level: LevelId| {
        let head: BlockId = layout.levels[level.0].head;
        let resume_points = graph.yields.iter().map(|it| graph[it.jump].to);
        let mut fresh: Set<BlockId> = reached(
            layout,
            level,
            &successors,
            successors.get(&head).into_iter().flatten().copied(),
        );
        fresh.insert(head);
        let resumed: Set<BlockId> = reached(layout, level, &successors, resume_points);
        let repeated: Vec<&Traits> = fresh
            .iter()
            .filter(|it| resumed.contains(it))
            .filter_map(|root| traits.get(root))
            .collect();
        let is_small: bool =
            repeated.iter().map(|it| it.expressions).sum::<usize>() <= MOST_REPEATED;
        Versions {
            can_be_split: is_small && !repeated.iter().any(|it| it.has_identity),
            can_resume_first: !resumed
                .iter()
                .filter_map(|root| traits.get(root))
                .any(|it| it.needs_inferred_types),
            fresh,
            resumed,
        }
    };
    (0..layout.levels.len())
        .map(|index| {
            if index == 0 {
                Versions::default()
            } else {
                versions(LevelId(index))
            }
        })
        .collect()
}

/// The roots inside `level` that `from` leads to without passing its head.
fn reached(
    layout: &Layout,
    level: LevelId,
    successors: &Map<BlockId, Vec<BlockId>>,
    from: impl Iterator<Item = BlockId>,
) -> Set<BlockId> {
    let mut pending: Vec<BlockId> = from.collect();
    let mut roots: Set<BlockId> = Set::new();
    while let Some(root) = pending.pop() {
        if root != layout.levels[level.0].head
            && layout.is_inside(root, level)
            && roots.insert(root)
        {
            pending.extend(successors.get(&root).into_iter().flatten());
        }
    }
    roots
}
