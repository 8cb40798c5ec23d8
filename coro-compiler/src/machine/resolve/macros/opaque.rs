//! Scans the tokens of a macro that is not std's, for what it may do.
//!
//! ```text
//! unless!(ready, break)    =>    it mentions `ready`, and it leaves the loop around it
//! ```
//!
//! The rules of a `macro_rules!` in the body are scanned too, and count for each call of it.

use crate::machine::hir::{Expr, HiddenJump, Kind, MacroClass, Opaque, VariableId, is_among};
use crate::machine::refusal::Refusal;
use crate::machine::resolve::Resolver;
use crate::machine::resolve::format::captured_names;
use crate::machine::resolve::scope::SELF;
use crate::std_macros::StdMacro;
use crate::syntax::{
    Operator, ends_in_separator, is_nested_coroutine, is_punct, is_word, leading_macro_call,
    macro_name, refilled,
};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{ItemMacro, Lit, LitStr, Macro};

/// Words in the names of macros that leave a guard behind, as `defer!` does.
const GUARD_WORDS: &str =
    "defer guard scope scoped finally cleanup exit lock hold timer span enter";
/// Words in the names of macros that repeat their arguments.
const LOOP_WORDS: &str = "cfor each for foreach iter loop repeat times until while";
/// Words in the names of macros that go on to a loop's next round.
const CONTINUE_WORDS: &str = "continue cont skip next";

/// What some tokens hold.
#[derive(Clone, Default)]
struct Scan {
    mentions: Vec<VariableId>,
    suspension: Option<Span>,
    /// Each `break` or `continue`, with its label.
    jumps: Vec<(Ident, Option<Ident>)>,
    has_loop: bool,
    has_closure: bool,
    has_impl: bool,
}

/// A `macro_rules!` of the body.
#[derive(Clone, Default)]
pub(in crate::machine::resolve) struct LocalMacro {
    scan: Scan,
    has_one_rule: bool,
    /// A rule has a statement that may declare a variable.
    declares: bool,
    /// That variable's name begins with `_`, as a guard's does.
    declares_a_guard: bool,
}

pub(super) fn inert(call: Macro, span: Span) -> Expr {
    let opaque = Opaque {
        call,
        mentions: Vec::new(),
        class: MacroClass::Inert,
        jumps: Vec::new(),
    };
    Expr::new(Kind::Opaque(Box::new(opaque)), span)
}

fn has_word(name: &str, words: &str) -> bool {
    name.split('_').any(|word| is_among(word, words))
}

impl Resolver<'_> {
    pub(in crate::machine::resolve) fn define_macro(&mut self, definition: &mut ItemMacro) {
        let Some(name) = &definition.ident else {
            return;
        };
        let mut local = LocalMacro::default();
        let rules: Vec<TokenTree> = definition.mac.tokens.clone().into_iter().collect();
        // A rule is a matcher, `=`, `>`, a body and `;`.
        local.has_one_rule = rules.len() <= 5;
        for rule in rules.chunks(5) {
            if let [_, _, _, TokenTree::Group(body), ..] = rule {
                local.note_statements(body.stream());
            }
        }
        definition.mac.tokens = self.scan(definition.mac.tokens.clone(), &mut local.scan);
        self.refuse_hidden_yield(
            &local.scan,
            name,
            "have the macro give the value, and yield that",
        );
        self.scope.declare_macro(name, local);
    }

    fn refuse_hidden_yield(&mut self, scan: &Scan, name: &Ident, fix: &str) {
        if let Some(span) = scan.suspension {
            let problem = format!("a state machine cannot tell when `{name}!` runs this yield");
            self.refuse(Refusal::new(span, problem, fix));
        }
    }

    pub(super) fn opaque(&mut self, mut call: Macro, is_statement: bool, span: Span) -> Expr {
        let Some(name) = macro_name(&call).cloned() else {
            return inert(call, span);
        };
        let local = (call.path.get_ident()).and_then(|it| self.scope.local_macro(it).cloned());
        let mut scan = local.clone().unwrap_or_default().scan;
        // Of several rules, this call may not use the one that jumps.
        let uses_its_rule = local.as_ref().is_none_or(|it| it.has_one_rule);
        call.tokens = self.scan(call.tokens, &mut scan);
        let class = self.class(&call, &name, local.as_ref(), is_statement);
        let mut jumps = Vec::new();
        if class.is_unknown() {
            self.refuse_hidden_yield(&scan, &name, "put the yield in a `let` before the macro");
            if self.closures == 0 {
                self.features.unknown_macro.get_or_insert(span);
            }
            jumps = self.hidden_jumps(&scan, &name, uses_its_rule);
        }
        // A statement that is given nothing but names of types may implement a trait for them.
        let is_name = |it: TokenTree| matches!(it, TokenTree::Ident(_)) || is_punct(&it, ',');
        let has_only_types = scan.mentions.is_empty()
            && !call.tokens.is_empty()
            && call.tokens.clone().into_iter().all(is_name);
        if is_statement && (scan.has_impl || has_only_types) {
            self.features.unique_item.get_or_insert(span);
        }
        for &id in scan.mentions.iter().filter(|_| is_statement) {
            if let Some(outer) = self.scope.outer_mut(id) {
                outer.may_be_local |= !outer.is_value;
            }
        }
        let opaque = Opaque {
            call,
            mentions: scan.mentions,
            class,
            jumps,
        };
        Expr::new(Kind::Opaque(Box::new(opaque)), span)
    }

    fn class(
        &self,
        call: &Macro,
        name: &Ident,
        local: Option<&LocalMacro>,
        is_statement: bool,
    ) -> MacroClass {
        let text = name.to_string();
        if local.is_none() && is_nested_coroutine(name) {
            let is_move = call
                .tokens
                .clone()
                .into_iter()
                .any(|it| is_word(&it, "move"));
            return MacroClass::Coroutine { is_move };
        }
        // Only `machine` goes by a macro's name. With no option, meaning must not depend on it.
        let declares = match (self.definition.may_fall_back(), local) {
            (true, local) => local.is_none_or(|it| it.declares),
            (false, Some(local)) => local.declares_a_guard,
            (false, None) if text == "bail" => return MacroClass::Diverging,
            (false, None) => has_word(&text, GUARD_WORDS),
        };
        match is_statement && declares {
            true => MacroClass::Declaring,
            false => MacroClass::Unknown,
        }
    }

    fn hidden_jumps(&self, scan: &Scan, name: &Ident, uses_its_rule: bool) -> Vec<HiddenJump> {
        let text = name.to_string();
        let may_be_its_own = scan.has_closure || scan.has_loop || has_word(&text, LOOP_WORDS);
        let written = scan.jumps.iter().filter_map(|(word, label)| {
            Some(HiddenJump {
                target: self.target(label.as_ref())?,
                is_continue: word == "continue",
                is_certain: uses_its_rule && !may_be_its_own,
                span: word.span(),
            })
        });
        let suggested = self
            .target(None)
            .filter(|_| has_word(&text, CONTINUE_WORDS));
        let suggested = suggested.map(|target| HiddenJump {
            target,
            is_continue: true,
            is_certain: false,
            span: name.span(),
        });
        written.chain(suggested).collect()
    }

    /// Adds what `tokens` hold to `scan`, and returns them with `self` renamed.
    fn scan(&mut self, tokens: TokenStream, scan: &mut Scan) -> TokenStream {
        let mut tokens: Vec<TokenTree> = tokens.into_iter().collect();
        for index in 0..tokens.len() {
            let (before, rest) = tokens.split_at(index);
            let replacement = match &rest[0] {
                TokenTree::Group(group) => {
                    let call =
                        (index.checked_sub(2)).and_then(|it| leading_macro_call(&tokens[it..]));
                    let suspension = scan.suspension;
                    let contents = self.scan(group.stream(), scan);
                    // The yields of a nested coroutine are its own.
                    if call.is_some_and(|(name, _)| is_nested_coroutine(name)) {
                        scan.suspension = suspension;
                    }
                    scan.mentions_self(self).then(|| refilled(group, contents))
                }
                TokenTree::Ident(word) => self.scan_word(word, before, rest, scan),
                TokenTree::Literal(literal) => match Lit::new(literal.clone()) {
                    Lit::Str(text) => self.scan_string(&text, scan),
                    _ => None,
                },
                TokenTree::Punct(punct) => {
                    scan.has_closure |= punct.as_char() == '|';
                    None
                }
            };
            if let Some(replacement) = replacement {
                tokens[index] = replacement;
            }
        }
        tokens.into_iter().collect()
    }

    /// `rest` begins with `word`.
    fn scan_word(
        &mut self,
        word: &Ident,
        before: &[TokenTree],
        rest: &[TokenTree],
        scan: &mut Scan,
    ) -> Option<TokenTree> {
        if leading_macro_call(rest).is_some() {
            if Operator::named(word).is_some() {
                scan.suspension.get_or_insert(word.span());
            }
            if let Some(local) = self.scope.local_macro(word) {
                local.scan.mentions.iter().for_each(|it| scan.mention(*it));
                scan.jumps.extend(local.scan.jumps.iter().cloned());
            }
            return None;
        }
        let text = word.to_string();
        scan.has_loop |= is_among(&text, "for loop while");
        scan.has_closure |= is_among(&text, "fn async");
        scan.has_impl |= text == "impl";
        if is_among(&text, "break continue") {
            let label = match rest {
                [_, quote, TokenTree::Ident(label), ..] if is_punct(quote, '\'') => Some(label),
                _ => None,
            };
            scan.jumps.push((word.clone(), label.cloned()));
        }
        // The macro can only be given a label in order to jump to it.
        if before.last().is_some_and(|it| is_punct(it, '\'')) && self.target(Some(word)).is_some() {
            scan.jumps
                .push((Ident::new("break", word.span()), Some(word.clone())));
        }
        let is_range = matches!(before, [.., a, b] if is_punct(a, '.') && is_punct(b, '.'));
        let is_member = before
            .last()
            .is_some_and(|last| !is_range && ['.', '$', '\''].iter().any(|it| is_punct(last, *it)));
        if is_member || ends_in_separator(before) || rest.get(1..3).is_some_and(ends_in_separator) {
            return None;
        }
        let id = self.scope.lookup(&word.unraw().to_string(), word.span())?;
        if let Some(outer) = self.scope.outer_mut(id) {
            outer.is_among_tokens |= syn::parse2::<Ident>(word.to_token_stream()).is_ok();
        }
        self.mention(id, word.span(), scan)
            .then(|| Ident::new(SELF, word.span()).into())
    }

    fn scan_string(&mut self, text: &LitStr, scan: &mut Scan) -> Option<TokenTree> {
        let mut renamed = None;
        for name in captured_names(&text.value()) {
            if let Some(id) = self.scope.lookup(&name, text.span())
                && self.mention(id, text.span(), scan)
            {
                let value = ["}", ":"].iter().fold(text.value(), |value, end| {
                    value.replace(&format!("{{self{end}"), &format!("{{{SELF}{end}"))
                });
                renamed = Some(LitStr::new(&value, text.span()).token().into());
            }
        }
        renamed
    }

    /// Notes that the tokens name `id`, and tells whether that name must be changed.
    ///
    /// A macro can print its tokens, so only `machine` changes them.
    fn mention(&mut self, id: VariableId, span: Span, scan: &mut Scan) -> bool {
        scan.mention(id);
        if self.is_renamed(id) && self.definition.may_fall_back() {
            self.self_in_a_macro.get_or_insert((id, span));
            return false;
        }
        self.is_renamed(id)
    }

    fn is_renamed(&self, id: VariableId) -> bool {
        let variable = &self.scope.variables[id];
        variable.name == "self" && variable.ident == SELF
    }
}

impl Scan {
    fn mention(&mut self, id: VariableId) {
        if !self.mentions.contains(&id) {
            self.mentions.push(id);
        }
    }

    /// A group that is rebuilt loses the positions of its brackets, so only these are.
    fn mentions_self(&self, resolver: &Resolver<'_>) -> bool {
        self.mentions.iter().any(|it| resolver.is_renamed(*it))
    }
}

impl LocalMacro {
    /// `body` is that of a rule. What is inside braces of its own ends there.
    fn note_statements(&mut self, body: TokenStream) {
        let tokens: Vec<TokenTree> = body.into_iter().filter(|it| !is_word(it, "mut")).collect();
        for (index, token) in tokens.iter().enumerate() {
            let begins_statement = index == 0 || is_punct(&tokens[index - 1], ';');
            let callee = leading_macro_call(&tokens[index..]).map(|(name, _)| name.to_string());
            // A fragment or another macro may be a `let` as well.
            let may_be_let = is_punct(token, '$')
                && !tokens.get(index + 2).is_some_and(is_operator)
                || callee.is_some_and(|it| StdMacro::named(&it).is_none());
            self.declares |= is_word(token, "let") || (begins_statement && may_be_let);
            let name = tokens.get(index + 1).map(ToString::to_string);
            self.declares_a_guard |=
                is_word(token, "let") && name.is_some_and(|it| it.starts_with('_') && it != "_");
        }
    }
}

/// Whether `token` carries an expression on, so that what precedes it is no whole statement.
fn is_operator(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Punct(it) if matches!(it.as_char(), '.' | '=' | '-' | '/'))
}
