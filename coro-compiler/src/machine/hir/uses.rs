//! Says what code does to variables, as a list of [`Event`]s in the order of evaluation.
//!
//! ```text
//! total += x.items.len();    =>    Call(len) on x.items, then Update of total
//! ```
//!
//! The syntax shows that `&x` borrows and that `f(x)` takes by value. It does not show whether
//! `x.len()` borrows or consumes, nor whether `f(x)` moves or copies: `ownership` works that out.

use super::{
    ArmHead, Coverage, Expr, Kind, LoopHead, MacroClass, Operation, Operator, Pattern, Stmt,
    VariableId,
};
use crate::std_macros::StdMacro;
use proc_macro2::Span;
use std::rc::Rc;
use syn::Member;

/// Something that happens to a variable.
#[derive(Clone)]
pub(in crate::machine) struct Event {
    pub variable: VariableId,
    pub action: Action,
    /// The part of the variable that is used. It is empty for all of it.
    pub path: Vec<Projection>,
    pub span: Span,
    /// The use is in a macro or a `move` closure, where only the variable's own name will do.
    pub is_by_name: bool,
    /// It happens as a closure is made, and is what the closure captures.
    pub is_in_closure: bool,
    /// It is in an `unsafe` block, so its path may lead through a union.
    pub is_unsafe: bool,
    /// It is part of a larger assignment or of an assertion, so no code can be added right after it.
    pub is_nested: bool,
    /// These two are those of the `Use`.
    pub occurrence: usize,
    pub is_deferred: bool,
}

#[derive(Clone, PartialEq)]
pub(in crate::machine) enum Projection {
    Field(Member),
    Deref,
    Index,
}

#[derive(Clone)]
pub(in crate::machine) enum Action {
    /// `let x;`
    Declare,
    /// `let x = ..;`, or a pattern.
    Bind,
    /// `x = ..`, of the whole variable.
    Assign,
    /// It is formatted or compared, and no borrow outlives that.
    Read,
    /// Patterns are tried on it. With `is_emptied`, whichever matches takes all there is.
    Inspect {
        is_emptied: bool,
    },
    /// `x += ..`
    Update,
    /// `x.field = ..`, which may fill a field that was moved out.
    Refill,
    Borrow {
        is_mutable: bool,
    },
    /// `x.method()`, or `x()` with an empty name. The call may borrow it or consume it.
    Call(Rc<str>),
    /// This pattern has matched, and has taken what it binds by value.
    Match(Rc<Pattern>),
    /// A macro or a `..base` may do anything with it.
    Mention,
    /// It is taken by value: moved, unless it is `Copy` or a `&mut`.
    Move(Evidence),
}

/// How strongly the place of a use by value suggests that the type is not `Copy`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::machine) enum Evidence {
    /// An operand of arithmetic, a condition, an index.
    None,
    /// What patterns leave nothing of, as in `if let Some(y) = x`.
    Emptied,
    /// The left side of what looks like `String + &str`.
    Weak,
    /// An argument, a field of a literal, an initialiser.
    Some,
    /// `drop(x)`, `for _ in x`.
    Strong,
}

impl Action {
    /// Whether it needs the variable to have a value.
    pub fn is_use(&self) -> bool {
        !matches!(self, Self::Declare | Self::Bind | Self::Assign)
    }

    pub fn may_move(&self) -> bool {
        matches!(
            self,
            Self::Call(_) | Self::Match(_) | Self::Mention | Self::Move(_)
        )
    }

    /// Whether it evidently changes the value, short of replacing all of it.
    pub fn mutates(&self) -> bool {
        matches!(
            self,
            Self::Update | Self::Refill | Self::Borrow { is_mutable: true }
        )
    }

    pub fn writes(&self) -> bool {
        self.mutates() || matches!(self, Self::Assign)
    }

    /// The evidence of a move, if the use is by value or is a method that is named as if it were.
    pub fn evidence(&self) -> Option<Evidence> {
        match self {
            Self::Move(evidence) => Some(*evidence),
            Self::Call(name) if &**name == "into" => Some(Evidence::Some),
            Self::Call(name) if name.starts_with("into_") => Some(Evidence::Strong),
            _ => None,
        }
    }
}

impl Event {
    pub fn new(variable: VariableId, action: Action, span: Span) -> Self {
        Self {
            variable,
            action,
            path: Vec::new(),
            span,
            is_by_name: false,
            is_in_closure: false,
            is_unsafe: false,
            is_nested: false,
            occurrence: 0,
            is_deferred: false,
        }
    }

    /// The beginning of its path, as far as that is made of fields.
    pub fn fields(&self) -> Vec<Member> {
        fields(&self.path)
    }
}

pub(in crate::machine) fn fields(path: &[Projection]) -> Vec<Member> {
    let fields = path.iter().map_while(|step| match step {
        Projection::Field(member) => Some(member.clone()),
        _ => None,
    });
    fields.collect()
}

/// Whether two paths into one variable may share memory. A dereference can be implicit.
pub(in crate::machine) fn overlap(one: &[Projection], other: &[Projection]) -> bool {
    let is_explicit = |step: &&Projection| **step != Projection::Deref;
    let mut pairs = (one.iter().filter(is_explicit)).zip(other.iter().filter(is_explicit));
    !pairs.any(|pair| matches!(pair, (Projection::Field(a), Projection::Field(b)) if a != b))
}

/// The expression at the bottom of a place, and the way from it to that place.
pub(in crate::machine) fn base(place: &Expr) -> (&Expr, Vec<Projection>) {
    let (inner, step) = match place.operation() {
        Some((Operator::Paren, [inner])) => return base(inner),
        Some((Operator::Field(member), [inner])) => (inner, Projection::Field(member.clone())),
        Some((Operator::Deref, [inner])) => (inner, Projection::Deref),
        Some((Operator::Index, [inner, _])) => (inner, Projection::Index),
        _ => return (place, Vec::new()),
    };
    let (base, mut path) = base(inner);
    path.push(step);
    (base, path)
}

/// The variable that a place is part of, and the way to that part.
pub(in crate::machine) fn root(place: &Expr) -> Option<(VariableId, Vec<Projection>)> {
    let (base, path) = base(place);
    match base.kind {
        Kind::Variable(name) => Some((name.variable, path)),
        Kind::Temporary(variable, _) => Some((variable, path)),
        _ => None,
    }
}

/// Receives the events of a [`Walk`].
pub(in crate::machine) trait Listener {
    fn record(&mut self, event: Event);

    /// Offers the listener each expression first, so that it can follow the branches itself.
    /// Returns whether it has dealt with the expression.
    fn intercept(_walk: &mut Walk<Self>, _expr: &mut Expr) -> bool
    where
        Self: Sized,
    {
        false
    }
}

impl Listener for Vec<Event> {
    fn record(&mut self, event: Event) {
        self.push(event);
    }
}

/// All that evaluating `expr` may do, whichever way it branches.
pub(in crate::machine) fn events(expr: &mut Expr) -> Vec<Event> {
    let mut walk = Walk::new(Vec::new());
    walk.value(expr, Evidence::Some);
    walk.listener
}

pub(in crate::machine) struct Walk<L> {
    pub listener: L,
    pub is_unsafe: bool,
    pub is_nested: bool,
    is_by_name: bool,
    occurrences: usize,
}

impl<L: Listener> Walk<L> {
    pub fn new(listener: L) -> Self {
        Self {
            listener,
            is_unsafe: false,
            is_nested: false,
            is_by_name: false,
            occurrences: 0,
        }
    }

    fn record(&mut self, mut event: Event) {
        event.is_unsafe |= self.is_unsafe;
        event.is_nested |= self.is_nested;
        event.is_by_name |= self.is_by_name;
        self.listener.record(event);
    }

    /// Runs `inside` with one of the flags set.
    pub fn with(&mut self, flag: fn(&mut Self) -> &mut bool, inside: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(flag(self), true);
        inside(self);
        *flag(self) = outer;
    }

    pub fn statement(&mut self, statement: &mut Stmt) {
        match statement {
            Stmt::Let(local) => {
                if let Some(value) = &mut local.value {
                    self.scrutinee(value, &[(&local.pattern, false)]);
                    self.matched(value, &local.pattern, &[(&local.pattern, false)]);
                }
                if let Some(otherwise) = &mut local.otherwise {
                    self.value(otherwise, Evidence::None);
                }
            }
            Stmt::Expr(expr, _) => self.value(expr, Evidence::Some),
            Stmt::Item(_) => {}
        }
    }

    /// Evaluates `expr` for its value.
    pub fn value(&mut self, expr: &mut Expr, evidence: Evidence) {
        if L::intercept(self, expr) {
            return;
        }
        match &mut expr.kind {
            Kind::Variable(_) => self.place(expr, Action::Move(evidence)),
            Kind::Operation(it) if it.operator.projects() => {
                self.place(expr, Action::Move(evidence));
            }
            Kind::Operation(it) => self.operation(it, evidence),
            Kind::Opaque(it) => {
                let action = match it.class {
                    MacroClass::Coroutine { is_move: true } => Action::Move(Evidence::Some),
                    _ => Action::Mention,
                };
                for &variable in &it.mentions {
                    let event = Event::new(variable, action.clone(), expr.span);
                    self.with(|it| &mut it.is_by_name, |this| this.record(event));
                }
            }
            Kind::Closure(it) => it.captures.iter().for_each(|it| self.record(it.clone())),
            Kind::Block(it) => {
                let outer = self.is_unsafe;
                self.is_unsafe |= it.unsafety.is_some();
                it.statements.iter_mut().for_each(|it| self.statement(it));
                self.is_unsafe = outer;
            }
            Kind::Let(it) => {
                let (pattern, value) = &mut **it;
                self.scrutinee(value, &[(pattern, false)]);
                self.matched(value, pattern, &[(pattern, false)]);
            }
            Kind::Match(it) => {
                let patterns = patterns(it.arms.iter().map(|(head, _)| head));
                self.scrutinee(&mut it.scrutinee, &patterns);
                for (pattern, _) in &patterns {
                    self.matched(&it.scrutinee, pattern, &patterns);
                }
                for (head, body) in &mut it.arms {
                    (head.guard.iter_mut()).for_each(|it| self.value(it, Evidence::None));
                    self.value(body, Evidence::Some);
                }
            }
            Kind::Loop(it) => {
                match &mut it.head {
                    LoopHead::Forever => {}
                    LoopHead::While(condition) => self.value(condition, Evidence::None),
                    LoopHead::For(_, items, _) => self.value(items, Evidence::Strong),
                }
                self.value(&mut it.body, Evidence::Some);
            }
            _ => expr.each_child_mut(&mut |child| self.value(child, Evidence::Some)),
        }
    }

    /// Evaluates the place `expr`, and does `action` to it.
    pub fn place(&mut self, expr: &mut Expr, action: Action) {
        self.projected(expr, action, Vec::new());
    }

    /// `path` leads from `place` to the part that is used, with the last step first.
    fn projected(&mut self, place: &mut Expr, mut action: Action, mut path: Vec<Projection>) {
        let operation = match &mut place.kind {
            Kind::Variable(name) => {
                self.occurrences += 1;
                name.occurrence = self.occurrences;
                path.reverse();
                return self.record(Event {
                    path,
                    occurrence: name.occurrence,
                    is_deferred: name.is_deferred,
                    ..Event::new(name.variable, action, place.span)
                });
            }
            Kind::Temporary(variable, value) => {
                let variable = *variable;
                self.value(value, Evidence::Some);
                self.record(Event::new(variable, Action::Bind, place.span));
                path.reverse();
                let event = Event::new(variable, action, place.span);
                return self.record(Event { path, ..event });
            }
            Kind::Operation(it) if it.operator.projects() => it,
            Kind::Operation(it) if matches!(it.operator, Operator::Paren) => it,
            _ => return self.value(place, Evidence::Some),
        };
        match &operation.operator {
            Operator::Field(member) => path.push(Projection::Field(member.clone())),
            Operator::Deref => path.push(Projection::Deref),
            Operator::Index => {
                path.push(Projection::Index);
                // Nothing can be moved out through an index.
                if let Action::Move(_) = action {
                    action = Action::Borrow { is_mutable: false };
                }
                // The container must still be there once the index has been evaluated.
                self.value(&mut operation.operands[1], Evidence::None);
            }
            _ => {}
        }
        if matches!(action, Action::Assign) && !path.is_empty() {
            action = Action::Refill;
        }
        self.projected(&mut operation.operands[0], action, path);
    }

    /// Evaluates what `patterns` are tried on. Each comes with whether it has a guard.
    pub fn scrutinee(&mut self, scrutinee: &mut Expr, patterns: &[(&Pattern, bool)]) {
        let is_field = root(scrutinee).is_some_and(|(_, path)| !path.is_empty());
        let action = match (evident_move(patterns), patterns) {
            (Some(Evidence::Emptied), _) if is_field => Action::Inspect { is_emptied: true },
            (Some(evidence), _) => Action::Move(evidence),
            (None, [(only, false)]) if taken_fields(scrutinee, only).is_some() => return,
            (None, _) => Action::Inspect { is_emptied: false },
        };
        self.place(scrutinee, action);
    }

    /// Follows [`Self::scrutinee`], on the path where `pattern`, one of `patterns`, has matched.
    pub fn matched(&mut self, scrutinee: &Expr, pattern: &Pattern, patterns: &[(&Pattern, bool)]) {
        let Some((variable, path)) = root(scrutinee) else {
            return;
        };
        let event = |action: Action| Event::new(variable, action, scrutinee.span);
        match (evident_move(patterns), taken_fields(scrutinee, pattern)) {
            (Some(evidence), _) if path.is_empty() || evidence != Evidence::Emptied => {}
            (None, Some(fields)) if matches!(patterns, [(_, false)]) => {
                for field in fields {
                    self.record(Event {
                        path: vec![Projection::Field(field.clone())],
                        is_by_name: true,
                        ..event(Action::Move(Evidence::Some))
                    });
                }
            }
            _ if pattern.bindings.is_empty() => {}
            _ => self.record(Event {
                path,
                occurrence: base(scrutinee).0.occurrence(),
                ..event(Action::Match(Rc::new(pattern.clone())))
            }),
        }
    }

    fn values(&mut self, operands: &mut [Expr], evidence: Evidence) {
        operands.iter_mut().for_each(|it| self.value(it, evidence));
    }

    fn operation(&mut self, operation: &mut Operation, evidence: Evidence) {
        match (&operation.operator, &mut operation.operands[..]) {
            (Operator::Paren, operands) => self.values(operands, evidence),
            (&Operator::Borrow { is_mutable }, [place]) => {
                self.place(place, Action::Borrow { is_mutable });
            }
            (Operator::Assign, [left, right]) => {
                match assignees(left).map(|parts| parts.is_empty()) {
                    Some(true) => self.place(right, Action::Read),
                    Some(false) => self.place(right, Action::Mention),
                    None => self.value(right, Evidence::Some),
                }
                self.assignee(left);
            }
            (Operator::Update, [left, right]) => {
                self.value(right, Evidence::None);
                self.place(left, Action::Update);
            }
            (Operator::Compare, operands) => {
                (operands.iter_mut()).for_each(|it| self.place(it, Action::Read));
            }
            (Operator::Arithmetic, [left, right]) if appends_text(&operation.syntax, right) => {
                self.value(left, Evidence::Weak);
                self.value(right, Evidence::None);
            }
            (Operator::Arithmetic | Operator::Range | Operator::And | Operator::Or, operands) => {
                self.values(operands, Evidence::None);
            }
            (Operator::Method(name), [receiver, arguments @ ..]) => {
                self.call(receiver, name, arguments, Evidence::Some);
            }
            (Operator::Call, [callee, arguments @ ..]) => {
                let evidence = match callee.item_name() {
                    Some(name) if name == "drop" || name == "into_iter" => Evidence::Strong,
                    _ => Evidence::Some,
                };
                self.call(callee, "", arguments, evidence);
            }
            (Operator::Struct { has_base: true }, [fields @ .., base]) => {
                self.values(fields, Evidence::Some);
                self.place(base, Action::Mention);
            }
            (Operator::Macro(call), operands) => self.macro_arguments(call.kind, operands, 0),
            (_, operands) => self.values(operands, Evidence::Some),
        }
    }

    /// Evaluates `arguments`, the first of which is at `first` among those of the macro.
    pub fn macro_arguments(&mut self, kind: StdMacro, arguments: &mut [Expr], first: usize) {
        for (index, argument) in arguments.iter_mut().enumerate() {
            match (kind, first + index) {
                // It prints the text of its arguments, which must then stay as it is.
                (StdMacro::Dbg, _) if argument.is_place() => {
                    let by_name: fn(&mut Self) -> &mut bool = |it| &mut it.is_by_name;
                    self.with(by_name, |this| this.value(argument, Evidence::Some));
                }
                (StdMacro::Write, 0) => self.place(argument, Action::Call("write_fmt".into())),
                (StdMacro::Assert, 0) => self.value(argument, Evidence::None),
                _ if kind.format_position().is_some() => self.place(argument, Action::Read),
                _ => self.value(argument, Evidence::Some),
            }
        }
    }

    fn assignee(&mut self, left: &mut Expr) {
        match assignees(left) {
            Some(parts) => self.with(
                |it| &mut it.is_nested,
                |this| parts.iter_mut().for_each(|part| this.assignee(part)),
            ),
            None => self.place(left, Action::Assign),
        }
    }

    /// A receiver that is a variable must still be there once the arguments have been evaluated.
    fn call(
        &mut self,
        receiver: &mut Expr,
        name: &str,
        arguments: &mut [Expr],
        evidence: Evidence,
    ) {
        let is_field = |it: &Projection| matches!(it, Projection::Field(_));
        let (base, path) = base(receiver);
        let is_named = base.variable().is_some() && path.iter().all(is_field);
        if is_named {
            self.values(arguments, evidence);
        }
        self.place(receiver, Action::Call(name.into()));
        if !is_named {
            self.values(arguments, evidence);
        }
    }
}

/// The patterns of a `match`, each with whether it has a guard.
pub(in crate::machine) fn patterns<'a>(
    heads: impl Iterator<Item = &'a ArmHead>,
) -> Vec<(&'a Pattern, bool)> {
    heads.map(|it| (&it.pattern, it.guard.is_some())).collect()
}

/// `Some` if, whichever of `patterns` matches or fails, nothing is left of the value.
pub(in crate::machine) fn evident_move(patterns: &[(&Pattern, bool)]) -> Option<Evidence> {
    use Coverage::{Whole, Wrapped};
    let is_emptied = match patterns {
        [(only, false)] if only.coverage == Whole => return Some(Evidence::Some),
        // Whatever is left of the `Option` is `None`.
        [(only, false)] => only.coverage == Wrapped("Some"),
        [(one, false), (other, false)] => match (&one.coverage, &other.coverage) {
            (Wrapped("Some"), _) => true,
            (Wrapped("Ok"), Wrapped("Err")) | (Wrapped("Err"), Wrapped("Ok")) => true,
            (_, Wrapped("Some")) => one.is_none(),
            _ => false,
        },
        _ => false,
    };
    is_emptied.then_some(Evidence::Emptied)
}

/// The fields that `let S { a, b, .. } = x` takes, which leaves the others to be used later.
fn taken_fields<'a>(scrutinee: &Expr, pattern: &'a Pattern) -> Option<&'a [Member]> {
    match (&pattern.coverage, scrutinee.variable()) {
        (Coverage::Fields(fields), Some(_)) => Some(fields),
        _ => None,
    }
}

/// The parts of a destructuring assignment's left side, or `None` if it is a plain place.
pub(in crate::machine) fn assignees(left: &mut Expr) -> Option<&mut [Expr]> {
    match &mut left.kind {
        Kind::Operation(it) => match it.operator {
            Operator::Tuple | Operator::Array | Operator::Struct { .. } | Operator::Range => {
                Some(&mut it.operands)
            }
            Operator::Call => Some(&mut it.operands[1..]),
            _ => None,
        },
        Kind::Leaf(it) if matches!(**it, syn::Expr::Infer(_)) => Some(&mut []),
        _ => None,
    }
}

/// Whether a sum looks like `String + &str`. The operands of other sums are nearly always copies.
fn appends_text(sum: &syn::Expr, right: &Expr) -> bool {
    let is_text = match &right.unwrapped().kind {
        Kind::Leaf(it) => matches!(&**it, syn::Expr::Lit(it) if matches!(it.lit, syn::Lit::Str(_))),
        Kind::Operation(it) => matches!(it.operator, Operator::Borrow { .. }),
        _ => false,
    };
    is_text && matches!(sum, syn::Expr::Binary(it) if matches!(it.op, syn::BinOp::Add(_)))
}
