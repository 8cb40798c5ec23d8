//! Refuses input that is nested deeply enough to overflow the stack of a later pass.
//!
//! The parser and every visitor recurse, over brackets and also over chains of operators such as
//! `- - - x` or `a.b().c()`. This pass is a loop over tokens, and overestimates both.

use crate::syntax::{is_group, is_punct, is_word};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

const MAX_BRACKETS: usize = 96;
const MAX_OPERATORS: usize = 400;
/// Parsing one level of a type takes the stack of this many operators.
const TYPE_WEIGHT: usize = 8;

/// The operators that may enclose the current token, within one pair of brackets.
#[derive(Default)]
struct Chain {
    /// Since the last comma.
    operators: usize,
    /// Unclosed `<` and closure heads, whose commas do not end the chain.
    angles: usize,
    closures: usize,
    /// Earlier branches of an `else if` ladder.
    branches: usize,
    before_ladder: Option<usize>,
}

impl Chain {
    fn depth(&self) -> usize {
        self.operators + TYPE_WEIGHT * self.angles + self.closures + self.branches
    }

    fn advance(&mut self, previous: Option<&TokenTree>, token: &TokenTree) {
        let after_block: bool = previous.is_some_and(|it| is_group(it, Delimiter::Brace));
        let after = |wanted: char| previous.is_some_and(|it| is_punct(it, wanted));
        const BEFORE_OPERAND: [&str; 7] =
            ["async", "break", "const", "move", "mut", "return", "yield"];
        let is_prefix: bool = previous.is_none_or(|it| {
            matches!(it, TokenTree::Punct(_)) || BEFORE_OPERAND.iter().any(|word| is_word(it, word))
        });
        match token {
            TokenTree::Ident(word) if word == "else" => {
                // Each condition of a ladder ends with its branch.
                self.operators = *self.before_ladder.get_or_insert(self.operators);
                self.angles = 0;
                self.branches += 1;
            }
            TokenTree::Ident(word) if after_block && word != "as" => *self = Self::default(),
            TokenTree::Ident(word) => {
                const RECURSIVE: [&str; 10] = [
                    "as", "become", "box", "break", "for", "if", "match", "return", "while",
                    "yield",
                ];
                self.operators += usize::from(RECURSIVE.iter().any(|keyword| word == keyword));
            }
            TokenTree::Punct(punct) => match punct.as_char() {
                ';' => *self = Self::default(),
                '\'' | '#' if after_block => *self = Self::default(),
                '>' if after('=') => *self = Self::default(),
                ',' => (self.operators, self.branches, self.before_ladder) = (0, 0, None),
                '>' if after('-') => self.operators += TYPE_WEIGHT,
                '&' | '*' if is_prefix => self.operators += TYPE_WEIGHT / 2,
                '<' if after('<') => self.angles = self.angles.saturating_sub(1),
                '<' => self.angles += 1,
                '>' if self.angles > 0 => self.angles -= 1,
                '|' if is_prefix && !after(',') => self.closures += 2,
                ':' | '#' | '\'' => {}
                _ => self.operators += 1,
            },
            // `f()()()` nests with no operator.
            TokenTree::Group(_) => {
                self.operators += usize::from(matches!(previous, Some(TokenTree::Group(_))));
            }
            TokenTree::Literal(_) => {}
        }
    }
}

pub(crate) fn check(tokens: &TokenStream) -> syn::Result<()> {
    let mut pending: Vec<(TokenStream, usize, usize)> = vec![(tokens.clone(), 0, 0)];
    while let Some((tokens, brackets, outer_operators)) = pending.pop() {
        let mut chain: Chain = Chain::default();
        let mut previous: Option<TokenTree> = None;
        for token in tokens {
            chain.advance(previous.as_ref(), &token);
            let operators: usize = outer_operators + chain.depth();
            if brackets > MAX_BRACKETS || operators > MAX_OPERATORS {
                let message: String = format!(
                    "this is nested too deeply for a coroutine (the limits are {MAX_BRACKETS} \
                     brackets and {MAX_OPERATORS} chained operators): move part of it into a \
                     function or a `let`"
                );
                return Err(syn::Error::new(token.span(), message));
            }
            if let TokenTree::Group(group) = &token {
                pending.push((group.stream(), brackets + 1, operators));
            }
            previous = Some(token);
        }
    }
    Ok(())
}
