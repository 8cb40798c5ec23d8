//! Follows `mod` declarations and `include!` to the files that they name.

use super::source::Source;
use crate::diagnostic::Diagnostic;
use cargo_metadata::Package;
use proc_macro2::{Span, TokenStream, TokenTree};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use syn::ext::IdentExt;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Block, Expr, ExprLit, Item, ItemMod, Lit, Macro, Meta, Stmt, Token};

/// A file, and its place in its crate.
pub struct Module {
    pub source: Source,
    pub path: Vec<String>,
    /// The `use` items around the `include!` that brings it in.
    pub imports: Vec<Item>,
    /// The index among the package's targets of the first that has it.
    pub target: Option<usize>,
}

/// Files, each with those that it leads to after it.
#[derive(Default)]
pub struct Tree {
    pub modules: Vec<Module>,
    pub errors: Vec<Diagnostic>,
    /// One for each file that is named and cannot be found.
    pub warnings: Vec<Diagnostic>,
    seen: HashSet<PathBuf>,
}

/// A file that is yet to be read.
struct Declared {
    file: PathBuf,
    /// Where the files of its own modules are.
    directory: PathBuf,
    path: Vec<String>,
    /// `Some` if an `include!` names it.
    imports: Option<Vec<Item>>,
}

impl Declared {
    /// A crate's root, a `mod.rs`, or a file named by `#[path]` or `include!`.
    fn beside_its_modules(file: PathBuf, path: Vec<String>) -> Self {
        Self {
            directory: parent(&file),
            file,
            path,
            imports: None,
        }
    }
}

fn parent(file: &Path) -> PathBuf {
    file.parent().map(Path::to_owned).unwrap_or_default()
}

fn from_here(path: &Path) -> PathBuf {
    let here = std::env::current_dir().unwrap_or_default();
    path.strip_prefix(here).unwrap_or(path).to_owned()
}

impl Tree {
    /// The files of all of a package's targets.
    pub fn of(package: &Package) -> Self {
        let mut tree = Self::default();
        for (index, target) in package.targets.iter().enumerate() {
            let root = from_here(target.src_path.as_std_path());
            if root.is_file() {
                let root = Declared::beside_its_modules(root, Vec::new());
                tree.add(root, Some(package), Some(index));
            }
        }
        tree
    }

    /// `files`, and what they include. Their modules are files of their own, and are left out.
    pub fn of_files(files: &[&Path], package: Option<&Package>) -> Self {
        let mut tree = Self::default();
        for file in files {
            let root = Declared::beside_its_modules(file.to_path_buf(), Vec::new());
            tree.add(root, package, None);
        }
        tree
    }

    fn add(&mut self, root: Declared, package: Option<&Package>, target: Option<usize>) {
        let mut pending = vec![root];
        while let Some(next) = pending.pop() {
            let identity = next.file.canonicalize().unwrap_or(next.file.clone());
            if !self.seen.insert(identity) {
                continue;
            }
            let source = match Source::read(&next.file, next.imports.is_some()) {
                Ok(source) => source,
                Err(error) => {
                    self.errors.push(error);
                    continue;
                }
            };
            let imports = next.imports.unwrap_or_default();
            let mut search = Search {
                source: &source,
                package,
                follows_modules: target.is_some(),
                base: parent(&next.file),
                directory: next.directory,
                path: next.path.clone(),
                imports: [imports.clone(), uses(&source.syntax.items)].concat(),
                found: Vec::new(),
                warnings: &mut self.warnings,
            };
            search.visit_file(&source.syntax);
            pending.extend(search.found.into_iter().rev());
            self.modules.push(Module {
                source,
                path: next.path,
                imports,
                target,
            });
        }
    }
}

fn uses<'a>(items: impl IntoIterator<Item = &'a Item>) -> Vec<Item> {
    let uses = items.into_iter().filter(|it| matches!(it, Item::Use(_)));
    uses.cloned().collect()
}

/// Finds the files that one file names.
struct Search<'a> {
    source: &'a Source,
    package: Option<&'a Package>,
    follows_modules: bool,
    /// What a `#[path]` is relative to.
    base: PathBuf,
    /// What a module's name is relative to.
    directory: PathBuf,
    path: Vec<String>,
    imports: Vec<Item>,
    found: Vec<Declared>,
    warnings: &'a mut Vec<Diagnostic>,
}

impl Search<'_> {
    fn skip(&mut self, what: String, span: Span) {
        let message = format!("{what}, so any coroutines in it are not shown");
        self.warnings.push(self.source.diagnostic(message, span));
    }

    fn include(&mut self, call: &Macro, span: Span) {
        let Some(written) = self.text(call.tokens.clone()) else {
            return self.skip("only a build knows the path of this file".to_owned(), span);
        };
        let file = from_here(&parent(&self.source.path).join(written));
        if !file.is_file() {
            return self.skip(format!("there is no file {}", file.display()), span);
        }
        self.found.push(Declared {
            imports: Some(self.imports.clone()),
            ..Declared::beside_its_modules(file, self.path.clone())
        });
    }

    /// Joins a list of strings, which may use `concat!` and the package's directory.
    fn text(&self, list: TokenStream) -> Option<String> {
        let parts = Punctuated::<Expr, Token![,]>::parse_terminated.parse2(list);
        let part = |expr: Expr| match expr {
            Expr::Macro(it) if is_named(&it.mac, "concat") => self.text(it.mac.tokens),
            Expr::Macro(it) if is_named(&it.mac, "env") => {
                let directory = self.package?.manifest_path.parent()?.to_string();
                (self.text(it.mac.tokens)? == "CARGO_MANIFEST_DIR").then_some(directory)
            }
            other => string(&other),
        };
        parts.ok()?.into_iter().map(part).collect()
    }

    /// Reads as code whatever brackets in a macro's arguments hold code, as those of `cfg_if!` do.
    fn arguments(&mut self, tokens: TokenStream) {
        match Block::parse_within.parse2(tokens.clone()) {
            Ok(statements) => statements.iter().for_each(|it| self.visit_stmt(it)),
            Err(_) => tokens.into_iter().for_each(|token| {
                if let TokenTree::Group(group) = token {
                    self.arguments(group.stream());
                }
            }),
        }
    }
}

impl Visit<'_> for Search<'_> {
    fn visit_item_mod(&mut self, item: &ItemMod) {
        let name = item.ident.unraw().to_string();
        let path = [&self.path[..], std::slice::from_ref(&name)].concat();
        let inner = self.directory.join(&name);
        // Every `cfg` is taken to hold in some build, so each file that it may choose is read.
        let written = item.attrs.iter().flat_map(|it| written_paths(&it.meta));
        let written: Vec<PathBuf> = written.map(|it| self.base.join(it)).collect();
        let has_default = !item.attrs.iter().any(|it| it.path().is_ident("path"));
        if let Some((_, items)) = &item.content {
            for directory in written.into_iter().chain(has_default.then_some(inner)) {
                let mut search = Search {
                    base: directory.clone(),
                    directory,
                    path: path.clone(),
                    imports: uses(items),
                    found: Vec::new(),
                    warnings: self.warnings,
                    ..*self
                };
                items.iter().for_each(|it| search.visit_item(it));
                self.found.append(&mut search.found);
            }
            return;
        }
        if !self.follows_modules {
            return;
        }
        let defaults = [
            self.directory.join(format!("{name}.rs")),
            inner.join("mod.rs"),
        ];
        let default = defaults.into_iter().find(|it| has_default && it.is_file());
        let count = self.found.len();
        for file in written.into_iter().filter(|it| it.is_file()) {
            self.found
                .push(Declared::beside_its_modules(file, path.clone()));
        }
        self.found.extend(default.map(|file| Declared {
            directory: inner,
            ..Declared::beside_its_modules(file, path)
        }));
        // A module that is configured out need not have a file.
        if self.found.len() == count && !item.attrs.iter().any(|it| it.path().is_ident("cfg")) {
            self.skip(format!("module `{name}` has no file"), item.ident.span());
        }
    }

    fn visit_block(&mut self, block: &Block) {
        let outer = self.imports.len();
        let items = block.stmts.iter().filter_map(|it| match it {
            Stmt::Item(item) => Some(item),
            _ => None,
        });
        self.imports.extend(uses(items));
        visit::visit_block(self, block);
        self.imports.truncate(outer);
    }

    fn visit_macro(&mut self, call: &Macro) {
        let quotes = [
            "macro_rules",
            "stringify",
            "quote",
            "quote_spanned",
            "parse_quote",
        ];
        match call.path.segments.last() {
            Some(name) if name.ident == "include" => self.include(call, name.ident.span()),
            _ if quotes.iter().any(|it| is_named(call, it)) => {}
            _ => self.arguments(call.tokens.clone()),
        }
    }
}

fn is_named(call: &Macro, name: &str) -> bool {
    call.path.segments.last().is_some_and(|it| it.ident == name)
}

fn string(expr: &Expr) -> Option<String> {
    match expr {
        Expr::Lit(ExprLit {
            lit: Lit::Str(text),
            ..
        }) => Some(text.value()),
        _ => None,
    }
}

/// The attributes that `meta` may stand for: those inside a `cfg_attr`, or else itself.
pub fn attributes_in(meta: &Meta) -> Vec<Meta> {
    let Meta::List(list) = meta else {
        return vec![meta.clone()];
    };
    if !list.path.is_ident("cfg_attr") {
        return vec![meta.clone()];
    }
    let is_comma = |it: &TokenTree| matches!(it, TokenTree::Punct(it) if it.as_char() == ',');
    let rest = list
        .tokens
        .clone()
        .into_iter()
        .skip_while(|it| !is_comma(it));
    let inner = Punctuated::<Meta, Token![,]>::parse_terminated.parse2(rest.skip(1).collect());
    inner.iter().flatten().flat_map(attributes_in).collect()
}

fn written_paths(meta: &Meta) -> Vec<String> {
    let path = |meta: Meta| match meta {
        Meta::NameValue(pair) if pair.path.is_ident("path") => string(&pair.value),
        _ => None,
    };
    attributes_in(meta).into_iter().filter_map(path).collect()
}
