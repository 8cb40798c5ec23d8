//! Fills the holes of one rule. `grammar` says what each means.

use super::{Generator, Target};
use crate::body::Edition;
use crate::grammar::{self, UNCLEAR};
use crate::kind::Kind;
use crate::theme::Theme;
use crate::tree::{Piece, Sort};
use crate::types::Type;
use crate::variables::{Contents, Flow, Use, Variable};
use std::collections::BTreeMap;

/// The name of variables that other rules leave alone, as they would a guard.
const UNUSED: &str = "_k";

/// Few names, so that they often shadow each other.
const NAMES: [&str; 9] = ["a", "b", "c", "f", "g", "x", "y", "z", UNUSED];

/// What `U` is drawn from.
const TYPES: [Type; 14] = {
    use Type::{Array, Bool, D, Int, List, Option, Pair, Text};
    [
        D, D, D, D, Int, Int, Int, Option, Option, Text, Array, List, Pair, Bool,
    ]
};

/// What `G` is drawn from.
const GUARDS: [Type; 7] = {
    use Type::{Counted, D, Dyn, Pair, Tuple, Wrapper};
    [Wrapper, Wrapper, Tuple, Pair, Dyn, Counted, D]
};

/// Whether `rule` has an expression or a statement in it. A yield counts as having none, so that
/// yields are as common in the innermost code as elsewhere.
pub fn has_parts(rule: &str) -> bool {
    rule.split('`').skip(1).step_by(2).any(|hole| {
        (hole.starts_with(char::is_uppercase) && hole != "Y")
            || [
                "block",
                "branch",
                "statements",
                "exit",
                "yielding",
                "rounds",
            ]
            .iter()
            .any(|it| hole.starts_with(it))
    })
}

/// What the holes of one rule share.
struct Filling {
    pieces: Vec<Piece>,
    wanted: Type,
    random: Type,
    guard: Type,
    /// The variable that was last used or bound.
    last: usize,
    lender: Option<usize>,
    unbound: Vec<(Variable, Contents)>,
    assigned: Vec<usize>,
    scopes: Vec<usize>,
    places: BTreeMap<&'static str, Flow>,
    outer_locks: usize,
}

impl Filling {
    fn write(&mut self, text: impl Into<String>) {
        self.pieces.push(Piece::Text(text.into()));
    }
}

impl Generator<'_> {
    pub(super) fn fill(&mut self, rule: &'static str, sort: Sort) -> Option<Vec<Piece>> {
        let mut filling: Filling = Filling {
            pieces: Vec::new(),
            wanted: match sort {
                Sort::Expression(ty) => ty,
                Sort::Statement => Type::Unit,
            },
            random: self.rng.choice(TYPES)?,
            guard: self.signature.choose(self.rng, &GUARDS)?,
            last: 0,
            lender: None,
            unbound: Vec::new(),
            assigned: Vec::new(),
            scopes: Vec::new(),
            places: BTreeMap::new(),
            outer_locks: self.context.variables.locks.len(),
        };
        self.expand(rule, &mut filling)?;
        self.hole("unlock", &mut filling)?;
        self.hole("commit", &mut filling)?;
        Some(filling.pieces)
    }

    fn expand(&mut self, text: &'static str, filling: &mut Filling) -> Option<()> {
        for (index, part) in text.split('`').enumerate() {
            if index % 2 == 1 {
                self.hole(part, filling)?;
            } else {
                self.sites += usize::from(part.contains('#'));
                filling.write(part.replace('#', &self.sites.to_string()));
            }
        }
        Some(())
    }

    fn resolve(&self, name: &str, filling: &Filling) -> Type {
        match name {
            "T" => filling.wanted,
            "U" => filling.random,
            "G" => filling.guard,
            "Y" => self.signature.item,
            "R" => self.signature.input,
            "Return" => self.signature.result,
            _ => Type::named(name).unwrap_or_else(|| panic!("the grammar has no `{name}`")),
        }
    }

    fn hole(&mut self, hole: &'static str, filling: &mut Filling) -> Option<()> {
        if let Some(text) = grammar::abbreviation(hole) {
            return self.expand(text, filling);
        }
        let words: Vec<&'static str> = hole.split(' ').collect();
        let ty = |at: usize| self.resolve(words[at], filling);
        match words[0] {
            "if" => (ty(1) == ty(2)).then_some(())?,
            "unsaved" => (self.signature.kind != Kind::Serde).then_some(())?,
            "exact" => self.signature.kind.is_exact().then_some(())?,
            "2024" => (self.edition == Edition::E2024).then_some(())?,
            "type" => filling.write(ty(1).spelling()),
            "block" | "branch" => self.block(ty(1), words[0] == "branch", &mut filling.pieces)?,
            "statements" => self.statements(&mut filling.pieces)?,
            "exit" => filling.pieces.push(self.exit()?),
            "read" | "write" | "move" | "assign" | "lend" | "lend_mut" => {
                let wanted = (words[1] != "Guard").then(|| ty(1));
                let fits = |_, variable: &Variable| {
                    variable.name != UNUSED
                        && wanted.map_or(variable.ty.is_guard(), |ty| ty == variable.ty)
                };
                self.variable(words[0], fits, filling)?
            }
            "it" => {
                let last = filling.last;
                self.variable(words[1], |index, _| index == last, filling)?
            }
            "provide" => self.provide(ty(1), filling)?,
            "suspend" => self.suspend(),
            "unclear" => self.unclear(filling)?,
            "new" | "fixed" | "late" => self.binding(words[0], ty(1), filling)?,
            "loop" | "label" => {
                let label: String = format!("'l{}", self.context.targets.len());
                self.target(Some(label.clone()), ty(1), words[0] == "loop");
                filling.write(format!("{label}: "));
            }
            "anonymous" => self.target(None, Type::Unit, true),
            "break" | "continue" => self.jump(words[0], filling)?,
            "again" => self.back_edge(self.context.targets.len() - 1)?,
            name if name.starts_with(char::is_uppercase) => {
                let expression: Piece = self.expression(ty(0))?;
                filling.pieces.push(expression);
            }
            _ => self.note(&words, filling)?,
        }
        Some(())
    }

    /// The holes that stand for no text.
    fn note(&mut self, words: &[&'static str], filling: &mut Filling) -> Option<()> {
        let (variables, targets) = (&mut self.context.variables, &mut self.context.targets);
        match *words {
            ["end_borrows"] => variables.end_borrows(),
            ["diverge"] => variables.flow.is_reachable = false,
            ["bind"] => {
                for (variable, contents) in filling.unbound.drain(..) {
                    filling.last = variables.all.len();
                    let lender: Option<usize> = filling.lender;
                    variables.declare(Variable { lender, ..variable }, contents);
                }
            }
            ["commit"] => filling.assigned.drain(..).try_for_each(|index| {
                let is_allowed: bool = variables.allows(index, Use::Assign);
                is_allowed.then(|| variables.apply(index, Use::Assign))
            })?,
            ["guard"] => variables.locks.push((filling.last, false)),
            ["unlock"] => variables.locks.truncate(filling.outer_locks),
            ["open"] => filling.scopes.push(variables.all.len()),
            ["close"] => variables.truncate(filling.scopes.pop()?),
            ["save", place] => {
                let saved = filling.places.entry(place);
                saved
                    .or_insert(variables.flow.clone())
                    .merge(&variables.flow);
            }
            ["load", place] => {
                variables.flow = filling.places[place].clone();
                variables.truncate(variables.all.len());
            }
            ["merge", place] => variables.flow.merge(&filling.places[place]),
            ["body"] => targets.last_mut()?.is_entered = true,
            ["leave"] => (targets.pop()?.breaks.iter()).for_each(|it| variables.flow.merge(it)),
            _ => panic!("the grammar has no {words:?}"),
        }
        Some(())
    }

    /// Notes that a state machine may move its variables here, which a borrow must not outlast
    /// unless that is the body's theme.
    fn suspend(&mut self) {
        if !self.signature.has(Theme::Borrows) {
            self.context.variables.end_borrows();
        }
    }

    /// Marks the use that was just written, where the body must be a state machine.
    fn unclear(&mut self, filling: &mut Filling) -> Option<()> {
        if self.signature.kind.is_exact() {
            return Some(());
        }
        // A body that is refused tests little else, so most of these uses are turned down.
        self.chance(30).then_some(())?;
        let variable = &mut self.context.variables.all[filling.last];
        variable.is_unclear = variable.ty.has_destructor();
        filling.write(UNCLEAR);
        Some(())
    }

    /// Declares a variable of type `ty` if none can be written to. The rules that need a rare type
    /// would otherwise hardly ever apply.
    fn provide(&mut self, ty: Type, filling: &mut Filling) -> Option<()> {
        let variables = &self.context.variables;
        let exists = variables.all.iter().enumerate().any(|(index, it)| {
            it.ty == ty && it.name != UNUSED && variables.allows(index, Use::Write)
        });
        if !exists {
            let name = self.rng.choice(NAMES).filter(|it| *it != UNUSED)?;
            filling.write(format!("let mut {name} = "));
            filling.pieces.push(self.fresh(ty)?);
            filling.write("; ");
            let variable = Variable::new(name, ty, true);
            self.context.variables.declare(variable, Contents::Full);
        }
        Some(())
    }

    /// Uses one of the variables that `fits` accepts. It is given each one with its index.
    fn variable(
        &mut self,
        how: &str,
        fits: impl Fn(usize, &Variable) -> bool,
        filling: &mut Filling,
    ) -> Option<()> {
        let usage: Use = match how {
            "read" | "lend" => Use::Read,
            "write" | "lend_mut" => Use::Write,
            "move" => Use::Move,
            _ => Use::Assign,
        };
        let variables = &mut self.context.variables;
        let candidates: Vec<usize> = (0..variables.all.len())
            .filter(|&index| fits(index, &variables.all[index]) && variables.allows(index, usage))
            .collect();
        filling.last = self.rng.choice(candidates)?;
        filling.write(&variables.all[filling.last].name);
        match how {
            "assign" => filling.assigned.push(filling.last),
            "read" | "write" => variables.lock(filling.last, usage == Use::Write),
            "lend" | "lend_mut" => filling.lender = Some(filling.last),
            _ => {}
        }
        if usage != Use::Assign {
            variables.apply(filling.last, usage);
        }
        Some(())
    }

    fn binding(&mut self, how: &str, ty: Type, filling: &mut Filling) -> Option<()> {
        let name: &str = self.rng.choice(NAMES)?;
        if filling.unbound.iter().any(|(it, _)| it.name == name) {
            return None;
        }
        let is_mutable: bool = how != "fixed" && self.chance(55);
        filling.write(format!("{}{name}", if is_mutable { "mut " } else { "" }));
        let contents: Contents = if how != "late" {
            Contents::Full
        } else {
            Contents::Fresh
        };
        filling
            .unbound
            .push((Variable::new(name, ty, is_mutable), contents));
        Some(())
    }

    fn target(&mut self, label: Option<String>, ty: Type, is_loop: bool) {
        if is_loop {
            self.suspend();
        }
        self.context.targets.push(Target {
            label,
            ty,
            head: is_loop.then(|| self.context.variables.flow.clone()),
            is_entered: false,
            breaks: Vec::new(),
        });
    }

    fn back_edge(&mut self, target: usize) -> Option<()> {
        let (variables, head) = (
            &mut self.context.variables,
            &self.context.targets[target].head,
        );
        let can_go_round: bool = variables.can_return_to(head.as_ref()?);
        variables.flow.is_reachable = false;
        can_go_round.then_some(())
    }

    fn jump(&mut self, keyword: &str, filling: &mut Filling) -> Option<()> {
        let innermost: usize = self.context.targets.len().checked_sub(1)?;
        // A rule that makes a target breaks out of that one, which gives it its type.
        let is_own: bool = filling.pieces.len() > 1;
        let index: usize = match is_own || self.chance(50) {
            true => innermost,
            false => self.rng.usize(0..=innermost),
        };
        let target: Target = self.context.targets[index].clone();
        target.is_entered.then_some(())?;
        let may_omit: bool = index == innermost && target.head.is_some() && target.ty == Type::Unit;
        match target.label {
            Some(label) if !may_omit || self.chance(30) => {
                filling.write(format!("{keyword} {label}"))
            }
            _ if may_omit => filling.write(keyword),
            _ => return None,
        }
        if keyword == "continue" {
            return self.back_edge(index);
        }
        if target.ty != Type::Unit {
            filling.write(" ");
            filling.pieces.push(self.expression(target.ty)?);
        }
        let flow: &mut Flow = &mut self.context.variables.flow;
        self.context.targets[index].breaks.push(flow.clone());
        flow.is_reachable = false;
        Some(())
    }
}
