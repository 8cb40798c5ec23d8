//! The high-level intermediate representation (HIR): the user's code, with each name bound to its
//! variable.
//!
//! syn has some forty kinds of expression, and most of them only evaluate their operands in order.
//! Here those are all one kind, an [`Operation`], so a pass need only know about control flow.
//!
//! ```text
//! v.push(n + 1)    =>    Operation(Method(push), [Variable(v), Operation(Arithmetic, [Variable(n), Leaf(1)])])
//! ```
//!
//! `build` makes nodes, `print` turns them back into syn's, and `uses` says what they do to
//! variables. `variable`, `pattern` and `shape` hold what is known of those.

pub(super) mod build;
mod operation;
mod pattern;
pub(super) mod print;
mod shape;
pub(super) mod uses;
mod variable;

pub(super) use operation::{MacroCall, Operation, Operator, Role, attributes_of, operands_of};
pub(super) use pattern::{Binding, Coverage, Pattern};
pub(super) use shape::{STORING, Shape};
pub(super) use variable::{Closures, Lent, Lifespan, Origin, Variable, VariableId, Variables};

use proc_macro2::{Ident, Span};
use syn::{Attribute, Item, Lifetime, Token, token};
use uses::Event;

/// A node of the control-flow graph: a stretch of straight-line code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PointId(pub usize);

impl PointId {
    pub fn index(self) -> usize {
        self.0
    }
}

/// A loop or a labelled block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct LabelId(pub usize);

#[derive(Clone)]
pub(super) struct Expr {
    pub kind: Kind,
    /// That of its first token, which always has the user's own hygiene.
    pub span: Span,
    pub attributes: Vec<Attribute>,
    /// A yield is somewhere inside it. Only such code is split: all other code stays as written.
    pub suspends: bool,
    pub hooks: Hooks,
    /// It is printed differently in a body that calls its own name. No analysis need look at this.
    pub recursion: Option<Recursion>,
}

/// The part that an expression plays in a call that may be of the function itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Recursion {
    /// Such a call, whose result cannot be a frame. The variable only stands for its type.
    Mention(VariableId),
    /// Such a call, as the operand of a `yield_from!`, with a variable for its type.
    Call(VariableId),
    /// The item of that `yield_from!`, which is absent if it makes the call.
    Item,
    /// The input after it, which may be the callee's result.
    Input,
}

/// The points of the graph that end at an expression of yield-free code, where code can be added.
#[derive(Clone, Copy, Default)]
pub(super) struct Hooks {
    /// Once the expression has been evaluated.
    pub after: Option<PointId>,
    /// On the path that has no code of its own: a missing `else`, the short circuit of `&&` or
    /// `||`, a loop that runs out, or a jump as it leaves.
    pub implicit: Option<PointId>,
}

#[derive(Clone)]
pub(super) enum Kind {
    Variable(Use),
    /// A literal, the name of an item, a `const` block, or tokens of our own.
    Leaf(Box<syn::Expr>),
    Operation(Operation),
    /// A call of a macro that is not std's.
    Opaque(Box<Opaque>),
    /// A closure or an `async` block.
    Closure(Box<Closure>),
    Block(Box<Block>),
    If(Box<If>),
    /// `let pattern = value`, in a condition.
    Let(Box<(Pattern, Expr)>),
    Match(Box<Match>),
    Loop(Box<Loop>),
    Jump(Box<Jump>),
    Return(Option<Box<Expr>>),
    /// `yield_!(value)`
    Yield(Box<Yield>),
    /// `yield_from!(value, first)`
    Delegate(Box<(Yield, Option<Expr>)>),
    /// The value of the current resume.
    Input,
    /// A value that rustc keeps in a temporary. It has a variable, so that its type can be asked about.
    Temporary(VariableId, Box<Expr>),
    /// The operand of a yield, which is kept for the exit that follows.
    Item(Box<Expr>),
    /// Stands for generated statements. See `structure::Node::Code`.
    Hole(usize),
}

/// One occurrence of a variable's name.
#[derive(Clone, Copy)]
pub(super) struct Use {
    pub variable: VariableId,
    /// Tells it from the other occurrences, once the graph is built.
    pub occurrence: usize,
    /// A plain function would make this use before a yield, and we make it after.
    pub is_deferred: bool,
    pub spelling: Spelling,
}

/// How the output reaches a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelling {
    Name,
    /// `*x`, since it stays in the state.
    InPlace,
    /// The name of a value that has lost a field, where the variable may get a new one.
    Former,
}

#[derive(Clone)]
pub(super) struct Opaque {
    pub call: syn::Macro,
    /// The variables whose names are among its tokens.
    pub mentions: Vec<VariableId>,
    pub class: MacroClass,
    /// Each `break` and `continue` that is among its tokens, or that its name suggests.
    pub jumps: Vec<HiddenJump>,
}

#[derive(Clone, Copy)]
pub(super) struct HiddenJump {
    pub target: LabelId,
    pub is_continue: bool,
    /// The macro does not seem to have a loop or a closure of its own, to which it could belong.
    pub is_certain: bool,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum MacroClass {
    /// It may hide a yield, a jump, a `return` or a temporary.
    Unknown,
    /// As `Unknown`, and it is a statement that may also declare a variable.
    Declaring,
    /// As `Unknown`, and it is taken never to return.
    Diverging,
    /// A coroutine of its own, such as `generator!`.
    Coroutine { is_move: bool },
    /// One of std's that evaluates nothing.
    Inert,
}

#[derive(Clone)]
pub(super) struct Closure {
    /// The closure or the `async` block, without its body.
    pub syntax: syn::Expr,
    pub body: Expr,
    pub is_move: bool,
    /// What making it does to the variables around it.
    pub captures: Vec<Event>,
}

#[derive(Clone)]
pub(super) struct Block {
    pub label: Option<(Lifetime, LabelId)>,
    pub unsafety: Option<Token![unsafe]>,
    pub braces: token::Brace,
    pub statements: Vec<Stmt>,
    /// Its tokens, if it declares items. Their names are looked for in there.
    pub source: Option<proc_macro2::TokenStream>,
}

#[derive(Clone)]
pub(super) enum Stmt {
    Let(Box<Local>),
    Expr(Expr, Option<Token![;]>),
    Item(Box<Item>),
}

#[derive(Clone)]
pub(super) struct Local {
    pub attributes: Vec<Attribute>,
    pub keyword: Token![let],
    pub pattern: Pattern,
    pub value: Option<Expr>,
    /// The block of a `let ... else`.
    pub otherwise: Option<Expr>,
    pub semicolon: Token![;],
}

#[derive(Clone)]
pub(super) struct If {
    pub condition: Expr,
    pub then: Expr,
    pub otherwise: Option<Expr>,
}

#[derive(Clone)]
pub(super) struct Match {
    pub scrutinee: Expr,
    pub braces: token::Brace,
    pub arms: Vec<(ArmHead, Expr)>,
}

/// All of an arm but its body.
#[derive(Clone)]
pub(super) struct ArmHead {
    pub attributes: Vec<Attribute>,
    pub pattern: Pattern,
    pub guard: Option<Expr>,
}

#[derive(Clone)]
pub(super) struct Loop {
    pub label: Option<Lifetime>,
    pub id: LabelId,
    pub keyword: Span,
    pub head: LoopHead,
    pub body: Expr,
}

#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "it is only ever inside a box")]
pub(super) enum LoopHead {
    Forever,
    While(Expr),
    /// The span is that of the last token of the items.
    For(Pattern, Expr, Span),
}

/// `break` or `continue`.
#[derive(Clone)]
pub(super) struct Jump {
    pub label: Option<Lifetime>,
    /// `None` if it has no target, which rustc will report.
    pub target: Option<LabelId>,
    pub is_continue: bool,
    pub value: Option<Expr>,
    /// Its target contains a yield, and so does not appear in the output as it was written.
    pub leaves_split_code: bool,
}

#[derive(Clone)]
pub(super) struct Yield {
    pub value: Option<Expr>,
    pub site: Site,
}

/// Which yield of the source it is.
#[derive(Clone)]
pub(super) struct Site {
    /// Its rank in the text, from 1.
    pub number: usize,
    pub span: Span,
    /// It is a `yield_from!` of a call that may be of the function itself.
    pub own_call: Option<Position>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    /// The function ends with the call's result.
    Tail,
    Inner,
}

/// Writes the walk over a node's children once, for both kinds of reference.
macro_rules! children {
    ($name:ident $($mutability:ident)?) => {
        impl Expr {
            /// Visits the expressions directly inside this one, in the order of the text.
            pub fn $name<'a>(&'a $($mutability)? self, visit: &mut dyn FnMut(&'a $($mutability)? Expr)) {
                let some = |child: &'a $($mutability)? Option<Expr>, visit: &mut dyn FnMut(_)| {
                    if let Some(child) = child {
                        visit(child);
                    }
                };
                match &$($mutability)? self.kind {
                    Kind::Operation(it) => {
                        for operand in &$($mutability)? it.operands {
                            visit(operand);
                        }
                    }
                    Kind::Closure(it) => visit(&$($mutability)? it.body),
                    Kind::Block(it) => {
                        for statement in &$($mutability)? it.statements {
                            statement.$name(visit);
                        }
                    }
                    Kind::If(it) => {
                        visit(&$($mutability)? it.condition);
                        visit(&$($mutability)? it.then);
                        some(&$($mutability)? it.otherwise, visit);
                    }
                    Kind::Let(it) => visit(&$($mutability)? it.1),
                    Kind::Match(it) => {
                        visit(&$($mutability)? it.scrutinee);
                        for (head, body) in &$($mutability)? it.arms {
                            some(&$($mutability)? head.guard, visit);
                            visit(body);
                        }
                    }
                    Kind::Loop(it) => {
                        if let LoopHead::While(head) | LoopHead::For(_, head, _) = &$($mutability)? it.head {
                            visit(head);
                        }
                        visit(&$($mutability)? it.body);
                    }
                    Kind::Jump(it) => some(&$($mutability)? it.value, visit),
                    Kind::Yield(it) => some(&$($mutability)? it.value, visit),
                    Kind::Delegate(it) => {
                        some(&$($mutability)? it.0.value, visit);
                        some(&$($mutability)? it.1, visit);
                    }
                    Kind::Return(Some(value)) | Kind::Temporary(_, value) | Kind::Item(value) => visit(value),
                    Kind::Return(None) | Kind::Variable(_) | Kind::Leaf(_) | Kind::Opaque(_) => {}
                    Kind::Input | Kind::Hole(_) => {}
                }
            }
        }

        impl Stmt {
            pub fn $name<'a>(&'a $($mutability)? self, visit: &mut dyn FnMut(&'a $($mutability)? Expr)) {
                match self {
                    Self::Let(local) => {
                        if let Some(value) = &$($mutability)? local.value {
                            visit(value);
                        }
                        if let Some(otherwise) = &$($mutability)? local.otherwise {
                            visit(otherwise);
                        }
                    }
                    Self::Expr(expr, _) => visit(expr),
                    Self::Item(_) => {}
                }
            }
        }
    };
}

children!(each_child);
children!(each_child_mut mut);

impl Expr {
    pub fn new(kind: Kind, span: Span) -> Self {
        let mut expr = Self {
            kind,
            span,
            attributes: Vec::new(),
            suspends: false,
            hooks: Hooks::default(),
            recursion: None,
        };
        expr.refresh();
        expr
    }

    /// Brings `suspends` up to date, after a child has been replaced.
    pub fn refresh(&mut self) {
        let mut suspends = matches!(self.kind, Kind::Yield(_) | Kind::Delegate(_));
        self.each_child(&mut |child| suspends |= child.suspends);
        self.suspends = suspends;
    }

    /// Moves the expression out, and leaves something that is never looked at.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(Kind::Hole(usize::MAX), self.span))
    }

    /// Whether `test` holds for this expression or for one inside it.
    pub fn any<'a>(&'a self, test: &mut dyn FnMut(&'a Self) -> bool) -> bool {
        let mut found = test(self);
        self.each_child(&mut |child| found = found || child.any(test));
        found
    }

    pub fn operation(&self) -> Option<(&Operator, &[Self])> {
        match &self.kind {
            Kind::Operation(it) => Some((&it.operator, &it.operands)),
            _ => None,
        }
    }

    /// The expression without its parentheses.
    pub fn unwrapped(&self) -> &Self {
        match self.operation() {
            Some((Operator::Paren, [inner])) => inner.unwrapped(),
            _ => self,
        }
    }

    /// The variable that it is, parentheses aside.
    pub fn variable(&self) -> Option<VariableId> {
        match self.unwrapped().kind {
            Kind::Variable(it) => Some(it.variable),
            _ => None,
        }
    }

    /// Which occurrence of a variable it is, or 0.
    pub fn occurrence(&self) -> usize {
        match self.kind {
            Kind::Variable(it) => it.occurrence,
            _ => 0,
        }
    }

    /// The path that it is, if that names an item.
    pub fn item_path(&self) -> Option<&syn::Path> {
        match &self.unwrapped().kind {
            Kind::Leaf(leaf) => match &**leaf {
                syn::Expr::Path(it) => Some(&it.path),
                _ => None,
            },
            _ => None,
        }
    }

    /// The last segment of that path.
    pub fn item_name(&self) -> Option<&Ident> {
        self.item_path()?.segments.last().map(|it| &it.ident)
    }

    /// Whether it names a place, as opposed to making a value.
    pub fn is_place(&self) -> bool {
        match &self.unwrapped().kind {
            Kind::Operation(it) => it.operator.projects(),
            Kind::Variable(_) => true,
            _ => self.item_path().is_some(),
        }
    }

    /// Whether it is made of literals and constants, so that a borrow of it may be `'static`.
    pub fn is_constant(&self) -> bool {
        match &self.kind {
            Kind::Leaf(_) => true,
            Kind::Opaque(it) => it.class == MacroClass::Inert,
            Kind::Operation(it) => match it.operator {
                Operator::Paren | Operator::Tuple | Operator::Array | Operator::Borrow { .. } => {
                    it.operands.iter().all(Self::is_constant)
                }
                Operator::Arithmetic => matches!(&it.operands[..], [only] if only.is_constant()),
                _ => false,
            },
            _ => false,
        }
    }

    /// Whether a copy of it would be another thing, as a closure's or an item's is. A macro may hide one.
    pub fn has_identity(&self) -> bool {
        match &self.kind {
            Kind::Closure(_) | Kind::Opaque(_) => true,
            Kind::Leaf(leaf) => matches!(**leaf, syn::Expr::Const(_)),
            Kind::Block(block) => block
                .statements
                .iter()
                .any(|it| matches!(it, Stmt::Item(_))),
            _ => false,
        }
    }

    /// Whether a condition has a `let` among its `&&` links.
    pub fn has_let(&self) -> bool {
        match self.operation() {
            Some((Operator::And, links)) => links.iter().any(Self::has_let),
            _ => matches!(self.kind, Kind::Let(_)),
        }
    }

    /// The variables that a condition's `let` links bind.
    pub fn let_bindings(&self) -> Vec<VariableId> {
        match (&self.kind, self.operation()) {
            (Kind::Let(it), _) => it.0.variables().collect(),
            (_, Some((Operator::And, links))) => {
                links.iter().flat_map(Self::let_bindings).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Stmt {
    pub fn any<'a>(&'a self, test: &mut dyn FnMut(&'a Expr) -> bool) -> bool {
        let mut found = false;
        self.each_child(&mut |child| found = found || child.any(test));
        found
    }

    pub fn suspends(&self) -> bool {
        let mut suspends = false;
        self.each_child(&mut |child| suspends |= child.suspends);
        suspends
    }
}

impl Block {
    /// The expression that gives the block its value.
    pub fn tail(&self) -> Option<&Expr> {
        match self.statements.last() {
            Some(Stmt::Expr(tail, None)) => Some(tail),
            _ => None,
        }
    }
}

impl MacroClass {
    /// Whether the macro may hide a yield, a jump or a `return`.
    pub fn is_unknown(self) -> bool {
        matches!(self, Self::Unknown | Self::Declaring | Self::Diverging)
    }
}

/// Whether a name is written as the name of a type or a variant is.
pub(super) fn is_capitalised(name: &Ident) -> bool {
    name.to_string().starts_with(char::is_uppercase)
}

/// `names` are separated by spaces.
pub(super) fn is_among(name: &str, names: &str) -> bool {
    names.split_ascii_whitespace().any(|it| it == name)
}
