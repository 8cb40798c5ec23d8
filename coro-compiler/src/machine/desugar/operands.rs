//! Takes the yields out of an expression, in the order in which Rust evaluates its operands.
//!
//! What is left, the *residual*, is the user's expression with variables in the place of the yields
//! and of what ran before them. It keeps the coercions and the inference of the original.
//!
//! ```text
//! [a(), yield_!(), b()]    =>    let t0 = a(); yield; let t1 = input;    and the residual [t0, t1, b()]
//! ```

use super::control::is_construct;
use super::{Destination, Desugarer, Statement};
use crate::machine::hir::{
    Expr, Kind, Lifespan, Operation, Operator, Origin, Role, Shape, VariableId, build, uses,
};
use crate::machine::questions::{Condition, Hazard, Test};
use crate::machine::refusal::{HOIST, Refusal, Result, refuse};
use proc_macro2::Span;
use syn::Type;

/// Whether evaluating `place` has no effect at all.
fn is_plain_place(place: &Expr) -> bool {
    let (base, path) = uses::base(place);
    base.is_place() && !path.contains(&uses::Projection::Index)
}

/// Whether the branches of `construct` may have types that only a coercion makes agree.
fn may_need_a_coercion(construct: &Expr) -> bool {
    fn values<'a>(expr: &'a Expr, found: &mut Vec<&'a Expr>) {
        match &expr.unwrapped().kind {
            Kind::Block(it) => it.tail().into_iter().for_each(|it| values(it, found)),
            Kind::If(it) => [Some(&it.then), it.otherwise.as_ref()]
                .into_iter()
                .flatten()
                .for_each(|it| values(it, found)),
            Kind::Match(it) => it.arms.iter().for_each(|(_, body)| values(body, found)),
            Kind::Return(_) | Kind::Jump(_) | Kind::Loop(_) => {}
            _ => found.push(expr.unwrapped()),
        }
    }
    fn is_coercible(value: &Expr) -> bool {
        let is_lower_case = |name| !crate::machine::hir::is_capitalised(name);
        match (&value.kind, value.operation()) {
            (Kind::Closure(_), _) => true,
            (Kind::Leaf(it), _) if let_is_bytes(it) => true,
            (Kind::Leaf(_), _) => value.item_name().is_some_and(is_lower_case),
            (_, Some((Operator::Borrow { .. }, [place]))) => {
                !matches!(place.operation(), Some((Operator::Index, _)))
            }
            (_, Some((Operator::Call, [callee, arguments @ ..]))) => {
                let first = callee.item_path().and_then(|it| it.segments.first());
                let is_pointer = |name: &str| first.is_some_and(|it| it.ident == name);
                let wraps = callee.item_name().is_some_and(|it| !is_lower_case(it));
                ["Box", "Rc", "Arc"].into_iter().any(is_pointer)
                    || (wraps && arguments.iter().any(is_coercible))
            }
            _ => false,
        }
    }
    fn let_is_bytes(leaf: &syn::Expr) -> bool {
        matches!(leaf, syn::Expr::Lit(it) if matches!(it.lit, syn::Lit::ByteStr(_)))
    }
    let mut found = Vec::new();
    values(construct, &mut found);
    construct.any(&mut |inner| {
        if let Kind::Jump(jump) = &inner.kind {
            found.extend(jump.value.as_ref());
        }
        false
    });
    found.len() > 1 && found.into_iter().any(is_coercible)
}

impl Desugarer<'_> {
    pub(super) fn residual(&mut self, expr: Expr) -> Result<Expr> {
        self.outlasting_if(Condition::Yes, |this| this.typed_residual(expr, None))
    }

    /// As `typed_residual`, for an expression whose statement does nothing more once it has its value.
    pub(super) fn whole_residual(&mut self, expr: Expr, ty: Option<Type>) -> Result<Expr> {
        self.outlasting_if(Condition::No, |this| this.typed_residual(expr, ty))
    }

    /// As `residual`. If the value comes from one of several branches, each is coerced to `ty`.
    pub(super) fn typed_residual(&mut self, mut expr: Expr, ty: Option<Type>) -> Result<Expr> {
        if !expr.suspends {
            return Ok(expr);
        }
        if is_construct(&expr) || !expr.attributes.is_empty() {
            return self.result_of(expr, ty, None);
        }
        match expr.kind {
            Kind::Yield(suspension) => return self.resumed(*suspension),
            Kind::Operation(ref mut operation) => match operation.operator {
                Operator::Assign => self.assignment(&mut operation.operands)?,
                Operator::Update => self.compound_assignment(&mut operation.operands)?,
                _ => self.sequence(operation)?,
            },
            _ => return refuse(expr.span, "a yield cannot stand here", HOIST),
        }
        expr.refresh();
        Ok(expr)
    }

    /// Lowers `construct` so that each of its branches assigns one variable, and names that.
    /// It has the type `ty`, or else that of the variable `like`.
    fn result_of(
        &mut self,
        construct: Expr,
        ty: Option<Type>,
        like: Option<VariableId>,
    ) -> Result<Expr> {
        if self.drops_on_time() && ty.is_none() && like.is_none() && may_need_a_coercion(&construct)
        {
            let problem = "these branches yield, and may need a coercion to agree";
            return refuse(construct.span, problem, "put them in a `let` with the type");
        }
        let id = self
            .variables
            .invent("result", Origin::Operand, construct.span);
        let is_closure = |it: &Expr| matches!(it.kind, Kind::Closure(_));
        let is_unsettled = ty.is_none()
            && construct.is_unsettled(&self.variables) | ends_in(&construct, is_closure);
        let closures = construct.closures(&self.variables);
        let result = &mut self.variables[id];
        result.closures = closures;
        result.shape = ty.as_ref().map_or(Shape::Unknown, Shape::of_type);
        (result.annotation, result.is_unsettled) = (ty.clone(), is_unsettled);
        self.declare(id, ty, None)?;
        let span = Span::call_site();
        if let Some(like) = like {
            let borrows = [like, id].map(|it| build::borrow(self.name(it), false, span));
            let tie = build::runtime("same_type", borrows.into());
            self.output.push(Statement::Dead(build::statement(tie)));
        } else if diverges_at_its_end(&construct) {
            // No branch may assign it. As in a plain function, its type then falls back from `!`.
            let assignment = build::assign(self.name(id), build::never());
            self.output
                .push(Statement::Dead(build::statement(assignment)));
        }
        self.lower(construct, Destination::Assign(id))?;
        Ok(self.name(id))
    }

    /// Evaluates the operands up to the last yield among them.
    fn sequence(&mut self, operation: &mut Operation) -> Result<()> {
        let count = operation.operands.len();
        let last = operation.operands.iter().rposition(|it| it.suspends);
        let mut rest = &mut operation.operands[..last.map_or(0, |last| last + 1)];
        let mut index = 0;
        while let [operand, later @ ..] = rest {
            *operand = self.residual(operand.take())?;
            match (operation.operator.role(index, count), later.is_empty()) {
                (Role::Template, _) | (Role::Value, true) => {}
                (_, true) if matches!(operation.operator, Operator::Pure) => {}
                (_, true) => self.make_rvalue(operand),
                (Role::Value, false) => self.wait_as_value(operand, later)?,
                (role, false) => self.wait_as_place(operand, role, later)?,
            }
            (rest, index) = (later, index + 1);
        }
        Ok(())
    }

    /// Moves an operand out of its variable, so that it ends with the statement as it would have.
    pub(super) fn make_rvalue(&self, expr: &mut Expr) {
        if self.is_operand(expr) {
            let span = expr.span;
            *expr = build::parenthesised(build::braced(expr.take(), span), span);
        }
    }

    /// Evaluates `expr` now, unless a variable of ours already holds it.
    pub(super) fn evaluate(&mut self, expr: &mut Expr) -> Result<()> {
        match self.is_operand(expr) {
            true => Ok(()),
            false => self.spill(expr, "operand"),
        }
    }

    /// The right side comes before the place.
    fn assignment(&mut self, operands: &mut [Expr]) -> Result<()> {
        let [left, right] = operands else {
            return Ok(());
        };
        // Each branch on the right is coerced to the variable's type, and may be what settles it.
        let target = left.variable().map(|id| (id, &self.variables[id]));
        let target = target.map(|(id, it)| (id, it.annotation.clone(), it.shape));
        let drops_a_value = target
            .as_ref()
            .is_none_or(|(_, _, shape)| !shape.is_inert());
        *right = self.outlasting_if(drops_a_value.into(), |this| match target {
            Some((id, None, shape))
                if shape != Shape::Primitive && right.suspends && is_construct(right) =>
            {
                this.result_of(right.take(), None, Some(id))
            }
            Some((_, ty, _)) => this.typed_residual(right.take(), ty),
            None => this.typed_residual(right.take(), None),
        })?;
        if uses::assignees(left).is_some() {
            if left.suspends {
                let problem = "a yield cannot stand on the left of a destructuring assignment";
                return refuse(left.span, problem, HOIST);
            }
            self.make_rvalue(right);
        } else if left.suspends {
            self.evaluate(right)?;
            *left = self.residual(left.take())?;
        }
        Ok(())
    }

    /// Built-in numbers evaluate the right side first, and other types the place. Where the order
    /// can matter, this takes the first, and has rustc confirm the types.
    fn compound_assignment(&mut self, operands: &mut [Expr]) -> Result<()> {
        let [left, right] = operands else {
            return Ok(());
        };
        *right = self.residual(right.take())?;
        if is_plain_place(left) && !left.suspends {
            return Ok(());
        }
        self.evaluate(right)?;
        let span = left.span;
        let mut borrow = build::borrow(self.residual(left.take())?, true, span);
        let place = self.name_temporary(&mut borrow, Lifespan::Statement);
        *left = build::dereference(borrow, span);
        let operand = right.variable().map(|id| Test::Primitive.of(id));
        let are_primitive = Test::PrimitivePlace
            .of(place)
            .and(operand.unwrap_or(true.into()));
        let problem = "the order of this assignment and its yield depends on types that are not built-in numbers";
        let refusal = Refusal::new(span, problem, HOIST);
        self.hazards
            .push(Hazard::new(are_primitive.negated(), refusal));
        Ok(())
    }
}

/// Whether some branch of `construct` ends in a value for which `test` holds.
fn ends_in(construct: &Expr, test: fn(&Expr) -> bool) -> bool {
    match &construct.unwrapped().kind {
        Kind::Block(it) => it.tail().is_some_and(|it| ends_in(it, test)),
        Kind::If(it) => ends_in(&it.then, test),
        Kind::Match(it) => it.arms.iter().any(|(_, body)| ends_in(body, test)),
        _ => test(construct.unwrapped()),
    }
}

/// Whether the last thing in `construct` is a jump or an endless loop.
fn diverges_at_its_end(construct: &Expr) -> bool {
    use crate::machine::hir::Stmt;
    match &construct.unwrapped().kind {
        Kind::Block(it) => {
            matches!(it.statements.last(), Some(Stmt::Expr(last, _)) if diverges_at_its_end(last))
        }
        Kind::If(it) => diverges_at_its_end(&it.then),
        Kind::Match(it) => it.arms.iter().all(|(_, body)| diverges_at_its_end(body)),
        Kind::Return(_) | Kind::Jump(_) | Kind::Loop(_) => true,
        _ => false,
    }
}
