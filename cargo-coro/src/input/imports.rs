//! Works out which paths name coro's macros.
//!
//! Imports are followed scope by scope. A path into another module of the same crate is judged by
//! its last name: it is coro's if any module imports one of coro's macros under that name.

use std::collections::{HashMap, HashSet};
use syn::{Item, UseTree};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Crate,
    Attribute,
    Generator,
    /// `yield_!` and the like.
    Operator,
}

const MEMBERS: [(&str, Meaning); 5] = [
    ("coroutine", Meaning::Attribute),
    ("generator", Meaning::Generator),
    ("yield_", Meaning::Operator),
    ("yield_from", Meaning::Operator),
    ("yielder", Meaning::Operator),
];

/// Imports that refer to each other in a circle are given up after this many steps.
const MAX_STEPS: usize = 6;

/// What the modules of a crate may offer each other.
#[derive(Default)]
pub struct Exports {
    names: HashMap<String, Meaning>,
    /// From `extern crate`, and so in scope everywhere.
    prelude: HashMap<String, Meaning>,
    modules: HashSet<String>,
}

impl Exports {
    /// Notes another name that the manifest gives to coro.
    pub fn add_crate(&mut self, name: String) {
        self.prelude.insert(name, Meaning::Crate);
    }

    /// Grows until every import has been followed.
    pub fn size(&self) -> usize {
        self.names.len() + self.prelude.len() + self.modules.len()
    }
}

struct Import {
    /// `None` for `*`.
    name: Option<String>,
    path: Vec<String>,
}

fn flatten(tree: &UseTree, prefix: &[String], into: &mut Vec<Import>) {
    let extended = |ident: &syn::Ident| match ident == "self" && !prefix.is_empty() {
        true => prefix.to_vec(),
        false => [prefix, &[ident.to_string()]].concat(),
    };
    let (name, path): (Option<String>, Vec<String>) = match tree {
        UseTree::Path(it) => return flatten(&it.tree, &extended(&it.ident), into),
        UseTree::Group(it) => return it.items.iter().for_each(|it| flatten(it, prefix, into)),
        UseTree::Name(it) => (extended(&it.ident).pop(), extended(&it.ident)),
        UseTree::Rename(it) => (Some(it.rename.to_string()), extended(&it.ident)),
        UseTree::Glob(_) => (None, prefix.to_vec()),
    };
    into.push(Import { name, path });
}

fn imports(item: &Item) -> Vec<Import> {
    let mut found: Vec<Import> = Vec::new();
    if let Item::Use(item) = item {
        flatten(&item.tree, &[], &mut found);
    }
    found
}

struct Scope {
    imports: Vec<Import>,
    /// It does not see the imports around it.
    is_module: bool,
}

pub struct Scopes<'a> {
    exports: &'a mut Exports,
    /// From the outside in.
    open: Vec<Scope>,
}

impl<'a> Scopes<'a> {
    pub fn new(exports: &'a mut Exports) -> Self {
        Self {
            exports,
            open: Vec::new(),
        }
    }

    pub fn enter<'i>(&mut self, items: impl Iterator<Item = &'i Item>, is_module: bool) {
        let imports: Vec<Import> = items.flat_map(imports).collect();
        self.open.push(Scope { imports, is_module });
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }

    /// Notes what `item` offers to other modules, and tells whether it may import coro's macros.
    pub fn export(&mut self, item: &Item) -> bool {
        let members = || MEMBERS.map(|(name, meaning)| (name.to_owned(), meaning));
        match item {
            Item::Mod(it) => _ = self.exports.modules.insert(it.ident.to_string()),
            Item::ExternCrate(it) if it.ident == "coro" => {
                let renamed = it
                    .rename
                    .iter()
                    .map(|(_, name)| (name.to_string(), Meaning::Crate));
                self.exports.prelude.extend(renamed);
                if it.attrs.iter().any(|it| it.path().is_ident("macro_use")) {
                    self.exports.prelude.extend(members());
                }
                return true;
            }
            _ => {}
        }
        let mut is_ours: bool = false;
        for Import { name, path } in imports(item) {
            match (name, self.resolve(&path, 0)) {
                (Some(name), Some(meaning)) => _ = self.exports.names.insert(name, meaning),
                (None, Some(Meaning::Crate)) => self.exports.names.extend(members()),
                (None, _) if self.is_local(&path) && !self.exports.names.is_empty() => {}
                _ => continue,
            }
            is_ours = true;
        }
        is_ours
    }

    pub fn meaning(&self, path: &syn::Path) -> Option<Meaning> {
        let names: Vec<String> = path
            .segments
            .iter()
            .map(|it| it.ident.to_string())
            .collect();
        self.resolve(&names, 0)
    }

    fn resolve(&self, path: &[String], steps: usize) -> Option<Meaning> {
        match path {
            [name] if name == "coro" => Some(Meaning::Crate),
            _ if steps > MAX_STEPS => None,
            [name] => self.in_scope(name, steps + 1),
            [module @ .., name] => self.in_module(module, name, steps + 1),
            [] => None,
        }
    }

    fn in_module(&self, module: &[String], name: &str, steps: usize) -> Option<Meaning> {
        let member: Option<Meaning> = MEMBERS.iter().find(|it| it.0 == name).map(|it| it.1);
        if member.is_some() && self.resolve(module, steps) == Some(Meaning::Crate) {
            return member;
        }
        self.exports
            .names
            .get(name)
            .copied()
            .filter(|_| self.is_local(module))
    }

    fn is_local(&self, module: &[String]) -> bool {
        module.first().is_some_and(|first| {
            ["crate", "self", "super"].contains(&first.as_str())
                || self.exports.modules.contains(first)
        })
    }

    fn in_scope(&self, name: &str, steps: usize) -> Option<Meaning> {
        for scope in self.open.iter().rev() {
            if let Some(import) = scope
                .imports
                .iter()
                .find(|it| it.name.as_deref() == Some(name))
            {
                return self.resolve(&import.path, steps);
            }
            let mut globs = scope.imports.iter().filter(|it| it.name.is_none());
            if let Some(meaning) = globs.find_map(|it| self.in_module(&it.path, name, steps)) {
                return Some(meaning);
            }
            if scope.is_module {
                break;
            }
        }
        self.exports.prelude.get(name).copied()
    }
}
