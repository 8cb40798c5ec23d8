//! Deals with the temporaries that a plain function would keep across a yield.
//!
//! One that lasts for a whole scope becomes a variable, which can be held:
//!
//! ```text
//! let x = &f();             =>    let t = f(); let x = &t;
//! match f() { A => .. }     =>    match f() { t => match t { A => .. } }
//! ```
//!
//! Any other, such as `f()` in `for x in f().items()`, stays rustc's own and ends at the first yield.
//! It is only *watched*: it gets a variable with no name, so that `ownership` can ask about it.

use super::Desugarer;
use crate::machine::hir::uses::{self, evident_move};
use crate::machine::hir::{
    ArmHead, Expr, Kind, Lifespan, Local, Operator, Origin, Pattern, Role, Shape, VariableId,
    build, is_capitalised,
};
use crate::machine::questions::{Condition, Hazard, Oracle, Test};
use crate::machine::refusal::{Refusal, Result, refuse};
use crate::std_macros::StdMacro;

const NAME_IT: &str = "give it a `let` of its own";

/// Whether rustc makes a temporary of `base`, which is used as a place.
fn is_temporary(base: &Expr) -> bool {
    match base.item_name() {
        // A unit struct may have a destructor. A name in capitals may be a static, which is a place.
        Some(name) => {
            is_capitalised(name) && name.to_string().contains(char::is_lowercase) && name != "None"
        }
        None => {
            !base.is_place() && !base.is_constant() && !matches!(base.kind, Kind::Temporary(..))
        }
    }
}

/// Whether `test` holds for some part of the initialiser `value` whose temporary, if it borrowed one,
/// would last as long as the variable.
fn any_extending(value: &Expr, test: &dyn Fn(&Expr) -> bool) -> bool {
    let any = |part: &Expr| any_extending(part, test);
    test(value)
        || match &value.kind {
            Kind::Operation(it) => match (&it.operator, &it.operands[..]) {
                (Operator::Call, [callee, arguments @ ..]) => {
                    callee.item_name().is_some_and(is_capitalised) && arguments.iter().any(any)
                }
                (
                    Operator::Borrow { .. }
                    | Operator::Paren
                    | Operator::Tuple
                    | Operator::Array
                    | Operator::Struct { .. },
                    parts,
                ) => parts.iter().any(any),
                (Operator::Arithmetic, [cast]) => any(cast),
                _ => false,
            },
            Kind::Block(it) => it.tail().is_some_and(any),
            Kind::If(it) => any(&it.then) || it.otherwise.as_ref().is_some_and(any),
            Kind::Match(it) => it.arms.iter().any(|(_, body)| any(body)),
            _ => false,
        }
}

/// Whether the initialiser `value` keeps a temporary alive for as long as its variable.
fn extends(value: &Expr) -> bool {
    any_extending(value, &|part| match part.operation() {
        Some((Operator::Borrow { .. }, [place])) => is_temporary(uses::base(place).0),
        Some((operator, _)) => operator.std_macro() == Some(StdMacro::FormatArgs),
        None => false,
    })
}

/// Whether `value` borrows a name in capitals. If that is a constant, this makes a temporary of it.
fn borrows_a_constant(value: &Expr) -> bool {
    match value.operation() {
        Some((Operator::Borrow { .. }, [place])) => {
            place
                .item_name()
                .is_some_and(|it| is_capitalised(it) && it != "None")
                && !is_temporary(place)
        }
        _ => false,
    }
}

fn binds_by_reference(pattern: &Pattern) -> bool {
    pattern.bindings.iter().any(|it| it.is_reference)
}

impl Desugarer<'_> {
    /// Runs `inside` with another value of `outlasts`.
    pub(super) fn outlasting_if<T>(
        &mut self,
        outlasts: Condition,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outlasts = outlasts.and(self.drops_on_time().into());
        let outer = std::mem::replace(&mut self.outlasts, outlasts);
        let result = inside(self);
        self.outlasts = outer;
        result
    }

    /// Watches the temporaries in the head of the current construct, for both ways to end early.
    fn watch_head(&mut self, scrutinee: &mut Expr, patterns: &[(&Pattern, bool)]) -> Result<()> {
        let first = self.variables.len();
        self.watch_matched(scrutinee, patterns, Lifespan::Head)?;
        for id in self
            .variables
            .ids()
            .skip(first)
            .filter(|_| self.outlasts != Condition::No)
        {
            self.outlasting.insert(id, self.outlasts.clone());
        }
        Ok(())
    }

    /// Makes `value` a watched temporary.
    pub(super) fn name_temporary(&mut self, value: &mut Expr, lifespan: Lifespan) -> VariableId {
        let (id, span) = (
            self.invent("temporary", Origin::Temporary(lifespan), value),
            value.span,
        );
        // A temporary that may be a guard keeps the name of the method that made it.
        if let Some((Operator::Method(name), _)) = value.unwrapped().operation() {
            self.variables[id].name.clone_from(name);
        }
        if lifespan == Lifespan::Outlasting {
            self.outlasting.insert(id, self.outlasts.clone());
        }
        *value = Expr::new(Kind::Temporary(id, Box::new(value.take())), span);
        id
    }

    /// Watches the temporaries of `expr` that last to the end of the statement around it.
    pub(super) fn watch_value(&mut self, expr: &mut Expr, lifespan: Lifespan) -> Result<()> {
        if !self.drops_on_time() && lifespan != Lifespan::Head {
            return Ok(());
        }
        match &mut expr.kind {
            Kind::Operation(it) => {
                use StdMacro::{Assert, AssertCompare, Format, Panic};
                let ends_its_own =
                    matches!(it.operator, Operator::And | Operator::Or | Operator::Pure)
                        || matches!(
                            it.operator.std_macro(),
                            Some(Format | Panic | Assert | AssertCompare)
                        );
                let count = it.operands.len();
                for (index, operand) in it.operands.iter_mut().enumerate().filter(|_| !ends_its_own)
                {
                    match it.operator.role(index, count) {
                        Role::Value => self.watch_value(operand, lifespan)?,
                        Role::Template => {}
                        _ if matches!(it.operator, Operator::Call)
                            && operand.item_path().is_some() => {}
                        Role::Place | Role::Borrowed => self.watch_place(operand, lifespan)?,
                    }
                }
            }
            Kind::Block(it) => {
                if let Some(crate::machine::hir::Stmt::Expr(tail, None)) = it.statements.last_mut()
                {
                    self.watch_value(tail, lifespan)?;
                }
            }
            // The arms end their own, and a scrutinee that is a value has been taken apart by then.
            Kind::Match(it) => {
                let patterns = uses::patterns(it.arms.iter().map(|(head, _)| head));
                self.watch_matched(&mut it.scrutinee, &patterns, lifespan)?;
            }
            Kind::If(it) => {
                if let Kind::Let(test) = &mut it.condition.kind {
                    self.watch_matched(&mut test.1, &[(&test.0, false)], lifespan)?;
                }
            }
            Kind::Opaque(it)
                if it.class.is_unknown()
                    && self.drops_on_time()
                    && (lifespan != Lifespan::Outlasting || self.outlasts == Condition::Yes) =>
            {
                let problem = "this macro may leave a temporary that lasts across a yield";
                return refuse(expr.span, problem, NAME_IT);
            }
            _ => {}
        }
        Ok(())
    }

    fn watch_place(&mut self, place: &mut Expr, lifespan: Lifespan) -> Result<()> {
        if let Kind::Operation(it) = &mut place.kind
            && matches!(it.operator, Operator::Paren)
        {
            return self.watch_place(&mut it.operands[0], lifespan);
        }
        self.watch_value(place, lifespan)?;
        // A macro may stand for a place, which must not be moved from.
        if is_temporary(place) && !matches!(&place.kind, Kind::Opaque(it) if it.class.is_unknown())
        {
            self.name_temporary(place, lifespan);
        }
        Ok(())
    }

    fn watch_matched(
        &mut self,
        scrutinee: &mut Expr,
        patterns: &[(&Pattern, bool)],
        lifespan: Lifespan,
    ) -> Result<()> {
        let is_borrowed = patterns.iter().any(|(it, _)| binds_by_reference(it));
        match is_borrowed || (self.drops_on_time() && self.may_leave_a_part(scrutinee, patterns)) {
            true => self.watch_place(scrutinee, lifespan),
            false => self.watch_value(scrutinee, lifespan),
        }
    }

    /// Whether something with a destructor may be left of `scrutinee` once the patterns are done.
    fn may_leave_a_part(&self, scrutinee: &Expr, patterns: &[(&Pattern, bool)]) -> bool {
        // A single pattern may be that of an `if let`, and then leaves everything if it fails.
        let is_emptied = evident_move(patterns).is_some()
            || (patterns.len() > 1 && patterns.iter().all(|(it, _)| it.leaves_nothing()));
        !is_emptied
            && !Shape::of(scrutinee, &self.variables).is_inert()
            && !patterns.iter().any(|(it, _)| it.matches_a_literal())
    }

    /// Watches the `let` links of the condition of a branch that yields.
    pub(super) fn watch_condition(&mut self, condition: &mut Expr) -> Result<()> {
        match &mut condition.kind {
            Kind::Let(test) => self.watch_head(&mut test.1, &[(&test.0, false)]),
            Kind::Operation(it) if matches!(it.operator, Operator::And) => {
                (it.operands.iter_mut()).try_for_each(|link| self.watch_condition(link))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn watch_scrutinee(
        &mut self,
        scrutinee: &mut Expr,
        arms: &[(ArmHead, Expr)],
    ) -> Result<()> {
        let patterns = uses::patterns(arms.iter().map(|(head, _)| head));
        self.watch_head(scrutinee, &patterns)
    }

    /// Whether the scrutinee of a `match` that yields needs a name, so that it can be held.
    pub(super) fn must_keep(&self, scrutinee: &Expr, arms: &[(ArmHead, Expr)]) -> bool {
        let patterns = uses::patterns(arms.iter().map(|(head, _)| head));
        let is_value = self.is_operand(scrutinee) || is_temporary(scrutinee.unwrapped());
        self.drops_on_time() && is_value && self.may_leave_a_part(scrutinee, &patterns)
    }

    pub(super) fn keep(&mut self, scrutinee: Expr, arms: Vec<(ArmHead, Expr)>) -> Expr {
        let id = self.invent("scrutinee", Origin::Extended, &scrutinee);
        self.check_kept(id, scrutinee.span);
        let binding = build::binding(&self.variables, id, None);
        let inner = build::matching(self.name(id), arms);
        build::matching(scrutinee, vec![build::arm(binding, None, inner)])
    }

    /// The variable `id`, which has the scrutinee at `span`, ends with its `match`.
    pub(super) fn check_kept(&mut self, id: VariableId, span: proc_macro2::Span) {
        let problem =
            "what is left of this value lasts past the `match`, and may have a destructor";
        let matters = Oracle(&self.variables)
            .is(Test::MemoryOnly, id, &[])
            .negated();
        let condition = self.outlasts.clone().and(matters);
        self.hazards
            .push(Hazard::new(condition, Refusal::new(span, problem, NAME_IT)));
    }

    /// Names the temporary that `local` keeps alive, if there is one.
    pub(super) fn extend_temporaries(&mut self, local: &mut Local) -> Result<()> {
        let (pattern, Some(value)) = (&local.pattern, &mut local.value) else {
            return Ok(());
        };
        let is_typed = pattern.annotation().is_some();
        if !self.drops_on_time() {
            let is_guard = pattern
                .variables()
                .any(|id| self.variables[id].name.starts_with('_'));
            return match borrowed_value(value) {
                Some(made) if self.is_surely_made(made, is_guard) && (is_guard || !is_typed) => {
                    self.extend(made)
                }
                _ => Ok(()),
            };
        }
        self.check_hidden_extension(pattern, value);
        let is_borrowed = binds_by_reference(pattern) && is_temporary(uses::base(value).0);
        if !is_borrowed && !extends(value) {
            return Ok(());
        }
        let span = value.span;
        let made = match is_borrowed {
            true => Some(value),
            false => borrowed_value(value),
        };
        // In a `let` of its own, the value would lose the type that is expected of it.
        match made
            .filter(|it| !is_typed || it.is_place())
            .map(base_mut)
            .filter(|it| is_temporary(it) && !extends(it))
        {
            Some(made) => self.extend(made),
            None => refuse(span, "a temporary in here lasts across a yield", NAME_IT),
        }
    }

    /// A macro or a constant may make a temporary that the syntax does not show. Only the types of the
    /// variables can rule that out.
    fn check_hidden_extension(&mut self, pattern: &Pattern, value: &Expr) {
        let is_a_macro = |it: &Expr| matches!(&it.kind, Kind::Opaque(it) if it.class.is_unknown());
        let (harmless, problem) = if any_extending(value, &is_a_macro) {
            (
                vec![Test::Static],
                "a macro here may keep a temporary alive, which a state machine cannot hold",
            )
        } else if any_extending(value, &borrows_a_constant) {
            (
                vec![Test::Static, Test::BorrowedMemory],
                "this may borrow a constant that has a destructor",
            )
        } else {
            return;
        };
        let is_harmless = |id| Oracle(&self.variables).is_any(harmless.clone(), id, &[]);
        let is_safe = Condition::all(pattern.variables().map(is_harmless).collect())
            .and(pattern.leaves_nothing().into());
        let refusal = Refusal::new(value.span, problem, "end its scope before the yield");
        self.hazards.push(Hazard::new(is_safe.negated(), refusal));
    }

    /// By the rules of `machine`. A constructor may be a constant, whose borrow can cross a yield.
    fn is_surely_made(&self, value: &Expr, is_guard: bool) -> bool {
        match value.unwrapped().operation() {
            Some((Operator::Method(_) | Operator::Unwrap, _)) => true,
            Some((Operator::Call, _)) => {
                is_guard || Shape::of(value, &self.variables) != Shape::Owned
            }
            Some((Operator::Struct { .. } | Operator::Macro(_), _)) => is_guard,
            _ => is_guard && matches!(value.kind, Kind::Opaque(_)),
        }
    }

    fn extend(&mut self, value: &mut Expr) -> Result<()> {
        let id = self.invent("temporary", Origin::Extended, value);
        let mut made = std::mem::replace(value, self.name(id));
        // Its own temporaries would end with its `let`, a little early.
        self.outlasting_if(Condition::Yes, |this| {
            this.watch_value(&mut made, Lifespan::Outlasting)
        })?;
        self.declare(id, None, Some(made))
    }
}

/// `x`, if `value` is `&x`.
fn borrowed_value(value: &mut Expr) -> Option<&mut Expr> {
    match &mut value.kind {
        Kind::Operation(it) if matches!(it.operator, Operator::Borrow { .. }) => {
            it.operands.first_mut()
        }
        _ => None,
    }
}

/// The expression at the bottom of a place, which is evaluated first.
fn base_mut(place: &mut Expr) -> &mut Expr {
    let projects = place
        .operation()
        .is_some_and(|(it, _)| it.projects() || matches!(it, Operator::Paren));
    match (projects, place) {
        (
            true,
            Expr {
                kind: Kind::Operation(it),
                ..
            },
        ) => base_mut(&mut it.operands[0]),
        (_, place) => place,
    }
}
