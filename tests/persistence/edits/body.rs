//! Random bodies, and random edits of them. Names and numbers are few, so that much reads alike.

pub type Body = Vec<Statement>;

#[derive(Clone)]
pub struct Statement {
    /// It survives edits. The parameters `x` and `y` have 0 and 1.
    pub id: usize,
    pub kind: Kind,
    pub variable: char,
    pub number: u32,
    pub blocks: Vec<Body>,
}

/// [`line`] spells each.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Log,
    Show,
    Let,
    Add,
    Guard,
    Release,
    Yield { is_named: bool, has_operand: bool },
    For,
    While,
    If,
    Block,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    AddNamedYield,
    Insert,
    Remove,
    Move,
    MoveYield,
    Swap,
    /// Exchanges two statements, but for their blocks.
    SwapHeads,
    Renumber,
    Wrap,
}

fn line(statement: &Statement) -> String {
    let (x, n) = (statement.variable, statement.number);
    let block = |index: usize| format!("{{\n{}}}", lines(&statement.blocks[index]));
    match statement.kind {
        Kind::Log => format!("note({n});"),
        Kind::Show => format!("note({x});"),
        Kind::Let => format!("let mut {x} = {n}_u32;"),
        Kind::Add => format!("{x} += {n};"),
        Kind::Guard => format!("let guard = Guard({n});"),
        Kind::Release => "drop(guard);".to_owned(),
        Kind::Yield {
            is_named,
            has_operand,
        } => {
            let name = is_named.then(|| format!("'p{} ", statement.id));
            let call = format!("yield_!({}{n})", name.unwrap_or_default());
            match has_operand {
                true => format!("note_first({x} + 1, {call});"),
                false => call + ";",
            }
        }
        Kind::For => format!("for mut {x} in {n}..{}_u32 {}", n + 2, block(0)),
        Kind::While => format!("while below(&mut {x}, {}) {}", n + 2, block(0)),
        Kind::If => format!("if {x} % 2 == 0 {} else {}", block(0), block(1)),
        Kind::Block => block(0),
    }
}

fn lines(body: &Body) -> String {
    body.iter().map(|it| line(it) + "\n").collect()
}

pub fn source(body: &Body) -> String {
    let head = "use crate::*; #[coro::coroutine(yield = u32, serde(version = 1))]";
    let body = lines(body);
    format!("{head} pub fn run(mut x: u32, mut y: u32) {{\n{body}}}")
}

/// Whether each `drop(guard)` has a guard in its own block to take.
fn builds(body: &Body) -> bool {
    let mut has_guard = false;
    body.iter().all(|it| match it.kind {
        Kind::Guard => {
            has_guard = true;
            true
        }
        Kind::Release => std::mem::take(&mut has_guard),
        _ => it.blocks.iter().all(builds),
    })
}

/// Whether two statements in a row read the same. No text can then show which of them an edit has moved.
fn repeats_itself(body: &Body) -> bool {
    body.windows(2).any(|it| line(&it[0]) == line(&it[1]))
        || body.iter().flat_map(|it| &it.blocks).any(repeats_itself)
}

pub fn all(body: &Body) -> Vec<&Statement> {
    fn with_contents(statement: &Statement) -> impl Iterator<Item = &Statement> {
        std::iter::once(statement).chain(statement.blocks.iter().flat_map(all))
    }
    body.iter().flat_map(with_contents).collect()
}

/// The block that has the statement `id`, and its index there.
fn find(body: &mut Body, id: usize) -> Option<(&mut Body, usize)> {
    if let Some(index) = body.iter().position(|it| it.id == id) {
        return Some((body, index));
    }
    let mut blocks = body.iter_mut().flat_map(|it| &mut it.blocks);
    blocks.find_map(|it| find(it, id))
}

fn get(body: &mut Body, id: usize) -> Option<&mut Statement> {
    find(body, id).map(|(block, index)| &mut block[index])
}

pub struct Maker {
    state: u64,
    ids: usize,
}

impl Maker {
    pub fn new(seed: u64) -> Self {
        let state = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Self { state, ids: 2 }
    }

    fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005);
        self.state = self.state.wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % limit
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    fn of_kind(&mut self, kind: Kind, depth: usize) -> Statement {
        let blocks = match kind {
            Kind::If => 2,
            Kind::For | Kind::While | Kind::Block => 1,
            _ => 0,
        };
        self.ids += 1;
        Statement {
            id: self.ids,
            kind,
            variable: self.pick(&['x', 'x', 'y']),
            number: self.pick(&[1, 1, 2, 3]),
            blocks: (0..blocks).map(|_| self.block(depth + 1)).collect(),
        }
    }

    fn statement(&mut self, depth: usize) -> Statement {
        use Kind::*;
        let suspension = Yield {
            is_named: self.below(2) == 0,
            has_operand: self.below(5) == 0,
        };
        let kind = match self.below(if depth < 2 { 10 } else { 7 }) {
            0..3 => suspension,
            3..7 => self.pick(&[Log, Show, Show, Show, Let, Let, Add, Guard, Release]),
            _ => self.pick(&[For, For, For, While, If, Block]),
        };
        self.of_kind(kind, depth)
    }

    fn block(&mut self, depth: usize) -> Body {
        let length = if depth == 0 { 5 } else { 1 } + self.below(3);
        (0..length).map(|_| self.statement(depth)).collect()
    }

    pub fn body(&mut self) -> Body {
        let is_good = |it: &Body| {
            builds(it)
                && !repeats_itself(it)
                && all(it).len() < 20
                && super::model::saves(it, 3).len() == 3
        };
        (std::iter::repeat_with(|| self.block(0)).find(is_good)).unwrap()
    }

    fn id(&mut self, body: &Body, is_wanted: fn(&Statement) -> bool) -> Option<usize> {
        let wanted = all(body).into_iter().filter(|it| is_wanted(it));
        let ids: Vec<usize> = wanted.map(|it| it.id).collect();
        (!ids.is_empty()).then(|| self.pick(&ids))
    }

    fn insert(&mut self, body: &mut Body, statement: Statement) -> Option<()> {
        let id = self.id(body, |_| true)?;
        let (block, index) = find(body, id)?;
        block.insert(index + self.below(2), statement);
        Some(())
    }

    fn apply(&mut self, edit: Edit, body: &mut Body) -> Option<()> {
        let is_wanted: fn(&Statement) -> bool = match edit {
            Edit::MoveYield => |it| matches!(it.kind, Kind::Yield { .. }),
            Edit::SwapHeads => |it| it.blocks.len() == 1,
            _ => |_| true,
        };
        let ids = [self.id(body, is_wanted)?, self.id(body, is_wanted)?];
        let (block, index) = find(body, ids[0])?;
        match edit {
            Edit::AddNamedYield => {
                let kind = Kind::Yield {
                    is_named: true,
                    has_operand: false,
                };
                block.insert(index + self.below(2), self.of_kind(kind, 0));
            }
            Edit::Insert => block.insert(index + self.below(2), self.statement(1)),
            Edit::Remove => drop(block.remove(index)),
            Edit::Move | Edit::MoveYield => {
                let moved = block.remove(index);
                self.insert(body, moved)?;
            }
            Edit::Renumber => block[index].number += 1,
            Edit::Wrap => {
                let kind = self.pick(&[Kind::For, Kind::While, Kind::If, Kind::Block]);
                let mut wrapper = self.of_kind(kind, 1);
                wrapper.blocks[0] = vec![block.remove(index)];
                block.insert(index, wrapper);
            }
            Edit::Swap | Edit::SwapHeads => {
                let [first, second] = ids.map(|id| get(body, id).unwrap().clone());
                // The first has no identity for a moment, so that the second is still found.
                get(body, ids[0])?.id = 0;
                for (id, mut new) in [(ids[1], first), (0, second)] {
                    let old = get(body, id)?;
                    if edit == Edit::SwapHeads {
                        new.blocks = std::mem::take(&mut old.blocks);
                    }
                    *old = new;
                }
            }
        }
        Some(())
    }

    /// One edit, which may come with a line of logging.
    pub fn edit(&mut self, original: &Body) -> (Edit, Body) {
        use Edit::*;
        loop {
            let edit = self.pick(&[
                AddNamedYield,
                Insert,
                Remove,
                Move,
                MoveYield,
                Swap,
                SwapHeads,
                Renumber,
                Wrap,
            ]);
            let mut body = original.clone();
            let is_applied = self.apply(edit, &mut body).is_some();
            let mut ids: Vec<usize> = all(&body).iter().map(|it| it.id).collect();
            ids.sort_unstable();
            // A statement cannot be swapped with one inside it.
            let is_whole = ids.first() != Some(&0) && ids.windows(2).all(|it| it[0] != it[1]);
            if is_applied && is_whole && builds(&body) && lines(&body) != lines(original) {
                if edit != AddNamedYield && self.below(3) == 0 {
                    let log = self.of_kind(Kind::Log, 0);
                    self.insert(&mut body, log);
                }
                return (edit, body);
            }
        }
    }
}
