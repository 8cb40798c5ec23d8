//! Finds the coroutines of a file, in modules, impls, traits, bodies and the arguments of macros.

use super::check::Verdict;
use super::for_await;
use super::imports::{Exports, Meaning, Scopes};
use super::modules::{Module, attributes_in};
use coro_compiler::Input;
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Attribute, Block, Expr, Ident, Item, Macro, Meta, Pat, Stmt, Token, Type};

pub struct Coroutine {
    /// Its path. A generator is named after the variable that it is bound to.
    pub name: String,
    /// Where messages say that it is.
    pub span: Span,
    /// Its first and last tokens.
    pub extent: (Span, Span),
    /// All of it, as written.
    pub tokens: TokenStream,
    pub input: Input,
    /// The same, with each `for await` disguised.
    pub outline: Input,
    pub verdict: Verdict,
}

#[derive(Default)]
pub struct Found {
    /// In the order of the text, so an outer one comes before those inside it.
    pub coroutines: Vec<Coroutine>,
    /// The first token of each item that may import coro's macros.
    pub imports: Vec<Span>,
    /// The `macro_rules!` that write coroutines.
    pub templates: Vec<Span>,
    /// The functions whose attribute is inside a `cfg_attr`.
    pub conditional: Vec<Span>,
}

/// What the file imports is added to `exports`.
pub fn find(module: &Module, exports: &mut Exports) -> Found {
    let source = &module.source;
    let mut finder: Finder<'_> = Finder {
        scopes: Scopes::new(exports),
        path: module.path.clone(),
        binding: None,
        found: Found::default(),
    };
    let items = source.syntax.items.iter();
    finder
        .scopes
        .enter(items.chain(module.imports.iter().rev()), true);
    finder.visit_file(&source.syntax);
    finder.found
}

struct Finder<'a> {
    scopes: Scopes<'a>,
    path: Vec<String>,
    /// The variable whose `let` is being visited.
    binding: Option<String>,
    found: Found,
}

fn extent(tokens: &TokenStream) -> (Span, Span) {
    let mut spans = tokens.clone().into_iter().map(|it| it.span());
    let first: Span = spans.next().unwrap_or_else(Span::call_site);
    (first, spans.last().unwrap_or(first))
}

/// Whether a macro is called `name` and has the option `crate`, as one of coro's that another crate
/// re-exports must.
fn names_its_crate(path: &syn::Path, name: &str, options: &TokenStream) -> bool {
    let options: Vec<TokenTree> = options.clone().into_iter().collect();
    let is_option = |pair: &[TokenTree]| matches!(pair, [TokenTree::Ident(word), TokenTree::Punct(sign)] if word == "crate" && sign.as_char() == '=');
    path.segments.last().is_some_and(|it| it.ident == name) && options.windows(2).any(is_option)
}

impl Finder<'_> {
    fn inside(&mut self, name: String, visit: impl FnOnce(&mut Self)) {
        let outer: Option<String> = self.binding.take();
        self.path.push(name);
        visit(self);
        self.path.pop();
        self.binding = outer;
    }

    fn add(&mut self, span: Span, tokens: TokenStream, outline: Input) {
        let mut input = outline.clone();
        let (Input::Function { item: code, .. } | Input::Generator(code)) = &mut input;
        *code = for_await::restore(code.clone());
        self.found.coroutines.push(Coroutine {
            name: self.path.join("::"),
            span,
            extent: extent(&tokens),
            tokens: for_await::restore(tokens),
            input,
            outline,
            verdict: Verdict::default(),
        });
    }

    fn function(
        &mut self,
        name: &Ident,
        attributes: &[Attribute],
        item: &dyn ToTokens,
        visit: impl FnOnce(&mut Self),
    ) {
        let is_ours = |it: &Meta| match it {
            Meta::List(list) if names_its_crate(&list.path, "coroutine", &list.tokens) => true,
            _ => self.scopes.meaning(it.path()) == Some(Meaning::Attribute),
        };
        let ours: Option<usize> = attributes.iter().position(|it| is_ours(&it.meta));
        let mut possible = attributes.iter().flat_map(|it| attributes_in(&it.meta));
        if ours.is_none() && possible.any(|it| is_ours(&it)) {
            self.found.conditional.push(name.span());
        }
        self.inside(name.unraw().to_string(), |this| {
            if let Some(index) = ours {
                let options: TokenStream = match &attributes[index].meta {
                    Meta::List(list) => list.tokens.clone(),
                    _ => TokenStream::new(),
                };
                // The item begins with its attributes, each of two tokens.
                let tokens: TokenStream = item.to_token_stream();
                let others = tokens
                    .clone()
                    .into_iter()
                    .enumerate()
                    .filter(|(at, _)| at / 2 != index);
                let item: TokenStream = others.map(|(_, token)| token).collect();
                this.add(name.span(), tokens, Input::Function { options, item });
            }
            visit(this);
        });
    }

    /// Reads a macro's arguments as code, or else whatever brackets in them hold code.
    fn arguments(&mut self, tokens: TokenStream) {
        if let Ok(list) = Punctuated::<Expr, Token![,]>::parse_terminated.parse2(tokens.clone()) {
            list.iter().for_each(|it| self.visit_expr(it));
        } else if let Ok(stmts) = Block::parse_within.parse2(tokens.clone()) {
            let brace_token = Default::default();
            self.visit_block(&Block { brace_token, stmts });
        } else {
            for token in tokens {
                if let TokenTree::Group(group) = token {
                    self.arguments(group.stream());
                }
            }
        }
    }
}

fn type_name(ty: &Type) -> String {
    match ty {
        Type::Reference(it) => type_name(&it.elem),
        Type::Path(it) => it
            .path
            .segments
            .last()
            .map(|it| it.ident.unraw().to_string())
            .unwrap_or_default(),
        other => other.to_token_stream().to_string(),
    }
}

impl Visit<'_> for Finder<'_> {
    fn visit_item(&mut self, item: &Item) {
        if self.scopes.export(item) {
            self.found.imports.push(extent(&item.to_token_stream()).0);
        }
        let name: String = match item {
            Item::Const(it) => it.ident.unraw().to_string(),
            Item::Impl(it) => type_name(&it.self_ty),
            Item::Mod(it) => it.ident.unraw().to_string(),
            Item::Static(it) => it.ident.unraw().to_string(),
            Item::Trait(it) => it.ident.unraw().to_string(),
            Item::Macro(syn::ItemMacro {
                ident: Some(name),
                mac,
                ..
            }) => {
                let rules: String = mac.tokens.to_string().replace(' ', "");
                let has_a_path = rules.contains("crate=")
                    && (rules.contains("coroutine(") || rules.contains("generator!"));
                if has_a_path
                    || rules.contains("coro::coroutine")
                    || rules.contains("coro::generator!")
                {
                    self.found.templates.push(name.span());
                }
                return;
            }
            _ => return visit::visit_item(self, item),
        };
        self.inside(name, |this| visit::visit_item(this, item));
    }

    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        self.scopes
            .enter(module.content.iter().flat_map(|(_, items)| items), true);
        visit::visit_item_mod(self, module);
        self.scopes.leave();
    }

    fn visit_block(&mut self, block: &Block) {
        let items = block.stmts.iter().filter_map(|it| match it {
            Stmt::Item(item) => Some(item),
            _ => None,
        });
        self.scopes.enter(items, false);
        visit::visit_block(self, block);
        self.scopes.leave();
    }

    fn visit_item_fn(&mut self, it: &syn::ItemFn) {
        self.function(&it.sig.ident, &it.attrs, it, |this| {
            visit::visit_item_fn(this, it)
        });
    }

    fn visit_impl_item_fn(&mut self, it: &syn::ImplItemFn) {
        self.function(&it.sig.ident, &it.attrs, it, |this| {
            visit::visit_impl_item_fn(this, it)
        });
    }

    fn visit_trait_item_fn(&mut self, it: &syn::TraitItemFn) {
        self.function(&it.sig.ident, &it.attrs, it, |this| {
            visit::visit_trait_item_fn(this, it)
        });
    }

    fn visit_local(&mut self, local: &syn::Local) {
        let pattern: &Pat = match &local.pat {
            Pat::Type(typed) => &typed.pat,
            other => other,
        };
        let name: Option<String> = match pattern {
            Pat::Ident(it) => Some(it.ident.unraw().to_string()),
            _ => None,
        };
        let outer: Option<String> = std::mem::replace(&mut self.binding, name);
        visit::visit_local(self, local);
        self.binding = outer;
    }

    fn visit_macro(&mut self, call: &Macro) {
        let Some(last) = call.path.segments.last() else {
            return;
        };
        if self.scopes.meaning(&call.path) == Some(Meaning::Generator)
            || names_its_crate(&call.path, "generator", &call.tokens)
        {
            let name: String = self
                .binding
                .clone()
                .unwrap_or_else(|| "generator".to_owned());
            self.inside(name, |this| {
                this.add(
                    last.ident.span(),
                    call.to_token_stream(),
                    Input::Generator(call.tokens.clone()),
                );
                this.arguments(call.tokens.clone());
            });
        } else if !["stringify", "quote", "quote_spanned", "parse_quote"]
            .iter()
            .any(|it| last.ident == it)
        {
            self.arguments(call.tokens.clone());
        }
    }
}
