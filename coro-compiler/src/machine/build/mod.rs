//! Pass 2: builds the control-flow graph.
//!
//! In: a `Resolved` body. Out: a `Graph` in which every yield ends a block, every operand that is
//! evaluated before a yield waits in a variable, and all other code is as it was written.
//!
//! ```text
//! f(a(), yield_!(1));    =>    let t0 = a(); yield 1    ->    let t1 = input; f(t0, t1);
//! ```
//!
//! This file has the cursor. `statements`, `control`, `guards`, `calls` and `operands` split code
//! that yields, `waiting` and `borrows` look after the operands that come before a yield, and
//! `trace` follows the code that does not yield.

/// Notes what the current point does, if a tool may draw it. See `captions`.
macro_rules! caption {
    ($note:expr) => {
        #[cfg(feature = "inspect")]
        let () = $note;
    };
}

mod alternatives;
mod borrows;
mod calls;
#[cfg(feature = "inspect")]
mod captions;
mod control;
mod guards;
mod operands;
mod statements;
mod trace;
mod waiting;

use super::graph::{Action, BlockId, Event, Graph, JumpId, PointId, Statement, Terminator};
use super::interface::Interface;
use super::items;
use super::marks;
use super::resolve::Parameter;
use super::scopes::{Braces, Entry, EntryId, Open};
use super::syntax;
use super::variables::{Origin, VariableId, Variables};
use proc_macro2::Span;
use syn::{Block, Expr, Lifetime, Local, Stmt};

pub(super) fn build(
    parameters: Vec<Parameter>,
    body: Block,
    variables: Variables,
    interface: &Interface,
) -> syn::Result<Graph> {
    let mut graph: Graph = Graph {
        variables,
        is_saved: interface.is_saved,
        ..Graph::default()
    };
    let block: BlockId = graph.add_block(EntryId::default());
    let mut builder: Builder<'_> = Builder {
        point: Some(graph[block].entry),
        graph,
        interface,
        whole_body: items::are_nested(&body).then(|| body.clone()),
        block,
        scope: EntryId::default(),
        positions: 0,
        targets: Vec::new(),
        borrows: Vec::new(),
        diverted: None,
        changes: 0,
        occurrences: 0,
        before_unsafe: None,
        unsafe_blocks: 0,
        is_indirect: false,
        constructs: Default::default(),
    };
    builder.body(parameters, body)?;
    builder.graph.scopes.finish();
    Ok(builder.graph)
}

struct Builder<'a> {
    graph: Graph,
    interface: &'a Interface,
    /// A copy, kept only if items may have to move out of an inner block.
    whole_body: Option<Block>,
    block: BlockId,
    /// `None` in unreachable code.
    point: Option<PointId>,
    scope: EntryId,
    positions: usize,
    /// What a `break` can name, from the outside in.
    targets: Vec<Target>,
    /// The operands that are borrowed while later ones are being split.
    borrows: Vec<borrows::Borrow>,
    /// Takes the events of code that does not run here, such as a closure's body.
    diverted: Option<Vec<Event>>,
    /// How many events have moved or assigned a variable that may have a destructor.
    changes: usize,
    /// How many names of variables have been traced.
    occurrences: usize,
    /// What was in scope where the outermost `unsafe` block around this code began.
    before_unsafe: Option<EntryId>,
    unsafe_blocks: usize,
    /// See `Variable::is_assigned_indirectly`.
    is_indirect: bool,
    /// How many variables of each role have been invented, so that their names follow the source.
    constructs: crate::sorted::Map<&'static str, usize>,
}

/// Where the value of an expression goes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Destination {
    /// `expr;`
    Discard,
    /// It must be `()`.
    Unit,
    Return,
    Assign(VariableId),
}

struct Target {
    label: Option<Lifetime>,
    is_loop: bool,
    kind: TargetKind,
}

enum TargetKind {
    Split {
        follow: BlockId,
        head: Option<BlockId>,
        destination: Destination,
    },
    /// In yield-free code: the points that break out of it, and that continue it.
    Traced {
        breaks: Vec<Option<PointId>>,
        continues: Vec<Option<PointId>>,
    },
}

impl Builder<'_> {
    fn new_block(&mut self) -> BlockId {
        self.graph.add_block(self.scope)
    }

    /// A block that the current point can branch to.
    fn branch(&mut self) -> BlockId {
        let block: BlockId = self.new_block();
        if let Some(point) = self.point {
            self.graph.flow.add_edge(point, self.graph[block].entry, ());
        }
        block
    }

    fn start(&mut self, block: BlockId) {
        let entry: PointId = self.graph[block].entry;
        let mut sources = self
            .graph
            .flow
            .neighbors_directed(entry, petgraph::Incoming);
        self.point = sources.next().map(|_| entry);
        self.block = block;
        self.scope = self.graph[block].scope;
        // Odd positions are left for the blocks that later passes add.
        self.positions += 2;
        self.graph[block].position = self.positions;
    }

    /// Ends the current block. Until the next `start`, the code is unreachable.
    fn terminate(&mut self, terminator: Terminator) {
        caption!(self.show_terminator(&terminator));
        self.graph[self.block].terminator = terminator;
        let unreachable: BlockId = self.new_block();
        self.start(unreachable);
    }

    fn jump(&mut self, to: BlockId) -> JumpId {
        self.graph.add_jump(self.point, to)
    }

    fn goto(&mut self, to: BlockId) {
        if self.point.is_some() {
            let jump: JumpId = self.jump(to);
            self.terminate(Terminator::Goto(jump));
        }
    }

    /// Adds a statement that has been traced.
    fn append(&mut self, statement: Statement) {
        self.graph[self.block].statements.push(statement);
        if self.point.is_none() {
            self.terminate(Terminator::Diverged);
        }
    }

    fn push(&mut self, mut statement: Stmt) {
        self.trace_statement(&mut statement);
        self.append(Statement::Code(statement));
    }

    fn push_let(&mut self, mut local: Local) {
        self.trace_initialiser(&mut local);
        self.lose_to_let(&local);
        let action: Action = match local.init {
            Some(_) => Action::Bind,
            None => Action::Declare,
        };
        self.declare(&marks::bindings(&local.pat), action);
        self.append(Statement::Let(local));
    }

    fn declare(&mut self, variables: &[VariableId], action: Action) {
        for &variable in variables {
            if let Some(division) = &self.graph.variables[variable].division {
                self.declare(&[division.rest], action);
            }
            self.scope = self.graph.scopes.add(self.scope, Entry::Variable(variable));
            self.record(Event {
                variable,
                action,
                path: Vec::new(),
                by_name: false,
                occurrence: 0,
                span: self.graph.variables[variable].ident.span(),
            });
        }
    }

    fn enter(&mut self, entry: Entry) {
        self.scope = self.graph.scopes.add(self.scope, entry);
        self.graph[self.block]
            .statements
            .push(Statement::Enter(self.scope));
    }

    /// Runs `inside` within a pair of braces. It is given the block that follows them.
    fn scoped(
        &mut self,
        braces: Braces,
        inside: impl FnOnce(&mut Self, BlockId) -> syn::Result<()>,
    ) -> syn::Result<()> {
        let follow: BlockId = self.new_block();
        self.enter(Entry::Open(Open { follow, braces }));
        inside(self, follow)?;
        self.goto(follow);
        self.start(follow);
        Ok(())
    }

    /// A variable of our own, named after its role and its rank among those of that role.
    fn invent(&mut self, role: &'static str, origin: Origin, span: Span) -> VariableId {
        let id: VariableId = self.graph.variables.invent(role, origin, span);
        let rank: &mut usize = self.constructs.slot(role);
        *rank += 1;
        self.graph.variables[id].name = format!("{role} {rank}");
        id
    }

    /// Evaluates `value` now, into a temporary.
    fn hoist(&mut self, value: Expr, role: &'static str) -> VariableId {
        let id: VariableId = self.invent(role, Origin::Temporary, syntax::first_span(&value));
        self.graph.variables[id].shape = self.shape(&value);
        self.push_let(syntax::local(self.graph.variables.pattern(id), Some(value)));
        id
    }

    fn shape(&self, expr: &Expr) -> super::shape::Shape {
        super::shape::Shape::of_expr(expr, &self.graph.variables, self.interface.resumed)
    }

    /// The target of a `break` or `continue`.
    fn target(&self, label: Option<&Lifetime>) -> Option<usize> {
        self.targets.iter().rposition(|target| match label {
            Some(label) => target
                .label
                .as_ref()
                .is_some_and(|it| it.ident == label.ident),
            None => target.is_loop,
        })
    }

    /// The statement that hands a yield-free `value` to `destination`.
    fn delivery(&self, value: Expr, destination: Destination) -> Stmt {
        match destination {
            Destination::Discard => syntax::statement(self.discarded(value)),
            Destination::Unit => Stmt::Expr(
                match value {
                    Expr::Block(_) => value,
                    _ => syntax::block(vec![Stmt::Expr(value, None)], Span::call_site()),
                },
                None,
            ),
            Destination::Assign(id) => {
                syntax::statement(syntax::assign(self.graph.variables.expr(id), value))
            }
            Destination::Return => syntax::statement(Expr::Return(syn::ExprReturn {
                attrs: Vec::new(),
                return_token: Default::default(),
                expr: Some(Box::new(value)),
            })),
        }
    }

    /// `t;` would drop a temporary just as well, but with a warning.
    fn discarded(&self, value: Expr) -> Expr {
        match self.is_temporary(&value) {
            true => syntax::call(quote::quote!(__coro::drop), [value]),
            false => value,
        }
    }

    fn is_temporary(&self, expr: &Expr) -> bool {
        marks::variable(expr).is_some_and(|id| self.graph.variables[id].origin == Origin::Temporary)
    }
}
