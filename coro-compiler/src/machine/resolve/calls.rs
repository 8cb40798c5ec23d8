//! Resolves the names in macro calls.

use super::{Meaning, Resolver};
use crate::machine::macros::{self, MacroKind};
use crate::machine::marks::Mark;
use crate::machine::syntax;
use crate::machine::variables::VariableId;
use crate::syntax::{
    Operator, ends_in_separator, is_nested_coroutine, is_punct, is_word, leading_macro_call,
    macro_name, refilled,
};
use crate::walk::visit_mut::{self, VisitMut};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{Attribute, Error, Expr, ExprCall, ExprLit, ItemMacro, Lit, LitStr, Macro, Stmt};

/// What `self` is called inside the closure, which cannot bind that name.
pub(super) const SELF: &str = "self_";

/// Words in the names of macros that leave a guard behind, as `defer!` does.
const GUARD_WORDS: [&str; 12] = [
    "defer", "guard", "scope", "scoped", "finally", "cleanup", "exit", "lock", "hold", "timer",
    "span", "enter",
];

/// A `macro_rules!` of the body.
#[derive(Clone, Default)]
pub(super) struct LocalMacro {
    /// The variables that its rules name, which it uses wherever it is called.
    mentions: Vec<VariableId>,
    declares_a_guard: bool,
}

/// What the tokens of an unknown macro hold.
#[derive(Default)]
struct Scan {
    mentions: Vec<VariableId>,
    suspends: Option<Span>,
    fails: bool,
}

impl Resolver {
    pub(super) fn statement(&mut self, statement: &mut Stmt, is_last: bool) {
        let Stmt::Macro(call) = statement else {
            return visit_mut::visit_stmt_mut(self, statement);
        };
        let mut opened: Expr = self.open(std::mem::take(&mut call.attrs), call.mac.clone());
        if let Expr::Call(opened) = &mut opened
            && macros::call_kind(opened) == Some(MacroKind::Unknown)
            && self.may_declare_a_guard(&call.mac)
        {
            opened.attrs.push(Mark::Guard.attribute());
        }
        let semicolon = call.semi_token.or((!is_last).then(Default::default));
        *statement = Stmt::Expr(opened, semicolon);
    }

    fn may_declare_a_guard(&self, call: &Macro) -> bool {
        match self.local_macro(call) {
            Some(definition) => definition.declares_a_guard,
            None => macro_name(call).is_some_and(|name| {
                name.to_string()
                    .split('_')
                    .any(|word| GUARD_WORDS.contains(&word))
            }),
        }
    }

    fn local_macro(&self, call: &Macro) -> Option<&LocalMacro> {
        self.local_macro_named(call.path.get_ident()?)
    }

    fn local_macro_named(&self, name: &Ident) -> Option<&LocalMacro> {
        match self.visible.get(&format!("{name}!"))?.last()? {
            Meaning::Macro(definition) => Some(definition),
            _ => None,
        }
    }

    pub(super) fn define_macro(&mut self, definition: &mut ItemMacro) {
        let Some(name) = &definition.ident else {
            return;
        };
        let mut scan: Scan = Scan::default();
        definition.mac.tokens = self.scan(definition.mac.tokens.clone(), &mut scan);
        self.refuse_hidden_yield(&scan, name, "have the macro give the value, and yield that");
        let local: LocalMacro = LocalMacro {
            mentions: scan.mentions,
            declares_a_guard: definition.mac.tokens.clone().into_iter().any(binds_a_guard),
        };
        self.exits.fails |= scan.fails;
        self.introduce(format!("{name}!"), Meaning::Macro(local));
    }

    fn refuse_hidden_yield(&mut self, scan: &Scan, name: &Ident, fix: &str) {
        if let Some(span) = scan.suspends {
            let message: String = format!(
                "a state machine cannot tell when `{name}!` runs this yield: {fix}, or add the `pinned` option"
            );
            self.fail(Error::new(span, message));
        }
    }

    pub(super) fn open(&mut self, attributes: Vec<Attribute>, mut call: Macro) -> Expr {
        let local: Option<LocalMacro> = self.local_macro(&call).cloned();
        let mut kind: MacroKind = match local {
            Some(_) => MacroKind::Unknown,
            None => MacroKind::of(&call),
        };
        if !kind.is_opaque() {
            match macros::arguments(call.tokens.clone(), &mut kind) {
                Ok(arguments) => {
                    let mut opened: ExprCall = macros::opened(attributes, call, kind, arguments);
                    if matches!(kind, MacroKind::Yield | MacroKind::YieldFrom) {
                        self.yields += 1;
                        macros::set_yield_number(&mut opened, self.yields);
                    }
                    self.arguments(&mut opened, kind);
                    return Expr::Call(opened);
                }
                Err(error) if matches!(kind, MacroKind::Yield | MacroKind::YieldFrom) => {
                    self.fail(error)
                }
                Err(_) => {}
            }
            kind = MacroKind::Unknown;
        }
        let mut scan: Scan = Scan {
            mentions: local.unwrap_or_default().mentions,
            ..Scan::default()
        };
        if kind != MacroKind::Inert
            && let Some(name) = macro_name(&call).cloned()
        {
            call.tokens = self.scan(call.tokens, &mut scan);
            if !is_nested_coroutine(&name) {
                self.refuse_hidden_yield(&scan, &name, "put the yield in a `let` before the macro");
                let fails: bool = scan.fails || name == "bail" || name == "ensure";
                self.exits.fails |= fails && self.closures == 0;
                self.exits.hidden |= self.closures == 0;
            }
        }
        let mentions: Vec<Expr> = scan
            .mentions
            .iter()
            .map(|id| self.variables.expr(*id))
            .collect();
        Expr::Call(macros::opened(attributes, call, kind, mentions))
    }

    fn arguments(&mut self, call: &mut ExprCall, kind: MacroKind) {
        let allowed: Option<(std::ops::RangeInclusive<usize>, &str)> = match kind {
            MacroKind::Yield => Some((
                0..=1,
                "`yield_!` takes one value: to yield several, make a tuple",
            )),
            MacroKind::YieldFrom => Some((
                1..=2,
                "write `yield_from!(coroutine)` or `yield_from!(coroutine, first_input)`",
            )),
            _ => None,
        };
        if let Some((counts, message)) = allowed
            && !counts.contains(&call.args.len())
        {
            self.fail(syntax::error(&call.func, message));
        }
        call.args
            .iter_mut()
            .for_each(|argument| self.visit_expr_mut(argument));
        let format: Option<&Expr> = kind.format_position().and_then(|at| call.args.get(at));
        let Some(Expr::Lit(ExprLit {
            lit: Lit::Str(format),
            ..
        })) = format.map(syntax::unwrapped)
        else {
            return;
        };
        let (text, span): (String, Span) = (format.value(), format.span());
        let named: Vec<String> = call.args.iter().filter_map(macros::argument_name).collect();
        for name in macros::captured_names(&text) {
            if let Some(ident) = identifier(&name, span).filter(|_| !named.contains(&name))
                && let Some(id) = self.lookup_or_capture(&ident, true)
            {
                let mut value: Ident = self.variables[id].ident.clone();
                value.set_span(span);
                let value: Expr = syntax::path(value, vec![Mark::Variable(id).attribute()]);
                let mut capture: Expr =
                    syntax::assign(Expr::Verbatim(ident.into_token_stream()), value);
                if let Expr::Assign(capture) = &mut capture {
                    capture.attrs.push(Mark::Implicit.attribute());
                }
                call.args.push(capture);
            }
        }
    }

    /// Notes what `tokens` may mention, and returns them with `self` renamed.
    fn scan(&self, tokens: TokenStream, scan: &mut Scan) -> TokenStream {
        let mut tokens: Vec<TokenTree> = tokens.into_iter().collect();
        for index in 0..tokens.len() {
            let replacement: Option<TokenTree> = match &tokens[index] {
                TokenTree::Group(group) => {
                    let call = index
                        .checked_sub(2)
                        .and_then(|at| leading_macro_call(&tokens[at..]));
                    let suspends: Option<Span> = scan.suspends;
                    let contents: TokenStream = self.scan(group.stream(), scan);
                    if call.is_some_and(|(name, _)| is_nested_coroutine(name)) {
                        scan.suspends = suspends;
                    }
                    self.visible
                        .get("self")
                        .is_some()
                        .then(|| refilled(group, contents))
                }
                TokenTree::Ident(ident) => {
                    self.scan_word(ident, &tokens[..index], &tokens[index..], scan)
                }
                TokenTree::Literal(literal) => match Lit::new(literal.clone()) {
                    Lit::Str(text) => self.scan_string(&text, scan),
                    _ => None,
                },
                TokenTree::Punct(punct) => {
                    let repeats: bool = index >= 2 && is_punct(&tokens[index - 2], '$');
                    let follows_a_value: bool =
                        index > 0 && !matches!(tokens[index - 1], TokenTree::Punct(_));
                    scan.fails |= punct.as_char() == '?' && follows_a_value && !repeats;
                    None
                }
            };
            if let Some(replacement) = replacement {
                tokens[index] = replacement;
            }
        }
        tokens.into_iter().collect()
    }

    fn scan_word(
        &self,
        word: &Ident,
        before: &[TokenTree],
        rest: &[TokenTree],
        scan: &mut Scan,
    ) -> Option<TokenTree> {
        if leading_macro_call(rest).is_some() {
            if Operator::named(word).is_some() {
                scan.suspends.get_or_insert(word.span());
            }
            scan.fails |= word == "bail" || word == "ensure";
            for id in self
                .local_macro_named(word)
                .into_iter()
                .flat_map(|it| &it.mentions)
            {
                scan.mention(*id);
            }
            return None;
        }
        let last_two: &[TokenTree] = &before[before.len().saturating_sub(2)..];
        let is_range: bool = last_two.len() == 2 && last_two.iter().all(|it| is_punct(it, '.'));
        let is_member: bool = !is_range
            && before
                .last()
                .is_some_and(|it| ['.', '$', '\''].iter().any(|c| is_punct(it, *c)));
        if is_member || ends_in_separator(before) || rest.get(1..3).is_some_and(ends_in_separator) {
            return None;
        }
        let id: VariableId = self.lookup(&word.unraw().to_string(), word.span())?;
        scan.mention(id);
        (word == "self").then(|| Ident::new(SELF, word.span()).into())
    }

    fn scan_string(&self, text: &LitStr, scan: &mut Scan) -> Option<TokenTree> {
        let mut renamed: Option<TokenTree> = None;
        for name in macros::captured_names(&text.value()) {
            let Some(id) = self.lookup(&name, text.span()) else {
                continue;
            };
            scan.mention(id);
            if name == "self" {
                let value: String = text.value().replace("{self", &format!("{{{SELF}"));
                renamed = Some(LitStr::new(&value, text.span()).token().into());
            }
        }
        renamed
    }
}

impl Scan {
    fn mention(&mut self, id: VariableId) {
        if !self.mentions.contains(&id) {
            self.mentions.push(id);
        }
    }
}

/// Whether a rule of a macro has `let _name` among its own statements.
fn binds_a_guard(rule: TokenTree) -> bool {
    let TokenTree::Group(rule) = rule else {
        return false;
    };
    let tokens: Vec<TokenTree> = rule
        .stream()
        .into_iter()
        .filter(|it| !is_word(it, "mut"))
        .collect();
    rule.delimiter() != Delimiter::None
        && tokens.windows(2).any(|pair| {
            let name: String = pair[1].to_string();
            is_word(&pair[0], "let") && name.starts_with('_') && name != "_"
        })
}

/// `name` as an identifier, if it can be one.
fn identifier(name: &str, span: Span) -> Option<Ident> {
    use syn::parse::Parser;
    let mut ident: Ident = Ident::parse_any.parse_str(name).ok()?;
    ident.set_span(span);
    let is_keyword: bool = syn::parse2::<Ident>(quote!(#ident)).is_err();
    match name {
        "_" | "crate" | "super" | "Self" => None,
        _ if is_keyword && name != "self" => Some(Ident::new_raw(name, span)),
        _ => Some(ident),
    }
}
