//! Guesses what each variable may borrow, from the expressions that give it its value.
//!
//! ```text
//! let words = text.split(' ');  let long = words.filter(|w| w.len() > n);
//!
//! words may borrow text (by a method), and long may borrow text and n (by a capture)
//! ```
//!
//! It takes no account of the order in which code runs. A wrong guess costs a needless fallback or a
//! borrow checker's error, and never changes the meaning.

use crate::machine::cfg::{BlockId, Graph, Statement, Terminator};
use crate::machine::hir::uses::{self, Action, Projection};
use crate::machine::hir::{
    Closure, Expr, Kind, Local, LoopHead, MacroClass, Operation, Operator, Origin, Pattern,
    STORING, Shape, Stmt, VariableId, Variables, is_among, is_capitalised,
};
use crate::machine::methods;
use crate::std_macros::StdMacro;
use proc_macro2::Span;

#[derive(Clone)]
pub(super) struct Loan {
    pub lender: VariableId,
    pub path: Vec<Projection>,
    pub source: Source,
    pub odds: Odds,
    /// The first variable that it went into. If that is a number, it went no further.
    pub carrier: Option<VariableId>,
    /// Which use of the lender takes it.
    pub occurrence: usize,
    pub span: Span,
}

#[derive(Clone, PartialEq)]
pub(super) enum Source {
    /// `&x` or `ref`. With `may_coerce`, it may end up as a borrow of what `x` points to.
    Reference { may_coerce: bool },
    /// The receiver of the method of this name.
    Receiver(String),
    /// It is passed by value, which reborrows it if it is a `&mut`.
    Reborrow,
    /// A closure uses it by value, which borrows it if it is `Copy`.
    Copied,
    /// No borrow of the variable: the value may have a lifetime of this parameter. With `is_mixed`,
    /// that must be the same as one that came by another way.
    Parameter { is_mixed: bool },
}

/// How likely the value is to keep the loan.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Odds {
    /// Only if it is an iterator that may have a lifetime.
    Remote,
    /// Also if its type is evidently one that borrows.
    Unlikely,
    /// Also if it is a type of the user's that shows no sign of owning what it has.
    Possible,
    /// Unless its type evidently has no lifetime.
    Likely,
    /// It does, if the lender is an owner.
    Certain,
}

pub(super) struct Loans<'a> {
    variables: &'a Variables,
    /// For each variable, whether it is a parameter whose type has a lifetime.
    has_lifetime: &'a [bool],
    pub of_variables: Vec<Vec<Loan>>,
    /// Those of each yield's item, with its resume point.
    pub of_items: Vec<(BlockId, Vec<Loan>)>,
}

pub(super) fn find<'a>(graph: &'a Graph, has_lifetime: &'a [bool]) -> Loans<'a> {
    let variables = &graph.tables.variables;
    let mut loans = Loans {
        variables,
        has_lifetime,
        of_variables: vec![Vec::new(); variables.len()],
        of_items: Vec::new(),
    };
    for block in graph.in_order() {
        for statement in &graph[block].statements {
            match statement {
                Statement::Code(code) => loans.statement(code),
                Statement::Let(local) => loans.local(local),
                _ => {}
            }
        }
        match &graph[block].terminator {
            Terminator::If { condition, .. } => _ = loans.value(condition),
            Terminator::LetElse { local, .. } => loans.local(local),
            Terminator::Match { scrutinee, arms } => {
                loans.matched(scrutinee, &mut arms.iter().map(|(head, _)| &head.pattern));
                arms.iter()
                    .flat_map(|(head, _)| &head.guard)
                    .for_each(|it| _ = loans.value(it));
            }
            Terminator::Yield(item, exit) => {
                let found = coerced(loans.value(item));
                loans.of_items.push((graph.target(*exit), found));
            }
            _ => {}
        }
    }
    loans
}

fn at_most(odds: Odds, mut loans: Vec<Loan>) -> Vec<Loan> {
    loans.iter_mut().for_each(|it| it.odds = it.odds.min(odds));
    loans
}

/// The loans that a call passes on from its operands, at these odds. A guess upon a guess is weaker.
fn passed_on(odds: Odds, loans: Vec<Loan>) -> Vec<Loan> {
    let weakened = loans.into_iter().filter_map(|loan| {
        let is_a_guess = loan.carrier.is_none() && matches!(loan.source, Source::Receiver(_));
        let own = match loan.odds {
            Odds::Possible if is_a_guess => Odds::Unlikely,
            Odds::Unlikely | Odds::Remote if is_a_guess && odds <= Odds::Unlikely => return None,
            own => own,
        };
        Some(Loan {
            odds: own.min(odds),
            ..loan
        })
    });
    weakened.collect()
}

fn coerced(mut loans: Vec<Loan>) -> Vec<Loan> {
    for loan in loans.iter_mut().filter(|it| it.carrier.is_none()) {
        if let Source::Reference { may_coerce } = &mut loan.source {
            *may_coerce = true;
        }
    }
    loans
}

/// `map`, if `receiver` is `map.entry(k).or_default()` or the like.
fn container(receiver: &Expr) -> &Expr {
    match uses::base(receiver).0.operation() {
        Some((Operator::Method(_) | Operator::Unwrap, [inner, ..])) => container(inner),
        _ => receiver,
    }
}

/// The loans of values that must all have one type.
fn unified(parts: Vec<Vec<Loan>>) -> Vec<Loan> {
    mixed(parts, |origins| origins.len() > 1)
}

/// `parts` together. `mixes` is given the first parameter that each has a lifetime of.
fn mixed(parts: Vec<Vec<Loan>>, mixes: fn(&[VariableId]) -> bool) -> Vec<Loan> {
    let origin = |it: &Loan| matches!(it.source, Source::Parameter { .. }).then_some(it.lender);
    let firsts: Vec<VariableId> = parts
        .iter()
        .filter_map(|it| it.iter().find_map(origin))
        .collect();
    let mut loans = parts.concat();
    for loan in loans.iter_mut().filter(|_| mixes(&firsts)) {
        if let Source::Parameter { is_mixed } = &mut loan.source {
            *is_mixed = true;
        }
    }
    loans
}

impl Loans<'_> {
    fn give(&mut self, id: VariableId, mut loans: Vec<Loan>) {
        let variable = &self.variables[id];
        // A parameter's type is written, so it has the lifetime of no local, unless it is bound by `ref`.
        loans.retain(|it| {
            !variable.is_parameter
                || (self.variables[it.lender].origin == Origin::Unnamed
                    && matches!(it.source, Source::Reference { .. }))
        });
        if loans.is_empty() || variable.shape.is_number_or_range() {
            return;
        }
        let earlier = std::mem::take(&mut self.of_variables[id.0]);
        let known = &mut self.of_variables[id.0];
        // What it is given may have come out of itself.
        for mut loan in mixed(vec![earlier, loans], |origins| {
            origins.iter().any(|it| *it != origins[0])
        })
        .into_iter()
        .filter(|it| it.lender != id)
        {
            loan.carrier.get_or_insert(id);
            let is_same = |it: &&mut Loan| {
                it.lender == loan.lender && it.path == loan.path && it.source == loan.source
            };
            match known.iter_mut().find(is_same) {
                Some(same) => same.odds = same.odds.max(loan.odds),
                None => known.push(loan),
            }
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Let(local) => self.local(local),
            Stmt::Expr(expr, _) => _ = self.value(expr),
            Stmt::Item(_) => {}
        }
    }

    fn local(&mut self, local: &Local) {
        match (&local.value, local.pattern.whole()) {
            (Some(value), Some(id)) if local.pattern.annotation().is_some() => {
                let loans = self.arguments(std::slice::from_ref(value)).concat();
                self.give(id, loans);
            }
            (Some(value), _) => self.matched(value, &mut [&local.pattern].into_iter()),
            (None, _) => {}
        }
    }

    fn matched(&mut self, scrutinee: &Expr, patterns: &mut dyn Iterator<Item = &Pattern>) {
        let inherited = self.value(scrutinee);
        for pattern in patterns {
            for binding in &pattern.bindings {
                let mut loans = match pattern.whole() {
                    Some(_) => inherited.clone(),
                    None => at_most(Odds::Possible, inherited.clone()),
                };
                if binding.is_reference {
                    // A pattern that takes the value apart may look through a reference.
                    let source = Source::Reference {
                        may_coerce: !matches!(pattern.syntax, syn::Pat::Ident(_)),
                    };
                    loans.extend(self.loan(scrutinee, source, Odds::Likely));
                } else if pattern.whole().is_none() {
                    loans.extend(self.reborrow(scrutinee));
                }
                self.give(binding.variable, loans);
            }
        }
    }

    /// A loan of `place`, if that is part of a variable.
    fn loan(&self, place: &Expr, source: Source, odds: Odds) -> Option<Loan> {
        let (lender, path) = uses::root(place)?;
        let base = uses::base(place).0;
        let occurrence = base.occurrence();
        (!self.variables[lender].is_driven()).then_some(Loan {
            lender,
            path,
            source,
            odds,
            carrier: None,
            occurrence,
            span: base.span,
        })
    }

    fn reborrow(&self, value: &Expr) -> Option<Loan> {
        let may_be_exclusive =
            |id| matches!(self.variables[id].shape, Shape::Exclusive | Shape::Unknown);
        value.variable().filter(|id| may_be_exclusive(*id))?;
        self.loan(value, Source::Reborrow, Odds::Possible)
    }

    /// The loans that the variable `id` has in it.
    fn inside(&self, id: VariableId, span: Span) -> Vec<Loan> {
        let mut loans = self.of_variables[id.0].clone();
        if self.has_lifetime[id.0] {
            let (source, odds) = (Source::Parameter { is_mixed: false }, Odds::Likely);
            loans.push(Loan {
                lender: id,
                path: Vec::new(),
                source,
                odds,
                carrier: None,
                occurrence: 0,
                span,
            });
        }
        loans
    }

    /// The loans that the value of `expr` may have in it. It also follows the assignments in `expr`.
    fn value(&mut self, expr: &Expr) -> Vec<Loan> {
        match &expr.kind {
            Kind::Variable(name) => self.inside(name.variable, expr.span),
            Kind::Temporary(_, value) => self.value(value),
            Kind::Operation(operation) => self.operation(operation),
            Kind::Closure(closure) => self.captures(closure),
            Kind::Opaque(call) => {
                let odds = match call.class {
                    MacroClass::Coroutine { is_move: false } => Odds::Likely,
                    _ => Odds::Unlikely,
                };
                let mut loans = Vec::new();
                for &id in &call.mentions {
                    loans.extend(at_most(odds, self.inside(id, expr.span)));
                    let name = crate::machine::hir::build::variable(id, expr.span);
                    let loan = self.loan(
                        &name,
                        Source::Reference {
                            may_coerce: odds == Odds::Unlikely,
                        },
                        odds,
                    );
                    loans.extend(
                        loan.filter(|_| call.class != MacroClass::Coroutine { is_move: true }),
                    );
                }
                loans
            }
            Kind::Block(block) => {
                let count = block.statements.len() - usize::from(block.tail().is_some());
                block.statements[..count]
                    .iter()
                    .for_each(|it| self.statement(it));
                block.tail().map(|it| self.value(it)).unwrap_or_default()
            }
            Kind::If(branch) => {
                self.value(&branch.condition);
                let branches = [Some(&branch.then), branch.otherwise.as_ref()]
                    .into_iter()
                    .flatten();
                at_most(
                    Odds::Likely,
                    unified(branches.map(|it| self.value(it)).collect()),
                )
            }
            Kind::Let(test) => {
                self.matched(&test.1, &mut [&test.0].into_iter());
                Vec::new()
            }
            Kind::Match(choice) => {
                self.matched(
                    &choice.scrutinee,
                    &mut choice.arms.iter().map(|(head, _)| &head.pattern),
                );
                at_most(
                    Odds::Likely,
                    unified(
                        choice
                            .arms
                            .iter()
                            .map(|(_, body)| self.value(body))
                            .collect(),
                    ),
                )
            }
            Kind::Loop(each) => {
                match &each.head {
                    LoopHead::Forever => {}
                    LoopHead::While(condition) => _ = self.value(condition),
                    LoopHead::For(pattern, items, _) => {
                        let loans = at_most(Odds::Unlikely, coerced(self.value(items)));
                        pattern
                            .variables()
                            .for_each(|id| self.give(id, loans.clone()));
                    }
                }
                self.value(&each.body);
                let mut results = Vec::new();
                each.body.any(&mut |inner| {
                    if let Kind::Jump(jump) = &inner.kind
                        && jump.target == Some(each.id)
                    {
                        results.extend(&jump.value);
                    }
                    false
                });
                at_most(
                    Odds::Likely,
                    results.into_iter().flat_map(|it| self.value(it)).collect(),
                )
            }
            _ => {
                expr.each_child(&mut |child| _ = self.value(child));
                Vec::new()
            }
        }
    }

    fn captures(&self, closure: &Closure) -> Vec<Loan> {
        let mut loans = Vec::new();
        for event in &closure.captures {
            loans.extend(at_most(
                Odds::Likely,
                self.inside(event.variable, event.span),
            ));
            let (source, odds) = match &event.action {
                _ if closure.is_move => continue,
                Action::Move(_) if event.path.is_empty() => (Source::Copied, Odds::Certain),
                Action::Borrow { .. } if event.path.is_empty() => {
                    (Source::Reference { may_coerce: false }, Odds::Certain)
                }
                _ => (Source::Reference { may_coerce: true }, Odds::Likely),
            };
            let (lender, path, span) = (event.variable, event.path.clone(), event.span);
            loans.push(Loan {
                lender,
                path,
                source,
                odds,
                carrier: None,
                occurrence: event.occurrence,
                span,
            });
        }
        loans
    }

    /// The loans of each of `arguments`, which may be coerced or reborrowed.
    fn arguments(&mut self, arguments: &[Expr]) -> Vec<Vec<Loan>> {
        let loans = arguments.iter().map(|argument| {
            let mut loans = self.value(argument);
            loans.extend(self.reborrow(argument));
            match argument.unwrapped().kind {
                Kind::Closure(_) => loans,
                _ => coerced(loans),
            }
        });
        loans.collect()
    }

    fn operation(&mut self, operation: &Operation) -> Vec<Loan> {
        match (&operation.operator, &operation.operands[..]) {
            (Operator::Paren | Operator::Pure, [inner]) => self.value(inner),
            (Operator::Unwrap, [inner]) => at_most(Odds::Likely, self.value(inner)),
            (Operator::Borrow { .. }, [place]) => {
                let mut loans = at_most(Odds::Likely, self.through(place));
                loans.extend(self.loan(
                    place,
                    Source::Reference { may_coerce: false },
                    Odds::Certain,
                ));
                loans
            }
            (Operator::Field(_) | Operator::Deref | Operator::Index, [base, rest @ ..]) => {
                rest.iter().for_each(|it| _ = self.value(it));
                at_most(Odds::Unlikely, self.value(base))
            }
            (Operator::Method(name), [receiver, arguments @ ..]) => {
                self.method(name, receiver, arguments)
            }
            (Operator::Call, [callee, arguments @ ..]) => {
                let odds = match callee.item_name() {
                    Some(name) if name == "into_iter" => Odds::Certain,
                    Some(name) if name == "new" || is_capitalised(name) => Odds::Likely,
                    Some(name) if name == "next" || name == "resume" || name == "take" => {
                        Odds::Unlikely
                    }
                    _ => Odds::Possible,
                };
                let mut loans = at_most(Odds::Unlikely, self.value(callee));
                let mut given = self.arguments(arguments).concat();
                self.fill_in(arguments, &given);
                // Most functions that are passed a `&mut` on only work with it, as a parser's do.
                for loan in given
                    .iter_mut()
                    .filter(|it| odds == Odds::Possible && it.source == Source::Reborrow)
                {
                    loan.odds = loan.odds.min(Odds::Unlikely);
                }
                let is_kept =
                    odds == Odds::Certain || callee.item_name().is_some_and(is_capitalised);
                loans.extend(if is_kept {
                    at_most(odds, given)
                } else {
                    passed_on(odds, given)
                });
                loans
            }
            (Operator::Assign, [left, right]) => {
                let loans = at_most(
                    Odds::Likely,
                    self.arguments(std::slice::from_ref(right)).concat(),
                );
                match uses::root(left) {
                    Some((id, path)) if path.contains(&Projection::Deref) => {
                        self.give(id, passed_on(Odds::Remote, loans))
                    }
                    Some((id, _)) => self.give(id, loans),
                    None => {
                        _ = left.any(&mut |part| {
                            part.variable()
                                .into_iter()
                                .for_each(|id| self.give(id, loans.clone()));
                            false
                        })
                    }
                }
                Vec::new()
            }
            (Operator::Tuple | Operator::Struct { .. }, parts) => {
                at_most(Odds::Likely, self.arguments(parts).concat())
            }
            (Operator::Macro(call), parts) if call.kind == StdMacro::FormatArgs => {
                let source = Source::Reference { may_coerce: false };
                parts
                    .iter()
                    .filter_map(|it| self.loan(it, source.clone(), Odds::Likely))
                    .collect()
            }
            (operator, parts) => {
                let loans = self.arguments(parts);
                let is_list = matches!(operator, Operator::Array)
                    || matches!(operator.std_macro(), Some(StdMacro::Vec | StdMacro::Dbg));
                if is_list {
                    at_most(Odds::Likely, unified(loans))
                } else {
                    Vec::new()
                }
            }
        }
    }

    /// A call may put what it is `given` into an argument `&mut x`.
    fn fill_in(&mut self, arguments: &[Expr], given: &[Loan]) {
        for argument in arguments {
            if let Some((Operator::Borrow { is_mutable: true }, [place])) = argument.operation()
                && let Some(id) = place.variable()
                && !self.variables[id].is_driven()
            {
                self.give(id, at_most(Odds::Unlikely, given.to_vec()));
            }
        }
    }

    /// The loans that a borrow of `place` goes through.
    fn through(&mut self, place: &Expr) -> Vec<Loan> {
        self.value(uses::base(place).0)
    }

    fn method(&mut self, name: &str, receiver: &Expr, arguments: &[Expr]) -> Vec<Loan> {
        let (inherited, arguments) = (coerced(self.through(receiver)), self.arguments(arguments));
        if let Some((id, _)) = uses::root(container(receiver)).filter(|_| is_among(name, STORING)) {
            // `append` takes what is inside its argument.
            let is_kept = |it: &Loan| name != "append" || it.carrier.is_some();
            self.give(
                id,
                at_most(
                    Odds::Possible,
                    arguments
                        .iter()
                        .flatten()
                        .filter(|it| is_kept(it))
                        .cloned()
                        .collect(),
                ),
            );
        }
        if is_among(name, "clone to_owned to_vec") {
            return at_most(
                Odds::Unlikely,
                inherited
                    .into_iter()
                    .filter(|it| it.carrier.is_some())
                    .collect(),
            );
        }
        if methods::returns_a_value(name) && (name != "parse" || arguments.is_empty()) {
            return Vec::new();
        }
        let is_adaptor =
            is_among(name, methods::ADAPTING) || name == "into_iter" || name.starts_with("__coro_");
        let hands_on = is_adaptor || !methods::unwraps(name).is_empty();
        let odds = match name.split('_').next() {
            _ if !methods::lends(name).is_empty() => Odds::Certain,
            _ if is_among(name, "split_off swap_remove") => Odds::Unlikely,
            Some(word)
                if is_among(word, methods::MAKING) && !is_among(name, "take take_while scan") =>
            {
                Odds::Unlikely
            }
            _ if is_adaptor || name == "unwrap" => Odds::Certain,
            _ if hands_on || methods::seems_to_lend(name) => Odds::Likely,
            _ => Odds::Possible,
        };
        // An adaptor keeps what it is given. What comes through another method may not be kept.
        let mut parts = vec![if hands_on {
            at_most(odds, inherited)
        } else {
            passed_on(odds.min(Odds::Likely), inherited)
        }];
        // Most other results borrow from the receiver alone, but `pattern.captures(&line)` does not.
        parts.extend(arguments.into_iter().map(|it| {
            let is_a_borrow = it.iter().any(|it| it.odds == Odds::Certain);
            match is_among(name, methods::UNIFYING) || is_adaptor {
                true => at_most(odds, it),
                false if is_a_borrow && !is_among(name, methods::LOOKING_UP) => {
                    passed_on(Odds::Possible, it)
                }
                false => passed_on(Odds::Remote, it),
            }
        }));
        let mut loans = if is_among(name, methods::UNIFYING) {
            unified(parts)
        } else {
            parts.concat()
        };
        let is_ours = uses::root(receiver)
            .is_some_and(|(id, _)| self.variables[id].origin == Origin::Operand);
        if !name.starts_with("into") && !methods::always_consumes(name) && !is_ours {
            let own = if methods::lends(name).is_empty() {
                odds.min(Odds::Likely)
            } else {
                odds
            };
            loans.extend(self.loan(receiver, Source::Receiver(name.to_owned()), own));
        }
        loans
    }
}
