//! Writes a region: it opens the scopes around its root again, binds what it is handed under the
//! user's names, and goes on as ordinary nested code. So Rust drops each variable on time by itself.

use super::exit::{Barrier, Local};
use super::versions::Version;
use super::{Emitter, fields, lints, names};
use crate::machine::graph::{Block, BlockId, Statement, Terminator};
use crate::machine::holds::{Former, Held, Part};
use crate::machine::marks;
use crate::machine::regions::{LevelId, Root};
use crate::machine::scopes::{Braces, Entry, EntryId, Open};
use crate::machine::syntax;
use crate::machine::variables::VariableId;
use crate::sorted::{self, Set};
use crate::walk::visit::{self, Visit};
use crate::walk::visit_mut::VisitMut;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{Expr, Stmt};

/// A pair of braces that is being written.
struct Frame<'a> {
    open: Option<&'a Open>,
    pieces: Vec<TokenStream>,
    /// How many of the region's `locals` are outside it.
    outer_locals: usize,
}

pub(super) struct Region<'e, 'a> {
    pub emitter: &'e mut Emitter<'a>,
    root: BlockId,
    pub level: LevelId,
    /// The code that is being written is only there for inference, so its jumps lead nowhere.
    pub is_hinting: bool,
    frames: Vec<Frame<'a>>,
    /// What an exit from the current place has to get past, from the outside in.
    pub locals: Vec<Local>,
    /// The blocks of this region that some jump goes to.
    pub targets: Set<BlockId>,
}

impl Emitter<'_> {
    pub(super) fn region(&mut self, root: BlockId) -> TokenStream {
        let level: LevelId = self.plan.layout.block_levels[root.0];
        let mut region: Region<'_, '_> = Region {
            emitter: self,
            root,
            is_hinting: false,
            level,
            frames: Vec::new(),
            locals: Vec::new(),
            targets: Set::new(),
        };
        region.sequence(root, |region| {
            region.reopen(root);
            let is_resume_point: bool = matches!(
                region.emitter.plan.layout.roots[root.0],
                Some(Root::Resume(_))
            );
            if is_resume_point && region.emitter.version_of(level) == Version::Draining {
                region.push(quote!(__sink(__item);));
            }
        })
    }
}

impl<'a> Region<'_, 'a> {
    pub fn push(&mut self, piece: TokenStream) {
        self.frames
            .last_mut()
            .into_iter()
            .for_each(|frame| frame.pieces.push(piece.clone()));
    }

    /// Lets exits stop just before the next piece.
    fn barrier(&mut self, has_temporaries: bool) {
        let piece: usize = self.frames.last().map_or(0, |frame| frame.pieces.len());
        self.locals.push(Local::Barrier(Barrier {
            piece,
            has_temporaries,
            stages: Vec::new(),
        }));
    }

    fn open(&mut self, open: Option<&'a Open>) {
        self.frames.push(Frame {
            open,
            pieces: Vec::new(),
            outer_locals: self.locals.len(),
        });
    }

    fn close(&mut self) -> (Option<&'a Open>, TokenStream) {
        let Some(Frame {
            open,
            mut pieces,
            outer_locals,
        }) = self.frames.pop()
        else {
            return (None, TokenStream::new());
        };
        for local in self.locals.drain(outer_locals..).rev() {
            if let Local::Barrier(barrier) = local {
                barrier.wrap(&mut pieces);
            }
        }
        (open, pieces.into_iter().collect())
    }

    /// The code from `first` on, in braces of its own. Control never falls out of it.
    fn sequence(&mut self, first: BlockId, prologue: impl FnOnce(&mut Self)) -> TokenStream {
        self.open(None);
        prologue(self);
        let mut next: Option<BlockId> = Some(first);
        loop {
            while let Some(block) = next {
                next = self.block(block);
            }
            let (Some(open), contents) = self.close_or_finish() else {
                return self.close().1;
            };
            next = self.targets.contains(&open.follow).then_some(open.follow);
            self.push(braced(&open.braces, next.map(names::block_label), contents));
        }
    }

    /// Closes the innermost frame, unless it is that of the sequence itself.
    fn close_or_finish(&mut self) -> (Option<&'a Open>, TokenStream) {
        match self.frames.last().and_then(|frame| frame.open) {
            Some(_) => self.close(),
            None => (None, TokenStream::new()),
        }
    }

    fn branch(&mut self, first: BlockId) -> TokenStream {
        self.sequence(first, |_| {})
    }

    fn enter(&mut self, entry: EntryId) {
        match self.emitter.plan.layout.graph.scopes.entry(entry) {
            Entry::Open(open) => self.open(Some(open)),
            Entry::Macro(definition) => {
                self.push(quote!(#[allow(unused_macros, unused_macro_rules)] #definition))
            }
            Entry::Root | Entry::Variable(_) | Entry::Loop { .. } => {}
        }
    }

    fn reopen(&mut self, root: BlockId) {
        let plan = self.emitter.plan;
        let scopes = &plan.layout.graph.scopes;
        let mut handed: Vec<&Held> = plan.carried[root.0].iter().collect();
        if let Some(Root::Leave(level)) = plan.layout.roots[root.0] {
            let in_place = plan.in_place[level.0].iter();
            handed.extend(in_place.filter(|it| !plan.is_abandoned(it, root)));
        }
        let handed: Vec<&Held> = sorted::by_key(handed, |held| held.variable);
        let needed: &Set<VariableId> = &plan.needed[root.0];
        let mut variables: Vec<VariableId> = handed
            .iter()
            .map(|it| it.variable)
            .chain(needed.iter().copied())
            .collect();
        variables.retain(|it| {
            scopes
                .declaration(*it)
                .is_some_and(|entry| scopes.encloses(entry, plan.layout.graph[root].scope))
        });
        let mut entries: Set<EntryId> =
            Set::from_iter(scopes.structure(plan.layout.graph[root].scope));
        entries.extend(
            variables
                .into_iter()
                .filter_map(|it| scopes.declaration(it)),
        );
        for &entry in entries.iter() {
            let Entry::Variable(variable) = *scopes.entry(entry) else {
                self.enter(entry);
                continue;
            };
            let start: usize = handed.partition_point(|held| held.variable < variable);
            let end: usize = handed.partition_point(|held| held.variable <= variable);
            self.rebind(root, variable, &handed[start..end]);
            self.push(self.emitter.alias(variable));
        }
    }

    /// Declares `variable` again, with what the root was `handed` of it.
    fn rebind(&mut self, root: BlockId, id: VariableId, handed: &[&Held]) {
        let (plan, names) = (self.emitter.plan, &self.emitter.names);
        let variable = &plan.layout.graph.variables[id];
        let sources: Vec<Ident> = handed.iter().map(|held| names.in_transit(held)).collect();
        let (slot, value): (Option<&Ident>, Option<TokenStream>) =
            match handed.first().map(|held| &held.part) {
                Some(Part::Whole) => (None, Some(sources[0].to_token_stream())),
                Some(Part::Field(_)) => (None, Some(reassembled(handed, &sources))),
                Some(Part::Slot) => (sources.first(), None),
                None => (None, None),
            };
        self.barrier(false);
        self.declare_slot(id, slot);
        if self.is_in_place(id) {
            return;
        }
        self.locals.push(Local::Variable(id));
        let (name, mutability) = (&variable.ident, variable.mutable.then(|| quote!(mut)));
        let is_former: bool = self.former(id).is_some();
        if is_former {
            let former: Ident = self.emitter.names.former(id);
            self.push(quote!(let mut #former = #value;));
        } else if let Some(value) = value {
            let lints: TokenStream = lints::of_rebinding([variable]);
            return self.push(quote!(#lints let #mutability #name = #value;));
        }
        if !is_former && !plan.needed[root.0].contains(&id) {
            return;
        }
        let annotation = variable.annotation.as_ref().map(|ty| quote!(: #ty));
        self.push(quote!(#[allow(unused_variables, non_snake_case, clippy::all)] let #mutability #name #annotation;));
        if plan.spent.contains(&(root, id)) {
            self.push(quote!(if false { #name = __coro::any(); }));
        }
        let tie: TokenStream = self.emitter.tie(id);
        self.push(tie);
    }

    fn declare_slot(&mut self, variable: VariableId, contents: Option<&Ident>) {
        if self.emitter.plan.facts[variable.0].has_slot {
            let slot: TokenStream = self.emitter.slot(variable, contents);
            self.push(slot);
        }
    }

    pub fn former(&self, variable: VariableId) -> Option<&'a Former> {
        self.emitter.plan.formers.get(&(self.root, variable))
    }

    pub fn is_in_place(&self, variable: VariableId) -> bool {
        self.emitter.plan.is_in_place(variable, self.level)
    }

    /// Follows the `let` or the pattern that has declared `variables`.
    fn declared(&mut self, variables: &[VariableId], have_values: bool) {
        let plan = self.emitter.plan;
        // A slot or a rest must be dropped where its variable would be, so all are declared in turn.
        let has_slots: bool = variables.iter().any(|it| {
            plan.facts[it.0].has_slot || plan.layout.graph.variables[*it].division.is_some()
        });
        for &id in variables {
            let variable = &plan.layout.graph.variables[id];
            let (name, mutability) = (&variable.ident, variable.mutable.then(|| quote!(mut)));
            if let Some(division) = &variable.division {
                self.push(self.emitter.divide(id, division));
                self.push(self.emitter.tie(division.rest));
                self.locals.push(Local::Variable(division.rest));
            }
            if plan.facts[id.0].needs_type() {
                let tie: TokenStream = self.emitter.tie(id);
                self.push(tie);
            }
            self.declare_slot(id, None);
            if has_slots && have_values && variables.len() > 1 {
                self.push(quote!(#[allow(unused_variables, non_snake_case, clippy::all)] let #mutability #name = #name;));
            }
            self.push(self.emitter.alias(id));
            self.locals.push(Local::Variable(id));
        }
    }

    fn statement(&mut self, statement: Statement) {
        match statement {
            Statement::Code(mut code) => {
                self.barrier(false);
                self.fragment().visit_stmt_mut(&mut code);
                self.push(code.into_token_stream());
            }
            Statement::Let(mut local) => {
                let variables: Vec<VariableId> = marks::bindings(&local.pat);
                self.barrier(false);
                self.fragment().visit_local_mut(&mut local);
                // Its uses may all be of a value that a later region assigns.
                // And `self` need not be used.
                let plan = self.emitter.plan;
                let may_be_unused: bool = variables.iter().any(|it| {
                    plan.facts[it.0].is_assigned || plan.layout.graph.variables[*it].name == "self"
                });
                let allow = may_be_unused.then(|| quote!(#[allow(unused_variables)]));
                self.push(quote!(#allow #local));
                self.declared(&variables, local.init.is_some());
            }
            Statement::Bound(variables) => self.declared(&variables, true),
            Statement::Enter(entry) => self.enter(entry),
            Statement::Dead(mut code) => {
                self.fragment().visit_stmt_mut(&mut code);
                self.push(quote!(if false { __coro::never(); #code }));
            }
        }
    }

    /// Copies the beginning of the resume point `resume` into unreachable code, if that helps.
    fn hint(&mut self, resume: BlockId) {
        let statements: &[Statement] =
            self.emitter
                .hints
                .after(self.emitter.plan, self.root, resume);
        if statements.is_empty() {
            return;
        }
        let mut copy: TokenStream = self.emitter.unreachable_input();
        self.is_hinting = true;
        for statement in statements {
            let mut statement: Stmt = match statement {
                Statement::Let(local) => Stmt::Local(local.clone()),
                Statement::Code(code) => code.clone(),
                _ => continue,
            };
            self.fragment().visit_stmt_mut(&mut statement);
            statement.to_tokens(&mut copy);
        }
        self.is_hinting = false;
        self.push(quote!(#[allow(unused)] if false { __coro::never(); #copy }));
    }

    /// Writes one block, and returns the one that goes on in the same braces.
    fn block(&mut self, block: BlockId) -> Option<BlockId> {
        let code: &Block = &self.emitter.plan.layout.graph[block];
        let terminator: Terminator = code.terminator.clone();
        for statement in code.statements.iter().cloned() {
            self.statement(statement);
        }
        let piece: TokenStream = match terminator {
            Terminator::Goto(jump) => self.exit(jump, None, false),
            Terminator::Loop(jump) => {
                let head: BlockId = self.emitter.plan.layout.graph[jump].to;
                if self.emitter.plan.layout.roots[head.0].is_some() {
                    self.exit(jump, None, false)
                } else {
                    let (stashes, label, body) = (
                        self.stashes_at(jump),
                        names::block_label(head),
                        self.branch(head),
                    );
                    let body: TokenStream = self.emitter.guard_against_hidden_jumps(head, body);
                    quote!(#stashes #label: loop { #body })
                }
            }
            Terminator::If {
                mut condition,
                then,
                otherwise,
            } => {
                self.barrier(syntax::has_let(&condition) && count_calls(&condition) > 0);
                self.fragment().visit_expr_mut(&mut condition);
                let (then, otherwise) = (self.branch(then), self.branch(otherwise));
                syntax::conditional(
                    condition,
                    vec![Stmt::Expr(Expr::Verbatim(then), None)],
                    Some(Expr::Verbatim(otherwise)),
                )
                .into_token_stream()
            }
            Terminator::Match {
                mut scrutinee,
                arms,
            } => {
                // `into_iter(v.iter())` leaves nothing behind.
                let moved: usize = if matches!(&arms[..], [(only, _)] if matches!(only.pat, syn::Pat::Ident(_)))
                {
                    2
                } else {
                    0
                };
                self.barrier(count_calls(&scrutinee) > moved);
                self.fragment().visit_expr_mut(&mut scrutinee);
                let arms = arms.into_iter().map(|(mut arm, first)| {
                    self.fragment().visit_arm_mut(&mut arm);
                    let body: TokenStream = self.branch(first);
                    *arm.body = Expr::Verbatim(quote!({ #body }));
                    arm
                });
                let arms: Vec<syn::Arm> = arms.collect();
                syntax::matching(scrutinee, arms).into_token_stream()
            }
            Terminator::LetElse {
                mut local,
                otherwise,
                next,
            } => {
                self.barrier(false);
                self.fragment().visit_local_mut(&mut local);
                let body: TokenStream = self.branch(otherwise);
                let body: Expr = syntax::block(
                    vec![Stmt::Expr(Expr::Verbatim(body), None)],
                    local.let_token.span,
                );
                local.init.iter_mut().for_each(|init| {
                    init.diverge = Some((Default::default(), Box::new(body.clone())))
                });
                self.push(local.into_token_stream());
                return Some(next);
            }
            Terminator::Yield(mut value, jump) => {
                self.barrier(false);
                self.fragment().visit_expr_mut(&mut value);
                let item: TokenStream = self.emitter.item(&value);
                self.push(quote!(let __item #item;));
                self.hint(self.emitter.plan.layout.graph[jump].to);
                self.exit(jump, Some(quote!(__item)), false)
            }
            Terminator::Return(mut value) => {
                self.barrier(false);
                value
                    .iter_mut()
                    .for_each(|it| self.fragment().visit_expr_mut(it));
                self.emitter.interface.complete(
                    value.map(ToTokens::into_token_stream),
                    self.emitter.definition.span,
                )
            }
            // The borrow checker refuses this if it can be reached.
            Terminator::Diverged => quote!(let this_must_diverge: __coro::Never; this_must_diverge),
        };
        self.push(piece);
        None
    }
}

/// `contents` in the braces that it needs, if any.
fn braced(braces: &Braces, label: Option<syn::Lifetime>, mut contents: TokenStream) -> TokenStream {
    let Braces {
        unsafety,
        attributes,
        items,
    } = braces;
    if !items.is_empty() {
        contents = quote!({ #(#[allow(unused)] #items)* #contents });
    }
    if unsafety.is_some() {
        contents = quote!(#[allow(unused_unsafe, clippy::undocumented_unsafe_blocks)] #unsafety { #contents };);
    }
    if !attributes.is_empty() {
        contents = quote!(#(#attributes)* { #contents };);
    }
    match label {
        Some(label) => quote!(#label: { #contents };),
        None => contents,
    }
}

fn reassembled(handed: &[&Held], sources: &[Ident]) -> TokenStream {
    let fields = handed
        .iter()
        .zip(sources)
        .filter_map(|(held, source)| match &held.part {
            Part::Field(member) => Some((member, source.to_token_stream())),
            _ => None,
        });
    fields::stand_in(&fields.collect::<Vec<_>>())
}

/// How many of the user's calls `expr` makes, each of which may leave a temporary.
fn count_calls(expr: &Expr) -> usize {
    struct Counter(usize);

    impl Visit<'_> for Counter {
        fn visit_expr(&mut self, expr: &Expr) {
            self.0 += usize::from(match expr {
                Expr::Call(call) => !matches!(*call.func, Expr::Verbatim(_)),
                other => matches!(
                    other,
                    Expr::MethodCall(_) | Expr::Struct(_) | Expr::Block(_)
                ),
            });
            visit::visit_expr(self, expr);
        }
    }

    let mut counter: Counter = Counter(0);
    counter.visit_expr(expr);
    counter.0
}
