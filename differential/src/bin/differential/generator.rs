//! Picks rules of the grammar at random. A rule whose holes cannot be filled is undone.

mod holes;

use crate::body::Edition;
use crate::grammar::{self, Rule};
use crate::signature::Signature;
use crate::tree::{Node, Piece, Sort};
use crate::types::Type;
use crate::variables::{Flow, Use, Variables};
use fastrand::Rng;

/// How deep rules may nest.
const DEPTH: usize = 7;

/// A loop or a labelled block.
#[derive(Clone)]
struct Target {
    label: Option<String>,
    ty: Type,
    /// What a loop began with.
    head: Option<Flow>,
    /// Its condition is over, so that a jump can name it.
    is_entered: bool,
    breaks: Vec<Flow>,
}

#[derive(Clone)]
struct Context {
    variables: Variables,
    targets: Vec<Target>,
    /// How many more rules with parts of their own may be used.
    budget: usize,
}

pub struct Generator<'a> {
    rng: &'a mut Rng,
    signature: &'a Signature,
    edition: Edition,
    context: Context,
    depth: usize,
    nodes: usize,
    sites: usize,
}

/// The statements of a body, which begins with the `parameters` in scope.
pub fn generate(
    rng: &mut Rng,
    signature: &Signature,
    edition: Edition,
    parameters: Variables,
) -> Option<Node> {
    let context: Context = Context {
        variables: parameters,
        targets: Vec::new(),
        budget: rng.usize(3..13),
    };
    let mut generator: Generator<'_> = Generator {
        rng,
        signature,
        edition,
        context,
        depth: 0,
        nodes: 0,
        sites: 0,
    };
    let mut pieces: Vec<Piece> = Vec::new();
    while generator.context.budget > 0 && generator.context.variables.flow.is_reachable {
        generator.statements(&mut pieces)?;
    }
    generator.end_block(0, signature.result, &mut pieces)?;
    Some(generator.node(Sort::Statement, pieces))
}

impl Generator<'_> {
    fn node(&mut self, sort: Sort, pieces: Vec<Piece>) -> Node {
        self.nodes += 1;
        Node {
            id: self.nodes,
            sort,
            pieces,
        }
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(0..100) < percent
    }

    /// One of `rules`, filled in.
    fn pick(&mut self, rules: &[&[Rule]], sort: Sort) -> Option<Piece> {
        let is_spent: bool = self.context.budget == 0 || self.depth >= DEPTH;
        let rules = rules.iter().copied().flatten();
        let mut rules: Vec<&Rule> = rules
            .filter(|(_, rule)| !is_spent || !holes::has_parts(rule))
            .collect();
        while !rules.is_empty() {
            let mut ticket: u32 = self.rng.u32(0..rules.iter().map(|it| it.0).sum());
            let index: usize = rules.iter().position(|(weight, _)| {
                let is_drawn: bool = ticket < *weight;
                ticket = ticket.saturating_sub(*weight);
                is_drawn
            })?;
            let (_, rule) = rules.swap_remove(index);
            let before: Context = self.context.clone();
            self.context.budget -= usize::from(holes::has_parts(rule));
            self.depth += 1;
            let pieces: Option<Vec<Piece>> = self.fill(rule, sort);
            self.depth -= 1;
            // The type of an expression that diverges would be left to inference.
            let diverges: bool = matches!(sort, Sort::Expression(ty) if ty != Type::Unit)
                && before.variables.flow.is_reachable
                && !self.context.variables.flow.is_reachable;
            match pieces {
                Some(pieces) if !diverges => return Some(Piece::Node(self.node(sort, pieces))),
                _ => self.context = before,
            }
        }
        None
    }

    fn expression(&mut self, ty: Type) -> Option<Piece> {
        // Many operands are simple, which leaves the budget to statements.
        if ty != Type::Unit && self.depth < DEPTH && self.chance(45) {
            return self.simple(ty);
        }
        let mut rules = vec![grammar::expressions(ty), grammar::ANY];
        rules.extend(self.signature.themes.iter().map(|it| it.expressions()));
        self.pick(&rules, Sort::Expression(ty))
    }

    fn simple(&mut self, ty: Type) -> Option<Piece> {
        self.without_parts(|it| it.expression(ty))
    }

    /// A simple expression that makes a new value, and so moves no variable.
    fn fresh(&mut self, ty: Type) -> Option<Piece> {
        self.without_parts(|it| it.pick(&[grammar::expressions(ty)], Sort::Expression(ty)))
    }

    /// Lets `choose` pick only rules that have no parts of their own.
    fn without_parts(&mut self, choose: impl FnOnce(&mut Self) -> Option<Piece>) -> Option<Piece> {
        let depth = std::mem::replace(&mut self.depth, DEPTH);
        let piece = choose(self);
        self.depth = depth;
        piece
    }

    fn statements(&mut self, pieces: &mut Vec<Piece>) -> Option<()> {
        let mut rules = vec![grammar::STATEMENTS];
        rules.extend(self.signature.themes.iter().map(|it| it.statements()));
        for _ in 0..[0, 1, 1, 1, 2, 2, 3][self.rng.usize(0..7)] {
            pieces.push(self.pick(&rules, Sort::Statement)?);
            pieces.push(Piece::Text(" ".to_owned()));
        }
        Some(())
    }

    fn exit(&mut self) -> Option<Piece> {
        self.context.budget += 1;
        let depth: usize = self.depth;
        self.depth = depth.min(DEPTH - 1);
        let exit: Option<Piece> = self.pick(&[grammar::EXITS], Sort::Statement);
        self.depth = depth;
        exit
    }

    fn block(&mut self, ty: Type, may_exit: bool, pieces: &mut Vec<Piece>) -> Option<()> {
        let outer: usize = self.context.variables.all.len();
        pieces.push(Piece::Text("{ ".to_owned()));
        self.statements(pieces)?;
        if may_exit && self.chance(15) {
            pieces.push(self.exit()?);
            // Unreachable code must still build.
            if self.chance(10) {
                self.statements(pieces)?;
                pieces.push(Piece::Text(";".to_owned()));
            }
            self.context.variables.truncate(outer);
        } else {
            self.end_block(outer, ty, pieces)?;
        }
        pieces.push(Piece::Text(" }".to_owned()));
        Some(())
    }

    /// Writes the tail of a block, outside which there are `outer` variables.
    fn end_block(&mut self, outer: usize, ty: Type, pieces: &mut Vec<Piece>) -> Option<()> {
        for index in outer..self.context.variables.all.len() {
            let variable = &self.context.variables.all[index];
            let text: String = format!("drop({}); ", variable.name);
            if variable.is_unclear
                && self.context.variables.allows(index, Use::Move)
                && self.chance(90)
            {
                self.context.variables.apply(index, Use::Move);
                let statement: Node = self.node(Sort::Statement, vec![Piece::Text(text)]);
                pieces.push(Piece::Node(statement));
            }
        }
        if ty != Type::Unit || self.chance(15) {
            pieces.push(self.expression(ty)?);
        }
        self.context.variables.truncate(outer);
        Some(())
    }
}
