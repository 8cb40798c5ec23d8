//! Name resolution: turns syn's tree into HIR, in which each name is bound to its variable.
//!
//! ```text
//! let x = 1; { let x = x + 1; f(x) }    =>    let x·0 = 1; { let x·1 = x·0 + 1; f(x·1) }
//! ```
//!
//! The arguments of std's macros become operands like any others, `self` is renamed, and each
//! `break` finds its loop. This file has the expressions and statements. `scope` has the names,
//! `patterns` the bindings, `macros` the macro calls, `closures` the captures, `parameters` what
//! the coroutine starts with, and `notes` what operations give away about variables.

mod closures;
mod format;
mod hygiene;
mod macros;
mod notes;
mod parameters;
mod patterns;
mod scope;

pub(super) use parameters::{Argument, Parameter};
pub(super) use scope::item_names;

use super::hir::uses::{self, Action};
use super::hir::{
    self, ArmHead, Expr, Jump, Kind, LabelId, Local, Loop, LoopHead, Operation, Operator, Shape,
    Stmt, VariableId, Variables, attributes_of, operands_of,
};
use super::refusal::{Failure, Refusal};
use crate::definition::Definition;
use crate::syntax::last_span;
use patterns::{Refutable, Subject};
use proc_macro2::Span;
use scope::Scope;
use syn::{Item, Label, Lifetime};

pub(super) struct Resolved {
    pub parameters: Vec<Parameter>,
    /// What the call passes in. A parameter's `argument` is an index into this.
    pub arguments: Vec<Argument>,
    /// The variables around the closure that the state does not take.
    pub outer: Vec<VariableId>,
    pub body: Expr,
    pub variables: Variables,
    /// How many `LabelId`s are taken.
    pub labels: usize,
    pub features: Features,
    /// The first thing that keeps the body from being a state machine.
    pub failure: Option<Failure>,
}

/// What the body has in it, outside its closures.
#[derive(Clone, Copy, Default)]
pub(super) struct Features {
    pub has_question_mark: bool,
    /// The first call of a macro that may hide a yield, a jump or a `return`.
    pub unknown_macro: Option<Span>,
    /// The first type that it declares.
    pub own_type: Option<Span>,
    /// The first item of which a second copy would clash with the first.
    pub unique_item: Option<Span>,
}

pub(super) fn resolve(definition: &Definition) -> Resolved {
    let mut resolver = Resolver {
        definition,
        scope: Scope::new(definition),
        targets: Vec::new(),
        labels: 0,
        closures: 0,
        yields: 0,
        features: Features::default(),
        self_in_a_macro: None,
        failure: None,
    };
    let (mut parameters, mut arguments) = resolver.parameters();
    let body = resolver.block(definition.body.clone(), None, None);
    let mut outer = resolver.add_captures(&mut parameters, &mut arguments);
    outer.extend(resolver.leave_self_outside(&mut parameters, &mut arguments));
    Resolved {
        parameters,
        arguments,
        outer,
        body,
        variables: resolver.scope.variables,
        labels: resolver.labels,
        features: resolver.features,
        failure: resolver.failure,
    }
}

/// The outer variables of which a `move` closure would capture only a part. `generator!(move || ..)`
/// takes them whole in every kind, as a function takes its parameters.
pub(crate) fn captures_used_in_part(definition: &Definition) -> Vec<proc_macro2::Ident> {
    let mut resolved = resolve(definition);
    let mut events = uses::events(&mut resolved.body);
    events.retain(|it| {
        !it.path.is_empty() || matches!(it.action, Action::Inspect { .. } | Action::Match(_))
    });
    let is_used_in_part = |it: &Argument| {
        events
            .iter()
            .any(|event| Some(event.variable) == it.capture)
    };
    resolved
        .arguments
        .into_iter()
        .filter(is_used_in_part)
        .map(|it| it.ident)
        .collect()
}

struct Resolver<'a> {
    definition: &'a Definition,
    scope: Scope,
    /// What a `break` can name, from the outside in.
    targets: Vec<Target>,
    labels: usize,
    /// How many closures and `async` blocks enclose the current node.
    closures: usize,
    /// How many `yield_!` and `yield_from!` have been met.
    yields: usize,
    features: Features,
    /// The first `self` among the tokens of a macro that is not std's.
    self_in_a_macro: Option<(VariableId, Span)>,
    failure: Option<Failure>,
}

struct Target {
    id: LabelId,
    name: Option<Lifetime>,
    is_loop: bool,
}

impl Resolver<'_> {
    fn fail(&mut self, span: Span, message: &str) {
        let mistake = Failure::Mistake(syn::Error::new(span, message));
        if !matches!(self.failure, Some(Failure::Mistake(_))) {
            self.failure = Some(mistake);
        }
    }

    fn refuse(&mut self, refusal: Refusal) {
        self.failure.get_or_insert(Failure::Refusal(refusal));
    }

    /// Runs `inside`, and then forgets the names that it has declared.
    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.scope.depth();
        let result = inside(self);
        self.scope.leave(depth);
        result
    }

    fn enter_target(&mut self, label: Option<&Label>, is_loop: bool) -> LabelId {
        let (id, name) = (LabelId(self.labels), label.map(|it| it.name.clone()));
        self.labels += 1;
        self.targets.push(Target { id, name, is_loop });
        id
    }

    /// The target of a `break` or a `continue`.
    fn target(&self, label: Option<&proc_macro2::Ident>) -> Option<LabelId> {
        let found = self.targets.iter().rfind(|target| match label {
            Some(label) => target.name.as_ref().is_some_and(|it| {
                it.ident == *label && hygiene::is_same(it.ident.span(), label.span())
            }),
            None => target.is_loop,
        });
        found.map(|it| it.id)
    }

    fn optional(&mut self, expr: Option<Box<syn::Expr>>) -> Option<Expr> {
        expr.map(|it| self.expr(*it))
    }

    fn expr(&mut self, mut syntax: syn::Expr) -> Expr {
        let attributes = attributes_of(&mut syntax).map(std::mem::take);
        let mut expr = match Operator::of(&syntax) {
            Some(operator) => self.operation(operator, Box::new(syntax)),
            None => self.construct(Box::new(syntax)),
        };
        expr.attributes = attributes.unwrap_or_default();
        expr
    }

    fn operation(&mut self, operator: Operator, mut syntax: Box<syn::Expr>) -> Expr {
        self.features.has_question_mark |=
            self.closures == 0 && matches!(*syntax, syn::Expr::Try(_));
        let (mut operands, slots) = (Vec::new(), operands_of(&mut syntax));
        let count = slots.len();
        for slot in slots {
            operands.push(match std::mem::replace(slot, syn::Expr::PLACEHOLDER) {
                syn::Expr::Path(callee)
                    if operands.is_empty() && matches!(operator, Operator::Call) =>
                {
                    self.callee(callee, count > 1)
                }
                operand => self.expr(operand),
            });
        }
        self.note_closures(&operator, &operands);
        self.note_subject(&operator, &syntax, &operands);
        let span = first_token(&syntax).or(operands.first().map(|it| it.span));
        let operation = Operation {
            operator,
            syntax,
            operands,
        };
        Expr::new(
            Kind::Operation(operation),
            span.unwrap_or_else(Span::call_site),
        )
    }

    /// Any expression that is no operation.
    // Not inlined, so that a long chain of operators does not pay for this large frame at each link.
    #[inline(never)]
    fn construct(&mut self, syntax: Box<syn::Expr>) -> Expr {
        use syn::Expr::*;
        match *syntax {
            Path(path) => self.name(path, true),
            Macro(call) => self.macro_call(call.mac, false),
            Closure(_) | Async(_) => self.closure(*syntax),
            Block(it) => self.block(it.block, it.label, None),
            Unsafe(it) => self.block(it.block, None, Some(it.unsafe_token)),
            If(it) => self.branch(it),
            Let(it) => self.test(it),
            Match(it) => self.choice(it),
            Loop(_) | While(_) | ForLoop(_) => self.repetition(*syntax),
            Break(it) => self.jump(it.break_token.span, it.label, false, it.expr),
            Continue(it) => self.jump(it.continue_token.span, it.label, true, None),
            Return(it) => {
                let value = self.optional(it.expr).map(Box::new);
                Expr::new(Kind::Return(value), it.return_token.span)
            }
            _ => {
                let span = first_token(&syntax).unwrap_or_else(Span::call_site);
                Expr::new(Kind::Leaf(syntax), span)
            }
        }
    }

    fn branch(&mut self, branch: syn::ExprIf) -> Expr {
        let (condition, then) = self.scoped(|this| {
            let condition = this.condition(*branch.cond);
            (condition, this.block(branch.then_branch, None, None))
        });
        let otherwise = self.optional(branch.else_branch.map(|(_, it)| it));
        let mut branch_expr = hir::build::conditional(condition, then, otherwise);
        branch_expr.span = branch.if_token.span;
        branch_expr
    }

    fn condition(&mut self, condition: syn::Expr) -> Expr {
        let condition = self.expr(condition);
        // One that a later link hides cannot be named in the branch, so its type cannot be asked about.
        for id in condition.let_bindings() {
            let variable = &mut self.scope.variables[id];
            variable.is_unsettled |= variable.is_shadowed;
        }
        condition
    }

    fn test(&mut self, test: syn::ExprLet) -> Expr {
        let value = self.expr(*test.expr);
        let pattern = self.pattern(*test.pat, Refutable::Yes, Subject::Expr(&value));
        Expr::new(Kind::Let(Box::new((pattern, value))), test.let_token.span)
    }

    fn choice(&mut self, choice: syn::ExprMatch) -> Expr {
        let scrutinee = self.expr(*choice.expr);
        let mut arms = Vec::new();
        for arm in choice.arms {
            arms.push(self.scoped(|this| {
                let head = ArmHead {
                    attributes: arm.attrs,
                    pattern: this.pattern(arm.pat, Refutable::Yes, Subject::Expr(&scrutinee)),
                    guard: this.optional(arm.guard.map(|(_, it)| it)),
                };
                (head, this.expr(*arm.body))
            }));
        }
        let braces = choice.brace_token;
        let resolved = hir::Match {
            scrutinee,
            braces,
            arms,
        };
        Expr::new(Kind::Match(Box::new(resolved)), choice.match_token.span)
    }

    fn repetition(&mut self, syntax: syn::Expr) -> Expr {
        let depth = self.scope.depth();
        let (label, keyword, id, head, body) = match syntax {
            syn::Expr::ForLoop(it) => {
                let end = last_span(&it.expr);
                let items = self.expr(*it.expr);
                // Only primitives can be stepped through.
                let subject = match items.unwrapped().operation() {
                    Some((Operator::Range, _)) => Subject::Shape(Shape::Primitive),
                    _ => Subject::Shape(Shape::Unknown),
                };
                let pattern = self.pattern(*it.pat, Refutable::No, subject);
                let id = self.enter_target(it.label.as_ref(), true);
                let head = LoopHead::For(pattern, items, end);
                (it.label, it.for_token.span, id, head, it.body)
            }
            syn::Expr::While(it) => {
                let id = self.enter_target(it.label.as_ref(), true);
                let head = LoopHead::While(self.condition(*it.cond));
                (it.label, it.while_token.span, id, head, it.body)
            }
            syn::Expr::Loop(it) => {
                let id = self.enter_target(it.label.as_ref(), true);
                (it.label, it.loop_token.span, id, LoopHead::Forever, it.body)
            }
            other => return self.expr(other),
        };
        let body = self.block(body, None, None);
        self.targets.pop();
        self.scope.leave(depth);
        let label = label.map(|it| it.name);
        let span = label.as_ref().map_or(keyword, |it| it.apostrophe);
        let repeated = Loop {
            label,
            id,
            keyword,
            head,
            body,
        };
        Expr::new(Kind::Loop(Box::new(repeated)), span)
    }

    fn jump(
        &mut self,
        span: Span,
        label: Option<Lifetime>,
        is_continue: bool,
        value: Option<Box<syn::Expr>>,
    ) -> Expr {
        let jump = Jump {
            target: self.target(label.as_ref().map(|it| &it.ident)),
            label,
            is_continue,
            value: self.optional(value),
            leaves_split_code: false,
        };
        Expr::new(Kind::Jump(Box::new(jump)), span)
    }

    fn block(
        &mut self,
        block: syn::Block,
        label: Option<Label>,
        unsafety: Option<syn::token::Unsafe>,
    ) -> Expr {
        let depth = self.scope.depth();
        let label = label.map(|it| (it.name.clone(), self.enter_target(Some(&it), false)));
        let mut source = None;
        for statement in &block.stmts {
            if let syn::Stmt::Item(item) = statement {
                self.scope.declare_item(item);
                source.get_or_insert_with(|| quote::ToTokens::to_token_stream(&block));
            }
        }
        let count = block.stmts.len();
        let mut statements = Vec::new();
        for statement in block.stmts {
            statements.push(self.statement(statement, statements.len() + 1 == count));
        }
        self.scope.leave(depth);
        if label.is_some() {
            self.targets.pop();
        }
        let braces = block.brace_token;
        let block = hir::Block {
            label,
            unsafety,
            braces,
            statements,
            source,
        };
        Expr::new(Kind::Block(Box::new(block)), braces.span.join())
    }

    fn statement(&mut self, statement: syn::Stmt, is_last: bool) -> Stmt {
        match statement {
            syn::Stmt::Local(local) => Stmt::Let(Box::new(self.local(local))),
            syn::Stmt::Expr(expr, semicolon) => Stmt::Expr(self.expr(expr), semicolon),
            syn::Stmt::Macro(call) => {
                let mut expr = self.macro_call(call.mac, true);
                expr.attributes = call.attrs;
                Stmt::Expr(expr, call.semi_token.or((!is_last).then(Default::default)))
            }
            syn::Stmt::Item(mut item) => {
                match &mut item {
                    Item::Macro(definition) if definition.ident.is_some() => {
                        self.define_macro(definition)
                    }
                    Item::Struct(_) | Item::Enum(_) | Item::Union(_) => {
                        self.features
                            .own_type
                            .get_or_insert(crate::syntax::first_span(&item));
                    }
                    other if !self.can_be_copied(other) => {
                        self.features
                            .unique_item
                            .get_or_insert(crate::syntax::first_span(other));
                    }
                    _ => {}
                }
                Stmt::Item(Box::new(item))
            }
        }
    }

    /// Whether `item` can be in both copies of the body, of which only one ever runs.
    fn can_be_copied(&self, item: &Item) -> bool {
        let is_linked = |it: &syn::Attribute| {
            ["unsafe", "no_mangle", "export_name", "link_section"]
                .iter()
                .any(|name| it.path().is_ident(name))
        };
        match item {
            Item::Fn(syn::ItemFn { attrs, .. }) | Item::Static(syn::ItemStatic { attrs, .. }) => {
                !attrs.iter().any(is_linked)
            }
            Item::Impl(it) => {
                matches!(&*it.self_ty, syn::Type::Path(ty) if ty.path.segments.first().is_some_and(|it| self.scope.is_own_type(&it.ident)))
            }
            Item::Use(_)
            | Item::Const(_)
            | Item::Type(_)
            | Item::Trait(_)
            | Item::ForeignMod(_) => true,
            _ => false,
        }
    }

    fn local(&mut self, local: syn::Local) -> Local {
        let (value, otherwise) = match local.init {
            Some(init) => (
                Some(self.expr(*init.expr)),
                self.optional(init.diverge.map(|(_, it)| it)),
            ),
            None => (None, None),
        };
        let refutable = match otherwise {
            Some(_) => Refutable::Yes,
            None => Refutable::No,
        };
        let subject = (value.as_ref()).map_or(Subject::Shape(Shape::Unknown), Subject::Expr);
        let pattern = self.pattern(local.pat, refutable, subject);
        if let Some(id) = pattern.whole() {
            self.scope.variables[id].annotation = pattern.annotation().cloned();
        }
        if let (Some(ty), Some(value)) = (pattern.annotation(), &value) {
            self.check_input_type(ty, value);
        }
        Local {
            attributes: local.attrs,
            keyword: local.let_token,
            pattern,
            value,
            otherwise,
            semicolon: local.semi_token,
        }
    }

    /// Explains `let n: u32 = yield_!()` where there is no `#[resume]` parameter.
    fn check_input_type(&mut self, ty: &syn::Type, value: &Expr) {
        use crate::front::types::{is_an_owner, is_unit};
        let is_no_unit = matches!(
            Shape::of_type(ty),
            Shape::Primitive | Shape::Shared | Shape::Exclusive
        );
        if matches!(value.unwrapped().kind, Kind::Yield(_))
            && is_unit(&self.definition.resume_type)
            && (is_no_unit || is_an_owner(ty))
        {
            self.fail(
                value.span,
                "this coroutine is resumed with `()`, so that is the value of its yields: to receive \
                 another type, add a parameter such as `#[resume] first: T`, or `|first: T|` in a `generator!`",
            );
        }
    }
}

/// The span of the token that `expr` begins with, unless it begins with an operand.
fn first_token(expr: &syn::Expr) -> Option<Span> {
    use syn::Expr::*;
    Some(match expr {
        Paren(it) => it.paren_token.span.join(),
        Tuple(it) => it.paren_token.span.join(),
        Array(it) => it.bracket_token.span.join(),
        Repeat(it) => it.bracket_token.span.join(),
        Reference(it) => it.and_token.span,
        RawAddr(it) => it.and_token.span,
        Lit(it) => it.lit.span(),
        Unary(it) => crate::syntax::first_span(&it.op),
        Struct(it) => it.path.segments.first()?.ident.span(),
        Path(it) => it.path.segments.first()?.ident.span(),
        Range(it) if it.start.is_none() => crate::syntax::first_span(&it.limits),
        Const(it) => it.const_token.span,
        Infer(it) => it.underscore_token.span,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use crate::machine::testing::{live_at_the_last_yield, resolved};

    #[test]
    fn a_name_means_the_innermost_variable() {
        assert_eq!(
            resolved("let x = 1; { let x = x + 1; f(x) } g(x)"),
            "{ let x = 1; { let x = x·0 + 1; f(x·1) } g(x·0) }"
        );
    }

    #[test]
    fn an_item_hides_a_variable() {
        assert_eq!(
            resolved("let f = 1; { fn f() {} f() }"),
            "{ let f = 1; { fn f() {} f() } }"
        );
    }

    #[test]
    fn a_format_string_uses_what_it_names() {
        let body = r#"let x = 1; yield_!(); println!("{x} {y}")"#;
        assert_eq!(live_at_the_last_yield(body), ["x"]);
    }
}
