//! Refuses input that is nested deeply enough to overflow the stack of a later pass.
//!
//! The parser and every visitor recurse, over brackets and also over chains of operators such as
//! `- - - x` or `a.b().c()`. This pass is a loop over tokens, and overestimates both. As it sees
//! every token, it also notes which later passes have nothing to do.

use super::crate_path::PROTECTED;
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

const MAX_BRACKETS: usize = 64;
const MAX_OPERATORS: usize = 400;
/// Parsing one level of a type takes the stack of this many operators.
const TYPE_WEIGHT: usize = 8;
/// So does splitting one branch of an `else if` ladder.
const BRANCH_WEIGHT: usize = 3;

/// What the tokens contain.
#[derive(Clone, Copy, Default)]
pub(crate) struct Contents {
    /// A fragment that a `macro_rules!` has substituted.
    pub invisible_groups: bool,
    /// The word `yield` or `coro`.
    pub other_spellings: bool,
    /// The word `cfg` or `cfg_attr`.
    pub configuration: bool,
    /// The word `await`.
    pub awaits: bool,
    /// A lifetime that may be the name of a yield.
    pub names: bool,
}

pub(crate) fn check(tokens: &TokenStream) -> syn::Result<Contents> {
    within(tokens, MAX_BRACKETS, MAX_OPERATORS).map_err(|span| {
        let message: String = format!(
            "this is nested too deeply for a coroutine (the limits are {MAX_BRACKETS} brackets \
             and {MAX_OPERATORS} chained operators): move part of it into a function or a `let`"
        );
        syn::Error::new(span, message)
    })
}

/// Fails at the first token that is past a limit.
pub(crate) fn within(
    tokens: &TokenStream,
    max_brackets: usize,
    max_operators: usize,
) -> Result<Contents, Span> {
    let mut contents: Contents = Contents::default();
    let mut pending: Vec<(TokenStream, usize, usize)> = vec![(tokens.clone(), 0, 0)];
    while let Some((tokens, brackets, outer_operators)) = pending.pop() {
        let mut chain: Chain = Chain::default();
        let mut previous: Class = Class::Punct(';');
        for token in tokens {
            let class: Class = Class::of(&token, &mut contents);
            contents.names |= class == Class::Punct('\'')
                && matches!(previous, Class::Punct(';') | Class::Keyword);
            chain.advance(previous, class);
            previous = class;
            let operators: usize = outer_operators + chain.depth();
            if brackets > max_brackets || operators > max_operators {
                return Err(token.span());
            }
            if let TokenTree::Group(group) = &token {
                pending.push((group.stream(), brackets + 1, operators));
            }
        }
    }
    Ok(contents)
}

/// What a token means for nesting.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Punct(char),
    Block,
    Brackets,
    Else,
    As,
    /// A keyword that takes an operand.
    Keyword,
    /// A keyword that only qualifies what follows.
    Modifier,
    Word,
    Literal,
}

impl Class {
    fn of(token: &TokenTree, contents: &mut Contents) -> Self {
        match token {
            TokenTree::Punct(punct) => Self::Punct(punct.as_char()),
            TokenTree::Literal(_) => Self::Literal,
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => Self::Block,
            TokenTree::Group(group) => {
                contents.invisible_groups |= group.delimiter() == Delimiter::None;
                Self::Brackets
            }
            TokenTree::Ident(word) => {
                let word: String = word.to_string();
                contents.other_spellings |= matches!(word.as_str(), "yield" | "coro" | PROTECTED);
                contents.awaits |= word == "await";
                contents.configuration |= matches!(word.as_str(), "cfg" | "cfg_attr");
                match word.as_str() {
                    "else" => Self::Else,
                    "as" => Self::As,
                    "become" | "box" | "break" | "for" | "if" | "let" | "match" | "return" => {
                        Self::Keyword
                    }
                    "while" | "yield" => Self::Keyword,
                    "async" | "const" | "move" | "mut" => Self::Modifier,
                    _ => Self::Word,
                }
            }
        }
    }
}

/// The operators that may enclose the current token, within one pair of brackets.
#[derive(Default)]
struct Chain {
    /// Since the last comma.
    operators: usize,
    /// Unclosed `<` and closure heads, whose commas do not end the chain.
    angles: usize,
    closures: usize,
    /// Earlier branches of an `else if` ladder, and the operators that came before it.
    branches: usize,
    before_ladder: Option<usize>,
}

impl Chain {
    fn depth(&self) -> usize {
        self.operators + TYPE_WEIGHT * self.angles + self.closures + self.branches
    }

    fn advance(&mut self, previous: Class, token: Class) {
        use Class::{As, Block, Brackets, Else, Keyword, Literal, Modifier, Punct, Word};
        let is_prefix: bool = matches!(previous, Punct(_) | Keyword | Modifier);
        match (previous, token) {
            // A statement or an arm ends.
            (_, Punct(';')) | (Punct('='), Punct('>')) => *self = Self::default(),
            (Block, Keyword | Modifier | Word | Punct('\'' | '#')) => *self = Self::default(),
            (_, Punct(',')) => (self.operators, self.branches, self.before_ladder) = (0, 0, None),
            (_, Else) => {
                // Each condition of a ladder ends with its branch.
                self.operators = *self.before_ladder.get_or_insert(self.operators);
                (self.angles, self.branches) = (0, self.branches + BRANCH_WEIGHT);
            }
            // Probably a shift, but it could start a qualified path.
            (Punct('<'), Punct('<')) => {
                (self.angles, self.operators) =
                    (self.angles.saturating_sub(1), self.operators + TYPE_WEIGHT)
            }
            (_, Punct('<')) => self.angles += 1,
            (Punct('-'), Punct('>')) => self.operators += TYPE_WEIGHT,
            (_, Punct('>')) if self.angles > 0 => self.angles -= 1,
            (_, Punct('&' | '*')) if is_prefix => self.operators += TYPE_WEIGHT / 2,
            (_, Punct('|')) if is_prefix && previous != Punct(',') => self.closures += 2,
            (_, Punct(':' | '#' | '\'')) => {}
            // `f()()()` nests with no operator.
            (_, Punct(_) | Keyword | As) | (Block | Brackets, Brackets) => self.operators += 1,
            (_, Block | Brackets | Literal | Modifier | Word) => {}
        }
    }
}
