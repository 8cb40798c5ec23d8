//! Merges resume points that do the same, so that a switch has fewer cases, or is not needed at all.
//!
//! ```text
//! loop { let mut n = 0; while b != 0 { n += b; b = yield None } b = yield Some(n) }
//!     =>    the second yield stores the variant of the first, with `n` at 0
//! ```
//!
//! That is how one would write the machine by hand. It needs a resume point that only names its
//! input and jumps. From there it may go into inner loops, past `let`s of literals. All this is of
//! primitives, so that nothing can tell when it happens.

use crate::machine::cfg::BlockId;
use crate::machine::hir::{Expr, Kind, Local, Operator, Shape, Spelling, Stmt, VariableId};
use crate::machine::layout::Layout;
use crate::machine::loops::LevelId;
use crate::machine::ownership::{Held, Part};
use crate::machine::regions::Member;
use crate::machine::structure::{Chain, Node, Section, Tree, Value};
use crate::sorted::Map;

/// A value that is known without running anything.
#[derive(Clone, Copy)]
enum Known<'a> {
    Input,
    /// The field with this index, of the variant that is resumed.
    Field(usize),
    Literal(&'a syn::Lit),
}

/// Variants from the outside in, each with its fields.
type Variants<T> = Vec<(Member, Vec<T>)>;

/// A place that a resume is certain to get to.
#[derive(Clone)]
struct Arrival<'a> {
    /// A join, or the head of a loop.
    place: Member,
    /// The level from which another resume point would jump there.
    level: LevelId,
    handed: Vec<Known<'a>>,
    /// The loops that were entered on the way.
    entered: Variants<Known<'a>>,
}

/// What a yield stores in the place of its own variant: one of its own values, or a literal.
type Replacement = Variants<Result<usize, syn::Lit>>;

pub(super) fn merge(tree: &mut Tree) {
    let mut finder = Finder {
        layout: &tree.layout,
        heads: Map::new(),
        kept: Vec::new(),
        merged: Map::new(),
    };
    finder.chain(&tree.step);
    let merged = finder.merged;
    if merged.is_empty() {
        return;
    }
    let is_merged = |it: Member| matches!(it, Member::Region(root) if merged.get(&root).is_some());
    tree.step.rewrite(&mut |chain| {
        chain.sections.retain(|it| !is_merged(it.member()));
        redirect(&mut chain.head, &merged);
        for section in &mut chain.sections {
            match section {
                Section::Join(_, body) => redirect(body, &merged),
                Section::Cases(cases) => redirect(&mut cases[0].body, &merged),
                Section::Loop(_) | Section::Peeled { .. } => {}
            }
        }
    });
    for members in &mut tree.layout.regions.members {
        members.retain(|it| !is_merged(*it));
    }
    tree.layout.add_enums(false);
}

fn redirect(nodes: &mut [Node], merged: &Map<BlockId, Replacement>) {
    for node in nodes {
        if let Node::Suspend(root, values, span) = node
            && let Some(replacement) = merged.get(root)
        {
            let value = |it: &Result<usize, syn::Lit>| match it {
                Ok(index) => values[*index].clone(),
                Err(literal) => Value::Literal(literal.clone()),
            };
            let variants = replacement
                .iter()
                .map(|(member, fields)| (*member, fields.iter().map(value).collect()));
            *node = Node::SuspendAs(variants.collect(), *span);
        }
        for children in node.children_mut() {
            redirect(children, merged);
        }
    }
}

struct Finder<'a> {
    layout: &'a Layout,
    heads: Map<LevelId, &'a [Node]>,
    /// The resume points that others can be merged with.
    kept: Vec<(BlockId, Arrival<'a>)>,
    merged: Map<BlockId, Replacement>,
}

impl<'a> Finder<'a> {
    /// Inner loops go first, since a resume point is only merged with one that is at least as deep.
    fn chain(&mut self, chain: &'a Chain) {
        self.heads.insert(chain.level, &chain.head);
        for section in &chain.sections {
            if let Section::Loop(inner) = section {
                self.chain(inner);
            }
        }
        for section in &chain.sections {
            if let Section::Cases(cases) = section
                && let Some(first) = self.first_arrival(chain.level, cases[0].root, &cases[0].body)
            {
                match self.replacement(&first) {
                    Some(replacement) => _ = self.merged.insert(cases[0].root, replacement),
                    None => self.kept.push((cases[0].root, first)),
                }
            }
        }
    }

    fn first_arrival(
        &self,
        level: LevelId,
        root: BlockId,
        body: &'a [Node],
    ) -> Option<Arrival<'a>> {
        let carried = &self.layout.carried[root.0];
        let fields = Vec::from_iter((0..carried.len()).map(Known::Field));
        let (values, jump) = Values::after(self.layout, carried, &fields, body, false)?;
        let (place, handed) = match jump {
            Node::Goto(root, handed) => (Member::Region(*root), handed),
            Node::Repeat(handed) => (Member::Level(level), handed),
            _ => return None,
        };
        Some(Arrival {
            place,
            level,
            handed: values.all(handed)?,
            entered: Vec::new(),
        })
    }

    /// Goes on from the head of one loop, if that only enters another.
    fn next_arrival(&self, arrival: &Arrival<'a>) -> Option<Arrival<'a>> {
        let Member::Level(outer) = arrival.place else {
            return None;
        };
        let carried = &self.layout.carried[self.layout.regions.levels[outer.0].head.0];
        let head = self.heads.get(&outer)?;
        let (values, jump) = Values::after(self.layout, carried, &arrival.handed, head, true)?;
        let Node::Enter {
            level,
            installed,
            carried,
            ..
        } = jump
        else {
            return None;
        };
        let (place, mut entered) = (Member::Level(*level), arrival.entered.clone());
        entered.push((place, values.all(installed)?));
        Some(Arrival {
            place,
            level: *level,
            handed: values.all(carried)?,
            entered,
        })
    }

    /// The variant of a kept resume point that also leads to `arrival`, or to a place after it.
    fn replacement(&self, arrival: &Arrival<'a>) -> Option<Replacement> {
        for (root, other) in &self.kept {
            if (other.place, other.level) == (arrival.place, arrival.level)
                && let Some(fields) = self.fields_to_arrive(*root, other, arrival)
            {
                let mut variants = arrival.entered.clone();
                variants.push((Member::Region(*root), fields));
                return stored(variants);
            }
        }
        self.replacement(&self.next_arrival(arrival)?)
    }

    /// The fields with which the resume point `root`, which makes `own`, would make `wanted`.
    fn fields_to_arrive(
        &self,
        root: BlockId,
        own: &Arrival<'a>,
        wanted: &Arrival<'a>,
    ) -> Option<Vec<Known<'a>>> {
        let mut fields = Vec::new();
        for (own, wanted) in own.handed.iter().zip(&wanted.handed) {
            match (own, wanted) {
                (Known::Input, Known::Input) => {}
                (Known::Field(index), _) if *index == fields.len() => fields.push(*wanted),
                _ => return None,
            }
        }
        (fields.len() == self.layout.carried[root.0].len()).then_some(fields)
    }
}

/// `None` if a field is the input, which the yield does not have yet.
fn stored(variants: Variants<Known<'_>>) -> Option<Replacement> {
    let mut replacement = Vec::new();
    for (member, known) in variants {
        let mut fields = Vec::new();
        for field in known {
            fields.push(match field {
                Known::Input => return None,
                Known::Field(index) => Ok(index),
                Known::Literal(literal) => Err(literal.clone()),
            });
        }
        replacement.push((member, fields));
    }
    Some(replacement)
}

/// What the variables of a region are known to be.
struct Values<'a>(Map<VariableId, Known<'a>>);

impl<'a> Values<'a> {
    /// Runs a region that is `handed` its `carried` variables, and returns its last node.
    ///
    /// The code of a resume point may be removed, so it must not be all that gives anything a type.
    /// It may only assign the input, to what it hands on. A head stays, and may have literals too.
    fn after(
        layout: &Layout,
        carried: &[Held],
        handed: &[Known<'a>],
        nodes: &'a [Node],
        is_head: bool,
    ) -> Option<(Self, &'a Node)> {
        let variables = &layout.regions.graph.tables.variables;
        let mut values = Self(Map::new());
        for (held, known) in carried.iter().zip(handed) {
            if held.part != Part::Whole || !variables[held.variable].shape.is_copy() {
                return None;
            }
            values.0.insert(held.variable, *known);
        }
        let (last, others) = nodes.split_last()?;
        let is_handed_on = |id: VariableId| {
            matches!(last, Node::Goto(_, handed) | Node::Repeat(handed)
                if handed.iter().any(|it| matches!(it, Value::Variable(other, _) if *other == id)))
        };
        for node in others {
            let code = match node {
                Node::Rebind(_, None | Some(Value::InTransit(_))) => continue,
                Node::Code(code, _) => &**code,
                _ => return None,
            };
            let (id, value) = match code {
                Stmt::Let(local) if is_plain(local) => {
                    (local.pattern.whole()?, local.value.as_ref()?)
                }
                Stmt::Expr(expr, _) => match expr.operation()? {
                    (Operator::Assign, [place, value]) => (
                        local_variable(place).filter(|it| is_head || is_handed_on(*it))?,
                        value,
                    ),
                    _ => return None,
                },
                _ => return None,
            };
            let known = match &value.kind {
                Kind::Input if variables.input_shape == Shape::Primitive => Known::Input,
                Kind::Leaf(leaf) => match &**leaf {
                    syn::Expr::Lit(it) => Known::Literal(&it.lit),
                    _ => return None,
                },
                _ => *values.0.get(&local_variable(value)?)?,
            };
            if variables[id].shape != Shape::Primitive
                || !(is_head || matches!(known, Known::Input))
            {
                return None;
            }
            values.0.insert(id, known);
        }
        Some((values, last))
    }

    fn all(&self, values: &[Value]) -> Option<Vec<Known<'a>>> {
        let mut all = Vec::new();
        for value in values {
            let Value::Variable(id, _) = value else {
                return None;
            };
            all.push(*self.0.get(id)?);
        }
        Some(all)
    }
}

/// Whether it has no `else`, and allows no lint that a copy of its literal could set off.
fn is_plain(local: &Local) -> bool {
    let is_ours = |it: &syn::Attribute| matches!(&it.meta, syn::Meta::List(list) if list.tokens.to_string() == "unused_variables");
    local.otherwise.is_none() && local.attributes.iter().all(is_ours)
}

/// The variable that `expr` is, unless that stays in the state.
fn local_variable(expr: &Expr) -> Option<VariableId> {
    match expr.kind {
        Kind::Variable(it) if it.spelling == Spelling::Name => Some(it.variable),
        _ => None,
    }
}
