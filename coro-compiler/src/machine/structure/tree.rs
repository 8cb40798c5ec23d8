//! The structured tree: blocks, loops and switches, with every exit and every move spelt out.
//!
//! It is all that `optimise` rewrites and all that `emit` prints.

use crate::machine::cfg::BlockId;
use crate::machine::desugar::Braces;
use crate::machine::hir::{PointId, Stmt, VariableId};
use crate::machine::loops::LevelId;
use crate::machine::ownership::{Held, Remains};
use crate::machine::questions::Condition;
use crate::machine::regions::Member;
use proc_macro2::Span;
use std::rc::Rc;

/// The members of one level, in the order of the source. Control only ever jumps forwards among
/// them, or back to the head. That order lets rustc infer each type before it is needed.
#[derive(Clone)]
pub(in crate::machine) struct Chain {
    pub level: LevelId,
    pub mode: Mode,
    /// The region of the start or of the loop's head. It is empty if the mode is `Resumed`.
    pub head: Vec<Node>,
    /// The resume points that are arms of the level's switch. The switch jumps to the others.
    pub cases: Vec<Case>,
    pub sections: Vec<Section>,
    /// What a resume runs of the first section, a loop, as an arm of the switch.
    pub resumed: Option<Box<Chain>>,
    /// An inner loop to test for before the switch.
    pub likely: Option<LevelId>,
    /// The index of the first section of each stretch. It is empty unless the chain is very long.
    pub stretches: Vec<usize>,
    /// The members that an earlier stretch jumps to.
    pub awaited: Vec<Member>,
}

/// How control comes into a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::machine) enum Mode {
    /// At its head or at any resume point. It is the paper's switch loop.
    Switched,
    /// At a resume point. It ends where it would go back to its head.
    Resumed,
    /// At its head.
    Fresh,
    /// At its head, and a yield hands its item to a sink and goes on.
    Draining,
}

/// The region of a resume point.
#[derive(Clone)]
pub(in crate::machine) struct Case {
    pub root: BlockId,
    pub body: Vec<Node>,
}

/// A part of a chain that comes after a labelled block around all that precedes it.
#[derive(Clone)]
pub(in crate::machine) enum Section {
    /// A join, or the way out of a loop.
    Join(BlockId, Vec<Node>),
    /// Resume points, with a switch to choose among them.
    Cases(Vec<Case>),
    Loop(Chain),
    /// A loop whose suspended round is finished first. `is_resumed_first` is the order of the text.
    Peeled {
        resumed: Chain,
        fresh: Chain,
        is_resumed_first: bool,
    },
}

#[derive(Clone)]
pub(in crate::machine) enum Node {
    /// A statement of the user's. Each `Kind::Hole` in it stands for one of the lists of nodes.
    Code(Rc<Stmt>, Vec<Vec<Node>>),
    /// Declares the variable again, at the top of a region. Without a value it is only given its type.
    Rebind(VariableId, Option<Value>),
    /// Binds what a region is handed of a variable that it may assign. See `ownership::Former`.
    BindFormer(Held),
    /// Drops that value, once the variable has been assigned.
    ReplaceFormer(VariableId, Rc<Remains>),
    /// Makes it an error to assign the variable, as it has had its one value.
    Spend(VariableId),
    /// Declares the variable's slot, with what the region was handed if there is that.
    Slot(VariableId, Option<Held>),
    ClearSlot(VariableId),
    /// Defines a macro that names the variable where a later one hides it.
    Alias(VariableId),
    /// Moves the variable into its slot, if the condition holds.
    Stash(VariableId, Value, Condition),
    /// Moves these out in code that never runs, so that the borrow checker's error has our advice.
    Rehearse(Vec<Value>),
    Braces(Rc<Braces>, Vec<Node>),
    /// `let (results) = 'label: { body };`
    Block(Label, Vec<Value>, Vec<Node>),
    /// A loop that no resume leads round.
    Loop(Label, Vec<Node>),
    /// Code that never runs, and is only there to be type-checked.
    Dead(Vec<Node>),
    /// Code with a macro that may hide a `break` or a `continue`, which must not find a loop of ours.
    Fenced(Span, Vec<Node>),
    Break(Label, Vec<Value>),
    Continue(Label),
    /// Jumps to a later region.
    Goto(BlockId, Vec<Value>),
    /// Goes round the current level again.
    Repeat(Vec<Value>),
    /// Stores what stays in place in a loop, and jumps to its head.
    Enter {
        level: LevelId,
        installed: Vec<Value>,
        carried: Vec<Value>,
        span: Span,
    },
    /// Stores the variant of a resume point, and ends the step with the item.
    Suspend(BlockId, Vec<Value>, Span),
    /// The same with another resume point's variant, which is last, inside those of the loops before it.
    SuspendAs(Vec<(Member, Vec<Value>)>, Span),
    /// Ends the coroutine with `()`.
    Complete,
    /// Has the borrow checker confirm that control cannot get here.
    Unreachable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::machine) enum Label {
    /// The block to break out of, or the loop to continue, in order to get to this block.
    Block(BlockId),
    /// One stage of an exit. See `exits`.
    Stage(PointId, usize),
}

/// Something that an exit takes along.
#[derive(Clone)]
pub(in crate::machine) enum Value {
    /// A variable, for errors to find at this span.
    Variable(VariableId, Span),
    /// One that a later variable may hide. See `Node::Alias`.
    Aliased(VariableId),
    Former(VariableId),
    Slot(VariableId),
    /// The variable, or a stand-in for it.
    Remains(Box<Value>, Rc<Remains>),
    /// What has been taken from its variable, and is on its way.
    InTransit(Held),
    Literal(syn::Lit),
    Item,
}

impl Node {
    /// The lists of nodes directly inside this one.
    pub fn children(&self) -> &[Vec<Node>] {
        match self {
            Self::Code(_, holes) => holes,
            Self::Braces(_, body) | Self::Block(_, _, body) | Self::Loop(_, body) => {
                std::slice::from_ref(body)
            }
            Self::Dead(body) | Self::Fenced(_, body) => std::slice::from_ref(body),
            _ => &[],
        }
    }

    pub fn children_mut(&mut self) -> &mut [Vec<Node>] {
        match self {
            Self::Code(_, holes) => holes,
            Self::Braces(_, body) | Self::Block(_, _, body) | Self::Loop(_, body) => {
                std::slice::from_mut(body)
            }
            Self::Dead(body) | Self::Fenced(_, body) => std::slice::from_mut(body),
            _ => &mut [],
        }
    }
}

/// Visits each of `nodes`, and everything inside them.
pub(in crate::machine) fn each_node<'a>(nodes: &'a [Node], visit: &mut dyn FnMut(&'a Node)) {
    for node in nodes {
        visit(node);
        node.children().iter().for_each(|it| each_node(it, visit));
    }
}

impl Section {
    /// What a jump to it names.
    pub fn member(&self) -> Member {
        match self {
            Self::Join(root, _) => Member::Region(*root),
            Self::Cases(cases) => Member::Region(cases[0].root),
            Self::Loop(chain) | Self::Peeled { fresh: chain, .. } => Member::Level(chain.level),
        }
    }

    pub fn chains_mut(&mut self) -> Vec<&mut Chain> {
        match self {
            Self::Loop(chain) => vec![chain],
            Self::Peeled { resumed, fresh, .. } => vec![resumed, fresh],
            Self::Join(..) | Self::Cases(_) => Vec::new(),
        }
    }

    /// Visits every node, those of inner loops included.
    pub fn each_node<'a>(&'a self, visit: &mut dyn FnMut(&'a Node)) {
        match self {
            Self::Join(_, body) => each_node(body, visit),
            Self::Cases(cases) => cases.iter().for_each(|it| each_node(&it.body, visit)),
            Self::Loop(chain) => chain.each_node(visit),
            Self::Peeled { resumed, fresh, .. } => {
                resumed.each_node(visit);
                fresh.each_node(visit);
            }
        }
    }
}

impl Chain {
    pub fn each_node<'a>(&'a self, visit: &mut dyn FnMut(&'a Node)) {
        each_node(&self.head, visit);
        self.cases.iter().for_each(|it| each_node(&it.body, visit));
        self.resumed.iter().for_each(|it| it.each_node(visit));
        self.sections.iter().for_each(|it| it.each_node(visit));
    }

    /// Whether control may come into the inner loop `level` at a resume point, from this chain's code.
    pub fn resumes_into(&self, level: LevelId) -> bool {
        self.mode.is_resumable() && self.resumed.as_ref().is_none_or(|it| it.level != level)
    }

    /// Rewrites this chain and each one inside it, from the outside in.
    pub fn rewrite(&mut self, rewrite: &mut dyn FnMut(&mut Chain)) {
        rewrite(self);
        self.resumed.iter_mut().for_each(|it| it.rewrite(rewrite));
        for section in &mut self.sections {
            section
                .chains_mut()
                .into_iter()
                .for_each(|it| it.rewrite(rewrite));
        }
    }
}

impl Mode {
    /// Whether a step can come into the chain at a resume point.
    pub fn is_resumable(self) -> bool {
        matches!(self, Self::Switched | Self::Resumed)
    }
}
