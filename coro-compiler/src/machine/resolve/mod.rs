//! Pass 1: finds which variable each name means.
//!
//! In: a `Definition`. Out: its body with every binding and every use marked with a `VariableId`,
//! every macro call opened, `self` renamed, and the parameters turned into plain patterns.
//!
//! ```text
//! let x = 1; { let x = x + 1; f(x) }    =>    let x#0 = 1; { let x#1 = x#0 + 1; f(x#1) }
//! ```
//!
//! `hidden` and `slips` then check the marked body, before the graph is built.

mod calls;
pub(super) mod hidden;
mod parameters;
mod patterns;
pub(super) mod slips;

use super::marks::{self, Mark};
use super::shape::{Shape, Subject};
use super::variables::{Origin, VariableId, Variables};
use crate::definition::{Captures, Definition};
use crate::sorted::Map;
use crate::walk::visit_mut::{self, VisitMut};
use patterns::Refutable;
use proc_macro2::{Ident, Span, TokenStream};
use syn::ext::IdentExt;
use syn::{Block, Expr, Item, Local, Pat, Stmt};

pub(super) use parameters::{Argument, Parameter};

pub(super) struct Resolved {
    pub parameters: Vec<Parameter>,
    /// What the call passes in. A parameter's `argument` is an index into this.
    pub arguments: Vec<Argument>,
    pub body: Block,
    pub variables: Variables,
    pub exits: Exits,
}

/// The ways of leaving the function that cannot be rewritten.
#[derive(Clone, Copy, Default)]
pub(super) struct Exits {
    /// It has `?`, `bail!` or `ensure!`.
    pub fails: bool,
    /// It calls a macro that may hide a `return`.
    pub hidden: bool,
}

pub(super) fn resolve(definition: &Definition) -> syn::Result<Resolved> {
    let captured: Vec<Ident> = match definition.captures {
        Captures::Move => run(definition, &[])?.1,
        Captures::Borrow if definition.serde => match run(definition, &[])?.1.first() {
            Some(name) => {
                let message: String = format!(
                    "with `serde`, a generator cannot borrow `{name}`, since a load has no surroundings: write `move` before the closure"
                );
                return Err(syn::Error::new(name.span(), message));
            }
            None => Vec::new(),
        },
        _ => Vec::new(),
    };
    Ok(run(definition, &captured)?.0)
}

/// Also gives the outer names that are used as values.
fn run(definition: &Definition, captured: &[Ident]) -> syn::Result<(Resolved, Vec<Ident>)> {
    let mut resolver: Resolver = Resolver {
        variables: Variables::default(),
        visible: Map::new(),
        declared: Vec::new(),
        outer: Map::new(),
        outer_values: Vec::new(),
        moving_body: (definition.captures == Captures::Move && !definition.serde)
            .then(|| quote::ToTokens::to_token_stream(&definition.body)),
        has_surroundings: definition.captures != Captures::None,
        resumed: Shape::of_type(&definition.resume_type),
        lends: !definition.loans.is_empty(),
        closures: 0,
        yields: 0,
        exits: Exits::default(),
        error: None,
    };
    let (parameters, arguments) = resolver.parameters(definition, captured);
    let mut body: Block = definition.body.clone();
    resolver.visit_block_mut(&mut body);
    if let Some(error) = resolver.error {
        return Err(error);
    }
    let resolved: Resolved = Resolved {
        parameters,
        arguments,
        body,
        variables: resolver.variables,
        exits: resolver.exits,
    };
    Ok((resolved, resolver.outer_values))
}

#[derive(Clone)]
enum Meaning {
    Variable(VariableId),
    /// An item of the body, which hides outer variables of its name.
    Item,
    /// Under the key `name!`.
    Macro(calls::LocalMacro),
}

struct Resolver {
    variables: Variables,
    /// For each name, its meanings from the outermost in.
    visible: Map<String, Vec<Meaning>>,
    /// The names in `visible`, in order, so that a scope can take its own away.
    declared: Vec<String>,
    outer: Map<String, Option<VariableId>>,
    outer_values: Vec<Ident>,
    has_surroundings: bool,
    /// The body of a `move` generator that can hold a function in its state.
    moving_body: Option<TokenStream>,
    resumed: Shape,
    lends: bool,
    /// How many closures and async blocks enclose the current node.
    closures: usize,
    /// How many `yield_!` and `yield_from!` have been met.
    yields: usize,
    exits: Exits,
    error: Option<syn::Error>,
}

/// A span's hygiene, which stable Rust reveals only in its debug form: `#3 bytes(10..12)`.
fn hygiene(span: Span) -> String {
    let text: String = format!("{span:?}");
    let context: Option<&str> = text.split(' ').next().filter(|it| it.starts_with('#'));
    context.unwrap_or_default().to_owned()
}

impl Resolver {
    fn fail(&mut self, error: syn::Error) {
        self.error.get_or_insert(error);
    }

    fn scoped(&mut self, inside: impl FnOnce(&mut Self)) {
        let depth: usize = self.declared.len();
        inside(self);
        for name in self.declared.drain(depth..) {
            self.visible.get_mut(&name).and_then(Vec::pop);
        }
    }

    fn introduce(&mut self, name: String, meaning: Meaning) {
        self.visible.slot(name.clone()).push(meaning);
        self.declared.push(name);
    }

    fn declare(&mut self, ident: &Ident, mutable: bool) -> VariableId {
        let id: VariableId = self.variables.add(ident.clone(), Origin::Written, mutable);
        let name: String = self.variables[id].name.clone();
        if name == "self" {
            self.variables[id].ident = Ident::new(calls::SELF, ident.span());
        }
        for meaning in self.visible.get(&name).into_iter().flatten().rev().take(8) {
            if let Meaning::Variable(hidden) = *meaning {
                let differs: bool =
                    hygiene(self.variables[hidden].ident.span()) != hygiene(ident.span());
                self.variables[hidden].shadowed = true;
                self.variables[hidden].ambiguous |= differs;
                self.variables[id].shadows = true;
                self.variables[id].ambiguous |= differs;
            }
        }
        self.introduce(name, Meaning::Variable(id));
        id
    }

    /// The variable of the body that `name`, written at `span`, means.
    fn lookup(&self, name: &str, span: Span) -> Option<VariableId> {
        let meanings: &[Meaning] = self.visible.get(name)?;
        let mut candidates = meanings.iter().rev().map_while(|meaning| match meaning {
            Meaning::Variable(id) => Some(*id),
            _ => None,
        });
        let innermost: VariableId = candidates.clone().next()?;
        if !self.variables[innermost].ambiguous {
            return Some(innermost);
        }
        let context: String = hygiene(span);
        let same_context =
            candidates.find(|id| hygiene(self.variables[*id].ident.span()) == context);
        same_context.or(Some(innermost))
    }

    /// As `lookup`, but around a `generator!` a name in lower case may be a variable too.
    fn lookup_or_capture(&mut self, ident: &Ident, is_value: bool) -> Option<VariableId> {
        let name: String = ident.unraw().to_string();
        if self.visible.get(&name).is_some_and(|it| !it.is_empty()) {
            return self.lookup(&name, ident.span());
        }
        if !self.has_surroundings || name.starts_with(char::is_uppercase) {
            return None;
        }
        // It is a function, and binding a generic one would fix its types.
        if is_value && name != "drop" && !self.outer_values.contains(ident) {
            self.outer_values.push(ident.clone());
        }
        let variables: &mut Variables = &mut self.variables;
        let add = || variables.add(ident.clone(), Origin::Outer, true);
        Some(*self.outer.slot(name).get_or_insert_with(add))
    }

    /// A name that is only called may be a generic function, which cannot be bound like a variable.
    /// With one call and no arguments it can, and so a `move` generator can consume an `FnOnce`.
    fn is_called_once(&self, callee: &syn::ExprPath) -> bool {
        let occurrences = |(body, name): (&TokenStream, &Ident)| {
            super::items::count(body, &name.unraw().to_string())
        };
        self.moving_body
            .as_ref()
            .zip(callee.path.get_ident())
            .map(occurrences)
            == Some(1)
    }

    fn name(&mut self, path: &mut syn::ExprPath, is_value: bool) {
        let Some(ident) = path.path.get_ident().filter(|_| path.qself.is_none()) else {
            return;
        };
        if let Some(id) = self.lookup_or_capture(ident, is_value) {
            if self.variables[id].name == "self" {
                let mut renamed: Ident = self.variables[id].ident.clone();
                renamed.set_span(ident.span());
                path.path = renamed.into();
            }
            path.attrs.push(Mark::Variable(id).attribute());
        }
    }

    fn deferred(&mut self, inside: impl FnOnce(&mut Self)) {
        self.closures += 1;
        self.scoped(inside);
        self.closures -= 1;
    }
}

impl VisitMut for Resolver {
    fn visit_block_mut(&mut self, block: &mut Block) {
        self.scoped(|this| {
            for statement in &block.stmts {
                if let Stmt::Item(item) = statement {
                    for name in super::items::names(item) {
                        this.introduce(name, Meaning::Item);
                    }
                }
            }
            let count: usize = block.stmts.len();
            for (index, statement) in block.stmts.iter_mut().enumerate() {
                this.statement(statement, index + 1 == count);
            }
        });
    }

    fn visit_local_mut(&mut self, local: &mut Local) {
        let mut refutable: Refutable = Refutable::No;
        if let Some(init) = &mut local.init {
            self.visit_expr_mut(&mut init.expr);
            if let Some((_, otherwise)) = &mut init.diverge {
                self.visit_expr_mut(otherwise);
                refutable = Refutable::Yes;
            }
        }
        let subject = local.init.as_ref().map(|init| Subject::Expr(&init.expr));
        self.bind(&mut local.pat, refutable, subject);
        if let Pat::Type(typed) = &local.pat
            && let Pat::Ident(name) = &*typed.pat
            && let Some(id) = marks::marked_variable(&name.attrs).filter(|_| name.by_ref.is_none())
        {
            self.variables[id].annotation = Some((*typed.ty).clone());
        }
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Path(path) => self.name(path, true),
            Expr::Macro(call) => {
                *expr = self.open(std::mem::take(&mut call.attrs), call.mac.clone());
            }
            Expr::Call(call) => {
                match &mut *call.func {
                    Expr::Path(path) => {
                        let is_only_call: bool = call.args.is_empty() && self.is_called_once(path);
                        self.name(path, is_only_call);
                    }
                    other => self.visit_expr_mut(other),
                }
                call.args.iter_mut().for_each(|it| self.visit_expr_mut(it));
            }
            Expr::Let(test) => {
                self.visit_expr_mut(&mut test.expr);
                self.bind(
                    &mut test.pat,
                    Refutable::Yes,
                    Some(Subject::Expr(&test.expr)),
                );
            }
            Expr::If(branch) => {
                self.scoped(|this| {
                    this.visit_expr_mut(&mut branch.cond);
                    this.visit_block_mut(&mut branch.then_branch);
                });
                if let Some((_, otherwise)) = &mut branch.else_branch {
                    self.visit_expr_mut(otherwise);
                }
            }
            Expr::While(_) => self.scoped(|this| visit_mut::visit_expr_mut(this, expr)),
            Expr::ForLoop(each) => {
                self.visit_expr_mut(&mut each.expr);
                // Only primitives can be stepped through.
                let counts: bool = matches!(super::syntax::unwrapped(&each.expr), Expr::Range(_));
                self.scoped(|this| {
                    let subject = counts.then_some(Subject::Shape(Shape::Primitive));
                    this.bind(&mut each.pat, Refutable::No, subject);
                    this.visit_block_mut(&mut each.body);
                });
            }
            Expr::Match(choice) => {
                self.visit_expr_mut(&mut choice.expr);
                for arm in &mut choice.arms {
                    self.scoped(|this| {
                        this.bind(
                            &mut arm.pat,
                            Refutable::Yes,
                            Some(Subject::Expr(&choice.expr)),
                        );
                        if let Some((_, guard)) = &mut arm.guard {
                            this.visit_expr_mut(guard);
                        }
                        this.visit_expr_mut(&mut arm.body);
                    });
                }
            }
            Expr::Closure(closure) => self.deferred(|this| {
                for input in &mut closure.inputs {
                    this.bind(input, Refutable::No, None);
                }
                this.visit_expr_mut(&mut closure.body);
            }),
            Expr::Async(future) => self.deferred(|this| this.visit_block_mut(&mut future.block)),
            Expr::Try(attempt) => {
                self.exits.fails |= self.closures == 0;
                self.visit_expr_mut(&mut attempt.expr);
            }
            Expr::Const(_) => {}
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }

    fn visit_item_mut(&mut self, item: &mut Item) {
        if let Item::Macro(definition) = item {
            self.define_macro(definition);
        }
    }

    fn visit_type_mut(&mut self, _: &mut syn::Type) {}

    fn visit_generic_argument_mut(&mut self, _: &mut syn::GenericArgument) {}
}
