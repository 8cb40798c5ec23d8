//! Changes a coroutine's tokens. Most changes keep it parsing, so that it gets past the front end.

use crate::corpus::{is_braced, is_punct};
use coro_compiler::Input;
use fastrand::Rng;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use std::ops::Range;

/// What may take the place of a name or a literal. `$` is that token.
#[rustfmt::skip]
const OPERANDS: &[&str] = &[
    "yield_!($)", "yield_!()", "(yield $)", "yield_from!($)", "yielder!()", "$?", "$.await", "&mut $",
    "(return $)", "(break)", "(break 'a $)", "(continue)", "(continue 'a)", "(|| $)", "(move || $)",
    "async { $ }", "const { $ }", "unsafe { $ }", "{ $ }", "(let x = $)", "$[yield_!()]", "$.0", "self",
    "_", "r#fn", "é", "..", "[$; yield_!()]", "(#[cfg(a)] $)", "(#[allow(a)] yield_!($))", "other!($)",
    "format!(\"{x:y$} {0} {{\", $)", "matches!($, x if yield_!(x))", "coro::generator!(|| yield $)",
    "($ && yield_!())", "($ = yield_!())", "($ += yield_!())", "S { $, ..yield_!() }", "&'a $",
];

/// What may go around statements. `$` is those.
#[rustfmt::skip]
const STATEMENTS: &[&str] = &[
    "loop { $ }", "'a: loop { $ }", "'a: { $ }", "while yield_!() { $ }", "for x in yield_!() { $ }",
    "if let x = y && yield_!() { $ } else { $ }", "let Some(x) = y else { $ };", "let x = { $ };",
    "match x { x if { $ } => {} _ => { yield_!() } }", "let x = || { $ };", "fn inner() { $ }",
    "macro_rules! local { () => { $ } } local!();", "#[cfg(a)] { $ }", "yield_!({ $ });", "return; $",
    "break; $", "continue; $", "loop {} $", "let x; $", "$ drop(x); yield_!();", "assert!({ $ });",
    "struct S; $", "use a::*; $", "while { $ } {}", "match { $ } {}",
];

#[rustfmt::skip]
const OPTIONS: &[&str] = &[
    "pinned,", "stackful,", "boxed,", "boxed(Send),", "clone,", "serde,", "stack_size = 1,", "yield = &u8,",
];

pub fn mutant(corpus: &[Input], seed: u64) -> Input {
    let mut mutator: Mutator<'_> = Mutator {
        rng: Rng::with_seed(seed),
        corpus,
    };
    let mut input: Input = mutator.rng.choice(corpus).unwrap().clone();
    for _ in 0..mutator.rng.usize(1..=3) {
        let (part, is_code): (&mut TokenStream, bool) = match &mut input {
            Input::Function { options, .. } if mutator.rng.u32(0..8) == 0 => (options, false),
            Input::Function { item, .. } => (item, true),
            Input::Generator(arguments) => (arguments, mutator.rng.u32(0..8) != 0),
        };
        let tokens: TokenStream = std::mem::take(part);
        *part = match is_code || mutator.rng.u32(0..4) == 0 {
            true => mutator.somewhere(tokens, Delimiter::None),
            false => filled(mutator.rng.choice(OPTIONS).unwrap(), &[])
                .into_iter()
                .chain(tokens)
                .collect(),
        };
    }
    input
}

/// The tokens of `template`, with `inner` for each `$`.
fn filled(template: &str, inner: &[TokenTree]) -> Vec<TokenTree> {
    fn fill(tokens: TokenStream, inner: &[TokenTree]) -> Vec<TokenTree> {
        let replace = |token: TokenTree| match token {
            TokenTree::Group(it) => vec![grouped(it.delimiter(), fill(it.stream(), inner))],
            _ if is_punct(&token, '$') => inner.to_vec(),
            _ => vec![token],
        };
        tokens.into_iter().flat_map(replace).collect()
    }
    fill(template.parse().unwrap(), inner)
}

fn grouped(delimiter: Delimiter, tokens: impl IntoIterator<Item = TokenTree>) -> TokenTree {
    Group::new(delimiter, tokens.into_iter().collect()).into()
}

struct Mutator<'a> {
    rng: Rng,
    corpus: &'a [Input],
}

impl Mutator<'_> {
    /// Changes `tokens`, or a group inside them.
    fn somewhere(&mut self, tokens: TokenStream, delimiter: Delimiter) -> TokenStream {
        let mut tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let groups: Vec<usize> = (0..tokens.len())
            .filter(|it| matches!(tokens[*it], TokenTree::Group(_)))
            .flat_map(|it| vec![it; if is_braced(&tokens[it]) { 4 } else { 1 }])
            .collect();
        let stays: bool = self
            .rng
            .u32(0..if delimiter == Delimiter::None { 12 } else { 3 })
            == 0;
        match self.rng.choice(groups).map(|it| (it, &tokens[it])) {
            Some((index, TokenTree::Group(inner))) if !stays => {
                let changed: TokenStream = self.somewhere(inner.stream(), inner.delimiter());
                tokens[index] = grouped(inner.delimiter(), changed);
            }
            _ if delimiter == Delimiter::Brace && self.rng.bool() => {
                self.change_statements(&mut tokens)
            }
            _ => self.change_tokens(&mut tokens),
        }
        tokens.into_iter().collect()
    }

    /// The body of some other coroutine.
    fn donor(&mut self) -> Vec<TokenTree> {
        let (Input::Function { item: tokens, .. } | Input::Generator(tokens)) =
            self.rng.choice(self.corpus).unwrap();
        match tokens.clone().into_iter().last() {
            Some(TokenTree::Group(body)) => body.stream().into_iter().collect(),
            _ => Vec::new(),
        }
    }

    /// A run of whole statements.
    fn statements(&mut self, tokens: &[TokenTree]) -> Range<usize> {
        let is_boundary =
            |at: &usize| *at == 0 || *at == tokens.len() || is_punct(&tokens[at - 1], ';');
        let boundaries: Vec<usize> = (0..=tokens.len()).filter(is_boundary).collect();
        let [one, other]: [usize; 2] =
            [(); 2].map(|()| boundaries[self.rng.usize(..boundaries.len())]);
        one.min(other)..one.max(other)
    }

    fn change_statements(&mut self, tokens: &mut Vec<TokenTree>) {
        let range: Range<usize> = self.statements(tokens);
        let old: &[TokenTree] = &tokens[range.clone()];
        let new: Vec<TokenTree> = match self.rng.u32(0..8) {
            0 => Vec::new(),
            1 => [old, old].concat(),
            2 | 3 => {
                let donor: Vec<TokenTree> = self.donor();
                [&donor[self.statements(&donor)], old].concat()
            }
            _ => filled(self.rng.choice(STATEMENTS).unwrap(), old),
        };
        tokens.splice(range, new);
    }

    fn change_tokens(&mut self, tokens: &mut Vec<TokenTree>) {
        let start: usize = self.rng.usize(..tokens.len().max(1));
        let end: usize = tokens.len().min(start + 1);
        let longer: usize = self.rng.usize(end..=tokens.len());
        let (end, new): (usize, Vec<TokenTree>) = match self.rng.u32(0..10) {
            0 => (end, Vec::new()),
            1 => (longer, Vec::new()),
            2 => {
                let donor: Vec<TokenTree> = self.donor();
                (end, self.rng.choice(donor).into_iter().collect())
            }
            3 => (end, self.rng.choice(tokens.clone()).into_iter().collect()),
            // As a `macro_rules!` would hand them over.
            4 => (
                longer,
                vec![grouped(Delimiter::None, tokens[start..longer].to_vec())],
            ),
            _ => (
                end,
                filled(self.rng.choice(OPERANDS).unwrap(), &tokens[start..end]),
            ),
        };
        tokens.splice(start..end, new);
    }
}
