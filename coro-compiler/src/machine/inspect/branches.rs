//! Draws yield-free code: as one piece of text with an edge for each jump out of it, or else in
//! detail, with a node for each of its branches.

use super::sketch::Sketch;
use super::text::{Text, is_branching, one_line};
use super::written::{Shown, Written, is_filler, is_generated, trial};
use crate::machine::cfg::{BlockId, Graph};
use crate::machine::hir::{ArmHead, Expr, Jump, Kind, LabelId, Loop, LoopHead, PointId, Stmt};
use petgraph::stable_graph::NodeIndex;
use proc_macro2::TokenStream;
use quote::quote;

pub(super) struct Pen<'a> {
    sketch: &'a mut Sketch,
    pub graph: &'a Graph,
    pub written: &'a Written,
    /// The first node of each block.
    entries: &'a [NodeIndex],
    pub text: Text<'a>,
    position: usize,
    /// The nodes that the next one follows, each with the condition of that edge.
    ends: Vec<(NodeIndex, String)>,
    /// The yield-free loops and blocks around the current code.
    targets: Vec<Target>,
}

struct Target {
    label: LabelId,
    head: NodeIndex,
    breaks: Vec<(NodeIndex, String)>,
}

pub(super) fn arm_label(text: Text<'_>, head: &ArmHead) -> String {
    let guard = head.guard.as_ref().map(|it| {
        Text {
            elides: false,
            ..text
        }
        .head(quote!(if), it)
    });
    one_line(&format!(
        "{}\n{}",
        text.pattern(&head.pattern),
        guard.unwrap_or_default()
    ))
}

impl<'a> Pen<'a> {
    pub fn new(
        sketch: &'a mut Sketch,
        graph: &'a Graph,
        written: &'a Written,
        entries: &'a [NodeIndex],
        text: Text<'a>,
        block: BlockId,
    ) -> Self {
        let (position, ends) = (
            graph[block].position,
            vec![(entries[block.0], String::new())],
        );
        Self {
            sketch,
            graph,
            written,
            entries,
            text,
            position,
            ends,
            targets: Vec::new(),
        }
    }

    /// Adds a node after the current ones. The sketch joins those that merely follow each other.
    pub fn node(&mut self, code: &str, suspension: Option<usize>) -> NodeIndex {
        let node = self
            .sketch
            .add(code, suspension, suspension.is_some(), self.position);
        self.link(node, "");
        self.ends = vec![(node, String::new())];
        node
    }

    pub fn line(&mut self, code: &str) {
        self.node(code, None);
    }

    fn link(&mut self, to: NodeIndex, condition: &str) {
        for (from, own) in &self.ends {
            self.sketch
                .link(*from, to, if own.is_empty() { condition } else { own });
        }
    }

    /// Adds the edge that takes `exit`.
    pub fn leave(&mut self, exit: PointId, condition: &str) {
        self.link(self.entries[self.graph.target(exit).0], condition);
    }

    /// Adds the head of a construct, which is `opening` and then `value`.
    pub fn head(&mut self, opening: TokenStream, value: &Expr) -> NodeIndex {
        self.inside(value);
        self.node(&self.text.head(opening, value), None)
    }

    pub fn statement(&mut self, statement: &Stmt) {
        match self.written.shown(self.text.variables, statement) {
            Shown::Whole => self.whole(statement),
            Shown::Branches(value) => self.inside(value),
            Shown::Waiting(value) => {
                self.inside(value);
                let code = self.text.value(value);
                // A part of the head of a `for` that can be saved is shown in that head alone.
                if !code.contains("__coro") {
                    self.line(&format!("{code} // kept for later"));
                }
            }
            Shown::Value(value) => self.value(value),
            Shown::Nothing => {}
        }
    }

    /// Adds the value that a branch ends in, without its braces.
    fn value(&mut self, value: &Expr) {
        match &value.kind {
            Kind::Block(block) if block.label.is_none() && block.unsafety.is_none() => {
                let count = block.statements.len() - usize::from(block.tail().is_some());
                (block.statements[..count].iter()).for_each(|it| self.statement(it));
                block.tail().into_iter().for_each(|it| self.value(it));
            }
            _ => self.statement(&Stmt::Expr(value.clone(), None)),
        }
    }

    fn whole(&mut self, statement: &Stmt) {
        match statement {
            // The end of a loop that the user did not write.
            Stmt::Expr(jump, _)
                if matches!(jump.kind, Kind::Jump(_)) && is_generated(jump.span) =>
            {
                self.jump(jump)
            }
            Stmt::Expr(braced, _)
                if !self.text.elides
                    && is_generated(braced.span)
                    && matches!(&braced.kind, Kind::Block(it) if it.label.is_none()) =>
            {
                self.unbraced(braced, None)
            }
            Stmt::Expr(expr, _) if self.text.elides && is_branching(expr) => self.inside(expr),
            Stmt::Let(local) if self.text.elides && local.otherwise.is_some() => {
                let mut test = local.clone();
                let otherwise = test.otherwise.take();
                self.statement(&Stmt::Let(test));
                let tested = self.node("", None);
                otherwise
                    .iter()
                    .for_each(|it| _ = self.branch(tested, "otherwise", it));
                self.ends = vec![(tested, self.text.pattern(&local.pattern))];
            }
            _ if self.text.elides => {
                statement.each_child(&mut |it| self.inside(it));
                self.line(&self.text.statement(statement));
                if let Stmt::Expr(expr, _) = statement {
                    self.jump(expr);
                }
            }
            _ => {
                self.line(&self.text.statement(statement));
                statement.each_child(&mut |it| self.jumps_out(it, ""));
            }
        }
    }

    /// Adds the statements of `value`, without its braces. `keyword` goes before the last.
    pub fn unbraced(&mut self, value: &Expr, keyword: Option<&str>) {
        match (&value.kind, keyword) {
            (Kind::Block(block), _) if block.label.is_none() && block.unsafety.is_none() => {
                let count = block.statements.len() - usize::from(block.tail().is_some());
                block.statements[..count]
                    .iter()
                    .for_each(|it| self.statement(it));
                block
                    .tail()
                    .into_iter()
                    .for_each(|it| self.unbraced(it, keyword));
            }
            (_, Some(keyword)) => {
                self.inside(value);
                self.line(&self.text.operation(keyword, value));
            }
            (Kind::Operation(it), None)
                if !self.text.elides
                    || !matches!(it.operator, crate::machine::hir::Operator::Arithmetic) =>
            {
                self.statement(&Stmt::Expr(value.clone(), Some(Default::default())));
            }
            (_, None) => self.statement(&Stmt::Expr(value.clone(), None)),
        }
    }

    /// Adds an edge for each jump out of `expr`. `test` is the innermost test that leads to it.
    fn jumps_out(&mut self, expr: &Expr, test: &str) {
        match &expr.kind {
            Kind::Jump(jump) if jump.leaves_split_code => {
                let word = self.text.statement(&Stmt::Expr(expr.clone(), None));
                let condition = one_line(&format!("{}\n{test}", word.trim_end_matches(';')));
                expr.hooks
                    .implicit
                    .into_iter()
                    .for_each(|it| self.leave(it, &condition));
            }
            Kind::If(it) => {
                self.jumps_out(&it.condition, test);
                let test = self.text.head(quote!(if), &it.condition);
                self.jumps_out(&it.then, &test);
                it.otherwise
                    .iter()
                    .for_each(|it| self.jumps_out(it, &test.replacen("if", "unless", 1)));
            }
            Kind::Match(it) => {
                self.jumps_out(&it.scrutinee, test);
                for (head, body) in &it.arms {
                    self.jumps_out(body, &format!("on {}", arm_label(self.text, head)));
                }
            }
            _ => expr.each_child(&mut |it| self.jumps_out(it, test)),
        }
    }

    /// Draws the branches that the line of `expr` leaves out.
    pub fn inside(&mut self, expr: &Expr) {
        match &expr.kind {
            _ if !self.text.elides => self.jumps_out(expr, ""),
            Kind::Closure(_) => {}
            _ if trial(expr).is_some() => {}
            Kind::Block(block) => {
                let head = self.node("", None);
                self.targets
                    .extend(block.label.as_ref().map(|&(_, label)| Target {
                        label,
                        head,
                        breaks: Vec::new(),
                    }));
                block.statements.iter().for_each(|it| self.statement(it));
                let target = block.label.as_ref().and_then(|_| self.targets.pop());
                self.ends
                    .extend(target.into_iter().flat_map(|it| it.breaks));
            }
            Kind::If(it) => {
                let test = self.head(quote!(if), &it.condition);
                let mut ends = self.branch(test, "true", &it.then);
                ends.extend(match &it.otherwise {
                    Some(otherwise) => self.branch(test, "false", otherwise),
                    None => vec![(test, "false".to_owned())],
                });
                self.ends = ends;
            }
            Kind::Match(it) => {
                let test = self.head(quote!(match), &it.scrutinee);
                let arms = it
                    .arms
                    .iter()
                    .filter(|(head, _)| !is_filler(head))
                    .flat_map(|(head, body)| self.branch(test, &arm_label(self.text, head), body));
                self.ends = arms.collect();
            }
            Kind::Loop(it) => self.repeat(it),
            _ => expr.each_child(&mut |it| self.inside(it)),
        }
    }

    /// Draws `body` after `test`, and returns its ends.
    fn branch(
        &mut self,
        test: NodeIndex,
        condition: &str,
        body: &Expr,
    ) -> Vec<(NodeIndex, String)> {
        self.ends = vec![(test, condition.to_owned())];
        self.statement(&Stmt::Expr(body.clone(), None));
        std::mem::take(&mut self.ends)
    }

    fn repeat(&mut self, each: &Loop) {
        let head = self.node("", None);
        let (test, round, end) = match &each.head {
            LoopHead::Forever => (self.node("loop", None), String::new(), None),
            LoopHead::While(condition) => (
                self.head(quote!(while), condition),
                "true".to_owned(),
                Some("false"),
            ),
            LoopHead::For(pattern, items, _) => {
                let syntax = &pattern.syntax;
                (
                    self.head(quote!(for #syntax in), items),
                    "item".to_owned(),
                    Some("done"),
                )
            }
        };
        let breaks = Vec::from_iter(end.map(|it| (test, it.to_owned())));
        self.targets.push(Target {
            label: each.id,
            head,
            breaks,
        });
        self.ends = self.branch(test, &round, &each.body);
        self.link(head, "");
        self.ends = self.targets.pop().map(|it| it.breaks).unwrap_or_default();
    }

    /// Ends the current path, if `expr` leaves it.
    fn jump(&mut self, expr: &Expr) {
        let jump: &Jump = match &expr.kind {
            Kind::Jump(jump) => jump,
            Kind::Return(_) => return self.ends.clear(),
            _ => return,
        };
        match self
            .targets
            .iter_mut()
            .rfind(|it| Some(it.label) == jump.target)
        {
            Some(&mut Target { head, .. }) if jump.is_continue => self.link(head, ""),
            Some(target) => target.breaks.append(&mut self.ends),
            None => expr
                .hooks
                .implicit
                .into_iter()
                .for_each(|it| self.leave(it, "")),
        }
        self.ends.clear();
    }
}
