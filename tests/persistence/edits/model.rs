//! An interpreter that knows each statement by its identity, and so what a save must do in an edited body.

use super::body::{Body, Kind, Statement, all};
use std::ops::Range;

const GUARD: char = 'g';

#[derive(Clone, Copy)]
struct Variable {
    /// That of the statement which declares it.
    id: usize,
    name: char,
    value: Value,
}

#[derive(Clone, Copy, PartialEq)]
enum Value {
    Number(u32),
    Moved,
    /// The save does not have it.
    Unknown,
}

#[derive(Clone, Default)]
pub struct Save {
    point: usize,
    variables: Vec<Variable>,
    /// The loops around the point, each with what a `for` has left.
    loops: Vec<(usize, Range<u32>)>,
    operand: u32,
}

/// Going on would need something that the save does not have, or lose a guard that it has.
struct Unfit;

#[derive(Default)]
struct Run<'a> {
    now: Save,
    /// The save whose point has not been reached yet. Until then nothing is executed.
    sought: Option<&'a Save>,
    saves: Vec<Save>,
    /// As `programs/edited.rs` records them.
    events: Vec<u32>,
}

impl Run<'_> {
    fn declare(&mut self, id: usize, name: char, number: u32) {
        let value = self.sought.map_or(Value::Number(number), |save| {
            let saved = save.variables.iter().find(|it| it.id == id);
            saved.map_or(Value::Unknown, |it| it.value)
        });
        self.now.variables.push(Variable { id, name, value });
    }

    fn place(&mut self, name: char) -> &mut Value {
        let variable = self.now.variables.iter_mut().rfind(|it| it.name == name);
        &mut variable.unwrap().value
    }

    fn number(&mut self, name: char) -> Result<&mut u32, Unfit> {
        match self.place(name) {
            Value::Number(number) => Ok(number),
            _ => Err(Unfit),
        }
    }

    fn block(&mut self, body: &Body) -> Result<(), Unfit> {
        let depth = self.now.variables.len();
        body.iter().try_for_each(|it| self.statement(it))?;
        for variable in self.now.variables.split_off(depth).iter().rev() {
            match (variable.name, variable.value) {
                (GUARD, Value::Number(number)) => self.events.push(200 + number),
                (GUARD, Value::Unknown) => return Err(Unfit),
                _ => {}
            }
        }
        Ok(())
    }

    /// Checks that `save` fits the point that has just been reached.
    fn arrive(&mut self, save: &Save) -> Result<(), Unfit> {
        let is_owned = |it: &&Variable| it.name == GUARD && it.value != Value::Moved;
        let is_kept = |old: &Variable| {
            let mut guards = self.now.variables.iter().filter(is_owned);
            guards.any(|it| it.id == old.id)
        };
        let fits = save.loops.len() == self.now.loops.len()
            && save.variables.iter().filter(is_owned).all(is_kept);
        self.sought = None;
        fits.then_some(()).ok_or(Unfit)
    }

    fn repeat(&mut self, statement: &Statement) -> Result<(), Unfit> {
        let (id, name, n) = (statement.id, statement.variable, statement.number);
        let level = self.now.loops.len();
        self.now.loops.push(match self.sought {
            Some(save) => (save.loops.get(level).filter(|it| it.0 == id).cloned()).ok_or(Unfit)?,
            None => (id, n..n + 2),
        });
        loop {
            let depth = self.now.variables.len();
            match (statement.kind, self.sought) {
                (Kind::For, Some(_)) => self.declare(id, name, 0),
                (Kind::For, None) => match self.now.loops[level].1.next() {
                    Some(item) => self.declare(id, name, item),
                    None => break,
                },
                (_, Some(_)) => {}
                (_, None) => {
                    *self.number(name)? += 1;
                    if *self.number(name)? > n + 2 {
                        break;
                    }
                }
            }
            self.block(&statement.blocks[0])?;
            self.now.variables.truncate(depth);
        }
        self.now.loops.pop();
        Ok(())
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), Unfit> {
        let (id, name, n) = (statement.id, statement.variable, statement.number);
        let has_point = |block: &Body| {
            (self.sought).is_some_and(|save| all(block).iter().any(|it| it.id == save.point))
        };
        let branch = statement.blocks.iter().position(has_point);
        match (statement.kind, self.sought) {
            (Kind::Let, _) => self.declare(id, name, n),
            (Kind::Guard, _) => self.declare(id, GUARD, n),
            (Kind::Release, Some(_)) => *self.place(GUARD) = Value::Moved,
            (Kind::Yield { has_operand, .. }, Some(save)) if save.point == id => {
                self.arrive(save)?;
                self.events.extend(has_operand.then_some(save.operand));
            }
            (_, Some(_)) if branch.is_none() => {}
            (Kind::For | Kind::While, _) => self.repeat(statement)?,
            (Kind::Block, _) => self.block(&statement.blocks[0])?,
            (Kind::If, _) => {
                let branch = match branch {
                    Some(branch) => branch,
                    None => *self.number(name)? as usize % 2,
                };
                self.block(&statement.blocks[branch])?;
            }
            (Kind::Log, _) => self.events.push(n),
            (Kind::Show, _) => {
                let shown = *self.number(name)?;
                self.events.push(shown);
            }
            (Kind::Add, _) => *self.number(name)? += n,
            (Kind::Release, None) => {
                let guard = *self.number(GUARD)?;
                self.events.push(200 + guard);
                *self.place(GUARD) = Value::Moved;
            }
            (Kind::Yield { has_operand, .. }, _) => {
                if has_operand {
                    self.now.operand = *self.number(name)? + 1;
                }
                self.now.point = id;
                self.saves.push(self.now.clone());
                self.events.push(100 + n);
                self.events.extend(has_operand.then_some(self.now.operand));
            }
        }
        Ok(())
    }
}

fn run<'a>(body: &Body, sought: Option<&'a Save>) -> Option<Run<'a>> {
    let mut run = Run {
        sought,
        ..Run::default()
    };
    run.declare(0, 'x', 1);
    run.declare(1, 'y', 2);
    (run.block(body).is_ok() && run.sought.is_none()).then_some(run)
}

/// The saves after each of the first `steps` yields.
pub fn saves(body: &Body, steps: usize) -> Vec<Save> {
    let saves = run(body, None).unwrap().saves;
    saves.into_iter().take(steps).collect()
}

/// What `body` does from `save` on, or `None` if it must refuse that.
pub fn resume(body: &Body, save: &Save) -> Option<Vec<u32>> {
    run(body, Some(save)).map(|it| it.events)
}
