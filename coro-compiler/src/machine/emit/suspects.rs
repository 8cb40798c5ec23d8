//! Finds the borrows and moves that are mistakes for certain, if their types are what they seem.
//!
//! In: a `Plan`. Out: the `Suspect`s, whose types `evident` has rustc judge.

use crate::definition::{Captures, Definition};
use crate::machine::graph::{Access, BlockId, Event, Graph, Loss, PointId, Statement, Terminator};
use crate::machine::holds::{Part, Plan};
use crate::machine::marks;
use crate::machine::regions::Root;
use crate::machine::shape::Shape;
use crate::machine::syntax::{first_span, is_among, unwrapped};
use crate::machine::variables::{Origin, VariableId};
use crate::sorted::Set;
use crate::walk::visit::{self, Visit};
use proc_macro2::Span;
use syn::{Expr, Member, Pat, Type};

/// For each family of std's owners, the methods that return a borrow of the owner.
const BORROWING: [(&str, &str); 6] = [
    ("Collection", "drain iter iter_mut"),
    ("Lock", "lock"),
    ("Map", "keys values values_mut"),
    (
        "Sequence",
        "as_mut_slice as_slice chunks chunks_exact chunks_mut windows",
    ),
    (
        "Text",
        "as_bytes as_str bytes char_indices chars lines split_whitespace trim trim_end trim_start",
    ),
    ("TextOrSequence", "rsplit split splitn"),
];

/// An iterator that comes of such a method keeps the borrow through these.
const ADAPTING: &str = "chain cloned copied cycle enumerate filter filter_map flat_map flatten map \
    peekable rev skip skip_while step_by take take_while zip";

/// A variable, or one of its fields.
#[derive(Clone)]
pub(super) struct Place {
    pub variable: VariableId,
    pub field: Option<Member>,
    pub span: Span,
    /// The family of owners for which the mistake is certain.
    pub family: &'static str,
}

pub(super) enum Mistake {
    /// A borrow of the place is held at a yield.
    Held,
    /// A borrow of the place is yielded.
    Yielded,
    /// A borrow through a `&mut` is yielded, and that `&mut` is held.
    YieldedAndHeld,
    /// The place belongs to the surroundings of a generator without `move`, which consumes it.
    Consumed,
    /// The loss of this index is a move, and the variable is then held whole.
    PartlyMoved(usize),
}

pub(super) struct Suspect(pub Place, pub Mistake);

fn place(expr: &Expr) -> Option<Place> {
    let (base, field): (&Expr, Option<Member>) = match unwrapped(expr) {
        Expr::Field(it) => (&it.base, Some(it.member.clone())),
        other => (other, None),
    };
    Some(Place {
        variable: marks::variable(base)?,
        field,
        span: first_span(base),
        family: "Any",
    })
}

/// The place that the value of `expr` borrows, if that place is one of std's owners.
fn borrowed(expr: &Expr) -> Option<Place> {
    match unwrapped(expr) {
        Expr::Reference(it) => match unwrapped(&it.expr) {
            Expr::Index(element) => place(&element.expr),
            other => place(other),
        },
        Expr::MethodCall(it) if it.method == "unwrap" => {
            lent(&it.receiver).filter(|place| place.family == "Lock")
        }
        other => lent(other),
    }
}

/// As [`borrowed`], for a borrowing method and the adaptors after it.
fn lent(expr: &Expr) -> Option<Place> {
    let Expr::MethodCall(call) = unwrapped(expr) else {
        return None;
    };
    if is_among(&call.method, ADAPTING) {
        return lent(&call.receiver).filter(|place| place.family != "Lock");
    }
    let (family, _) = BORROWING.iter().find(|it| is_among(&call.method, it.1))?;
    Some(Place {
        family,
        ..place(&call.receiver)?
    })
}

/// What a `for` loop that yields goes over, and the variable of its iterator.
fn loop_head<'a>(graph: &Graph, terminator: &'a Terminator) -> Option<(&'a Expr, VariableId)> {
    let Terminator::Match {
        scrutinee: Expr::Call(start),
        arms,
    } = terminator
    else {
        return None;
    };
    let iterator: VariableId = marks::bindings(&arms.first()?.0.pat).pop()?;
    let is_driven: bool = graph.variables[iterator].origin == Origin::Driven && !graph.is_saved;
    Some((start.args.first().filter(|_| is_driven)?, iterator))
}

/// The field of a union cannot be asked about in safe code.
fn may_name_a_union(body: &syn::Block) -> bool {
    struct Unsafe(bool);

    impl Visit<'_> for Unsafe {
        fn visit_expr(&mut self, expr: &Expr) {
            self.0 |= matches!(expr, Expr::Unsafe(_));
            visit::visit_expr(self, expr);
        }

        fn visit_macro(&mut self, call: &syn::Macro) {
            self.0 |= call.tokens.to_string().contains("unsafe");
        }
    }

    let mut finder: Unsafe = Unsafe(false);
    finder.visit_block(body);
    finder.0
}

struct Finder<'a> {
    plan: &'a Plan,
    suspects: Vec<Suspect>,
}

impl Finder<'_> {
    fn is_held(&self, variable: VariableId, root: BlockId) -> bool {
        let layout = &self.plan.layout;
        let levels = layout.enclosing(layout.block_levels[root.0]);
        let in_place = levels.flat_map(|level| &self.plan.in_place[level.0]);
        in_place.chain(&self.plan.carried[root.0]).any(|held| {
            held.variable == variable
                && (held.part == Part::Whole || self.plan.facts[variable.0].always_kept)
        })
    }

    /// Notes `borrower`, which starts as `value`.
    fn binding(&mut self, borrower: VariableId, value: &Expr) {
        let graph: &Graph = &self.plan.layout.graph;
        let Some(place) = borrowed(value).filter(|_| !self.plan.facts[borrower.0].is_assigned)
        else {
            return;
        };
        // What is behind a `&mut` can be borrowed for good, but then the `&mut` cannot be held.
        let is_reborrow: bool = graph.variables[place.variable].shape == Shape::Exclusive;
        let mut resume_points = graph.yields.iter().map(|it| graph[it.jump].to);
        if resume_points.any(|root| {
            self.is_held(borrower, root) && (!is_reborrow || self.is_used_after(&place, root))
        }) {
            self.suspects.push(Suspect(place, Mistake::Held));
        }
    }

    /// Notes a yielded reference. `root` is where the coroutine resumes.
    fn item(&mut self, value: &Expr, root: BlockId) {
        let place: Option<Place> = match unwrapped(value) {
            // Not an element, a reference to which may coerce to what it points to.
            Expr::Reference(it) => place(&it.expr),
            other => lent(other),
        };
        let Some(place) = place else { return };
        let shape: Shape = self.plan.layout.graph.variables[place.variable].shape;
        let is_mutable: bool =
            matches!(unwrapped(value), Expr::Reference(it) if it.mutability.is_some());
        let may_reborrow: bool = shape == Shape::Unknown && is_mutable && place.field.is_some();
        if (shape == Shape::Exclusive || may_reborrow) && self.is_held(place.variable, root) {
            self.suspects
                .push(Suspect(place.clone(), Mistake::YieldedAndHeld));
        }
        if shape != Shape::Exclusive {
            self.suspects.push(Suspect(place, Mistake::Yielded));
        }
    }

    fn is_used_after(&self, place: &Place, root: BlockId) -> bool {
        let facts = &self.plan.facts[place.variable.0];
        self.is_held(place.variable, root) && !facts.is_assigned && !facts.is_released
    }

    /// Notes the loss of this index if its variable is then held whole, with no stand-in.
    fn partial_move(&mut self, index: usize, loss: &Loss) {
        let graph: &Graph = &self.plan.layout.graph;
        let mut remains = self.plan.remains.iter();
        if graph.variables[loss.variable].division.is_some()
            || remains.any(|(_, it)| it.losses.contains(&index))
        {
            return;
        }
        let is_concerned =
            |it: &&Event| it.variable == loss.variable && loss.overlaps(&it.fields());
        let mut pending: Vec<(PointId, usize, bool)> =
            vec![(loss.point, loss.earlier_events, true)];
        let (mut seen, mut is_held): (Set<PointId>, bool) = Default::default();
        while let Some((point, skipped, is_sure)) = pending.pop() {
            let mut events = graph.flow[point].events[skipped..].iter();
            match events.find(is_concerned).map(Event::access) {
                None => {}
                Some(None | Some(Access::Refill)) => continue,
                // The field is `Copy`, or else rustc's own error is the right one.
                Some(_) => return,
            }
            for next in graph.flow.neighbors(point).filter(|it| seen.insert(*it)) {
                let block: Option<BlockId> = graph.block_at(next);
                let root: Option<Root> = block.and_then(|it| self.plan.layout.roots[it.0]);
                let mut sources = graph.flow.neighbors_directed(next, petgraph::Incoming);
                // Past a join the move may not have happened, as its branch may end in a call that diverges.
                let is_sure: bool =
                    is_sure && (matches!(root, Some(Root::Head(_))) || sources.nth(1).is_none());
                is_held |= is_sure
                    && matches!(root, Some(Root::Resume(_)))
                    && block.is_some_and(|it| self.is_held(loss.variable, it));
                pending.push((next, 0, is_sure));
            }
        }
        let place: Place = Place {
            variable: loss.variable,
            field: None,
            span: loss.span,
            family: "Any",
        };
        self.suspects
            .extend(is_held.then_some(Suspect(place, Mistake::PartlyMoved(index))));
    }

    fn consumption(&mut self, value: &Expr) {
        let variables = &self.plan.layout.graph.variables;
        let is_capture =
            |it: &Place| it.field.is_none() && variables[it.variable].origin == Origin::Outer;
        let capture: Option<Place> = place(value).filter(is_capture);
        self.suspects
            .extend(capture.map(|it| Suspect(it, Mistake::Consumed)));
    }
}

impl Visit<'_> for Finder<'_> {
    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::ForLoop(it) => self.consumption(&it.expr),
            Expr::Call(it) if matches!(&*it.func, Expr::Path(it) if it.path.is_ident("drop")) => {
                it.args.iter().for_each(|it| self.consumption(it));
            }
            _ => {}
        }
        visit::visit_expr(self, expr);
    }
}

pub(super) fn suspects(definition: &Definition, plan: &Plan) -> Vec<Suspect> {
    let (layout, graph) = (&plan.layout, &plan.layout.graph);
    let borrows_surroundings: bool = definition.captures == Captures::Borrow;
    let yields_references: bool = matches!(definition.yield_type, Type::Reference(_));
    let mut finder: Finder<'_> = Finder {
        plan,
        suspects: Vec::new(),
    };
    let reachable = graph
        .block_ids()
        .filter(|it| layout.regions[it.0].is_some());
    for block in reachable.map(|it| &graph[it]) {
        for statement in &block.statements {
            match statement {
                Statement::Let(syn::Local {
                    pat: pattern @ Pat::Ident(_),
                    init: Some(init),
                    ..
                }) => {
                    for borrower in marks::bindings(pattern) {
                        finder.binding(borrower, &init.expr);
                    }
                }
                Statement::Code(code) if borrows_surroundings => finder.visit_stmt(code),
                _ => {}
            }
        }
        if let Some((items, iterator)) = loop_head(graph, &block.terminator) {
            finder.binding(iterator, items);
            finder.consumption(items);
        }
        if let Terminator::Yield(value, jump) = &block.terminator
            && graph[*jump].from.is_some()
            && yields_references
        {
            finder.item(value, graph[*jump].to);
        }
    }
    for (index, loss) in graph.losses.iter().enumerate() {
        finder.partial_move(index, loss);
    }
    let names_a_field =
        |it: &Suspect| it.0.field.is_some() || matches!(it.1, Mistake::PartlyMoved(_));
    if finder.suspects.iter().any(names_a_field) && may_name_a_union(&definition.body) {
        finder.suspects.retain(|it| !names_a_field(it));
    }
    finder.suspects.retain(|Suspect(place, mistake)| {
        let variable = &graph.variables[place.variable];
        match mistake {
            Mistake::Consumed => borrows_surroundings,
            _ => variable.origin == Origin::Written && !variable.shape.is_copy(),
        }
    });
    finder.suspects
}

impl Suspect {
    /// The variable whose type must have a marker.
    pub fn variable(&self) -> Option<VariableId> {
        (!matches!(self.1, Mistake::Consumed)).then_some(self.0.variable)
    }
}
