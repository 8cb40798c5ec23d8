//! What each name means at the current place of the body.

use super::macros::LocalMacro;
use super::{Resolver, hygiene};
use crate::definition::{Captures, Definition};
use crate::machine::hir::{Expr, Kind, Origin, Shape, VariableId, Variables, build};
use crate::machine::refusal::Refusal;
use crate::sorted::Map;
use proc_macro2::{Ident, Span};
use syn::ext::IdentExt;
use syn::{Item, UseTree};

/// What `self` is called inside the closure, which cannot bind that name.
pub(super) const SELF: &str = "self_";

/// How many earlier variables of its name a new one is compared with. It bounds a quadratic cost.
const NAMESAKES: usize = 8;

enum Meaning {
    Variable(VariableId),
    /// An item of the body, which hides outer variables of its name.
    Item {
        is_type: bool,
    },
    /// It is under the key `name!`.
    Macro(LocalMacro),
}

/// A name from outside a `generator!`.
pub(super) struct Outer {
    pub variable: VariableId,
    /// How often the body has it.
    pub occurrences: usize,
    /// It is used as a value. One that is only called may be a generic function.
    pub is_value: bool,
    pub is_called_with_no_argument: bool,
    /// A macro statement had it first, and so may have declared it.
    pub may_be_local: bool,
    /// It is a word in the arguments of a macro, which may consume it.
    pub is_among_tokens: bool,
}

pub(super) struct Scope {
    pub variables: Variables,
    /// For each name, its meanings from the outermost in.
    visible: Map<String, Vec<Meaning>>,
    /// The names in `visible`, in order, so that a block can take its own away.
    declared: Vec<String>,
    /// `None` in a function, which has no surroundings.
    pub outer: Option<Vec<Outer>>,
    takes_its_captures: bool,
}

impl Scope {
    pub fn new(definition: &Definition) -> Self {
        Self {
            variables: Variables::new(
                Shape::of_type(&definition.resume_type),
                definition.may_fall_back(),
            ),
            visible: Map::new(),
            declared: Vec::new(),
            outer: (definition.captures != Captures::None).then(Vec::new),
            takes_its_captures: definition.captures == Captures::Move,
        }
    }

    pub fn depth(&self) -> usize {
        self.declared.len()
    }

    /// Forgets what has been declared since [`Self::depth`] was `depth`.
    pub fn leave(&mut self, depth: usize) {
        for name in self.declared.drain(depth..) {
            self.visible.get_mut(&name).and_then(Vec::pop);
        }
    }

    fn introduce(&mut self, name: String, meaning: Meaning) {
        self.visible.slot(name.clone()).push(meaning);
        self.declared.push(name);
    }

    pub fn declare_item(&mut self, item: &Item) {
        for name in item_names(item) {
            let is_type = matches!(item, Item::Struct(_) | Item::Enum(_) | Item::Union(_));
            self.introduce(name, Meaning::Item { is_type });
        }
    }

    pub fn is_own_type(&self, name: &Ident) -> bool {
        let meaning = self
            .visible
            .get(&name.unraw().to_string())
            .and_then(|it| it.last());
        matches!(meaning, Some(Meaning::Item { is_type: true }))
    }

    pub fn declare_macro(&mut self, name: &Ident, definition: LocalMacro) {
        self.introduce(format!("{name}!"), Meaning::Macro(definition));
    }

    pub fn local_macro(&self, name: &Ident) -> Option<&LocalMacro> {
        match self.visible.get(&format!("{name}!"))?.last()? {
            Meaning::Macro(definition) => Some(definition),
            _ => None,
        }
    }

    pub fn declare(&mut self, ident: &Ident, is_mutable: bool) -> VariableId {
        let id = (self.variables).add(ident.clone(), Origin::Written, is_mutable);
        let name = self.variables[id].name.clone();
        if name == "self" {
            self.variables[id].ident = Ident::new(SELF, ident.span());
        }
        let namesakes = self.visible.get(&name).into_iter().flatten();
        for meaning in namesakes.rev().take(NAMESAKES) {
            if let Meaning::Variable(hidden) = *meaning {
                note_shadowing(&mut self.variables, hidden, id);
            }
        }
        self.introduce(name, Meaning::Variable(id));
        id
    }

    /// The variable that `name`, written at `span`, means.
    pub fn lookup(&mut self, name: &str, span: Span) -> Option<VariableId> {
        let meanings = self.visible.get(name).map_or(&[][..], Vec::as_slice);
        if meanings.is_empty() {
            return self.outer_name(name, span).map(|it| it.variable);
        }
        let mut candidates = meanings.iter().rev().map_while(|meaning| match meaning {
            Meaning::Variable(id) => Some(*id),
            _ => None,
        });
        let innermost = candidates.clone().next()?;
        if !self.variables[innermost].is_ambiguous {
            return Some(innermost);
        }
        let matching =
            candidates.find(|id| hygiene::is_same(self.variables[*id].ident.span(), span));
        matching.or(Some(innermost))
    }

    /// Around a `generator!`, any name in lower case may be a variable.
    fn outer_name(&mut self, name: &str, span: Span) -> Option<&mut Outer> {
        let outer = self.outer.as_mut()?;
        let variables = &mut self.variables;
        let known = outer
            .iter()
            .position(|it| variables[it.variable].name == name);
        if known.is_none() {
            let ident = identifier(name, span).filter(|_| !name.starts_with(char::is_uppercase))?;
            let variable = variables.add(ident, Origin::Outer, true);
            let is_taken_self = name == "self" && self.takes_its_captures;
            if is_taken_self {
                variables[variable].ident = Ident::new(SELF, span);
            }
            outer.push(Outer {
                variable,
                occurrences: 0,
                is_value: is_taken_self,
                is_called_with_no_argument: false,
                may_be_local: false,
                is_among_tokens: false,
            });
        }
        let index = known.unwrap_or(outer.len() - 1);
        outer[index].occurrences += 1;
        Some(&mut outer[index])
    }

    pub fn outer_mut(&mut self, id: VariableId) -> Option<&mut Outer> {
        self.outer.as_mut()?.iter_mut().find(|it| it.variable == id)
    }

    /// A use of `id` as a value.
    pub fn value(&mut self, id: VariableId, span: Span) -> Expr {
        if let Some(outer) = self.outer_mut(id)
            && !std::mem::replace(&mut outer.is_value, true)
        {
            // A word among a macro's tokens may have come first, and have been no variable at all.
            self.variables[id].ident.set_span(span);
        }
        build::variable(id, span)
    }
}

pub(super) fn note_shadowing(variables: &mut Variables, hidden: VariableId, hiding: VariableId) {
    let spans = (
        variables[hidden].ident.span(),
        variables[hiding].ident.span(),
    );
    let differs = !hygiene::is_same(spans.0, spans.1);
    variables[hidden].is_shadowed = true;
    variables[hidden].is_ambiguous |= differs;
    variables[hiding].shadows = true;
    variables[hiding].is_ambiguous |= differs;
}

impl Resolver<'_> {
    /// A path in an expression. `is_value` is false where it is only called.
    pub(super) fn name(&mut self, path: syn::ExprPath, is_value: bool) -> Expr {
        let ident = path.path.get_ident().filter(|_| path.qself.is_none());
        let first = path.path.segments.first();
        let span = first.map_or_else(Span::call_site, |it| it.ident.span());
        // Binding the function `drop` as a capture would fix its type.
        let name = ident.map(|it| it.unraw().to_string());
        if let (1, Some(first)) = (path.path.segments.len(), first.filter(|_| ident.is_none())) {
            // With type arguments it is a generic function, which its other calls must not bind.
            self.scope.lookup(&first.ident.unraw().to_string(), span);
        }
        let found = name.and_then(|name| {
            let id = self.scope.lookup(&name, span)?;
            (name != "drop" || self.scope.variables[id].origin != Origin::Outer).then_some(id)
        });
        match found {
            Some(id) if is_value => self.scope.value(id, span),
            Some(id) => build::variable(id, span),
            None => Expr::new(Kind::Leaf(Box::new(syn::Expr::Path(path))), span),
        }
    }

    pub(super) fn callee(&mut self, path: syn::ExprPath, has_arguments: bool) -> Expr {
        let callee = self.name(path, false);
        if let Some(outer) = callee.variable().and_then(|id| self.scope.outer_mut(id)) {
            outer.is_called_with_no_argument |= !has_arguments;
        }
        callee
    }

    /// Refuses a variable that hides another, if there is no telling which of them a name means.
    pub(super) fn check_hygiene(&mut self, id: VariableId) {
        let variable = &self.scope.variables[id];
        if variable.shadows && !hygiene::is_visible() {
            let problem = "this compiler does not show which of two variables a name means";
            self.refuse(Refusal::new(
                variable.ident.span(),
                problem,
                "rename this one",
            ));
        }
    }
}

/// `name` as an identifier, if it can be that of a variable.
pub(super) fn identifier(name: &str, span: Span) -> Option<Ident> {
    use syn::parse::Parser;
    let mut ident = Ident::parse_any.parse_str(name).ok()?;
    ident.set_span(span);
    let is_keyword = syn::parse2::<Ident>(quote::quote!(#ident)).is_err();
    match name {
        "_" | "crate" | "super" | "Self" => None,
        _ if is_keyword && name != "self" => Some(Ident::new_raw(name, span)),
        _ => Some(ident),
    }
}

/// The names that `item` adds to its block. A glob import adds `*`.
pub(in crate::machine) fn item_names(item: &Item) -> Vec<String> {
    let ident = match item {
        Item::Const(it) => &it.ident,
        Item::Enum(it) => &it.ident,
        Item::Fn(it) => &it.sig.ident,
        Item::Mod(it) => &it.ident,
        Item::Static(it) => &it.ident,
        Item::Struct(it) => &it.ident,
        Item::Trait(it) => &it.ident,
        Item::Type(it) => &it.ident,
        Item::Union(it) => &it.ident,
        Item::Use(it) => return imported(&it.tree, None),
        _ => return Vec::new(),
    };
    vec![ident.unraw().to_string()]
}

fn imported(tree: &UseTree, parent: Option<&Ident>) -> Vec<String> {
    let name = match tree {
        UseTree::Path(it) => return imported(&it.tree, Some(&it.ident)),
        UseTree::Group(it) => {
            return (it.items.iter().flat_map(|it| imported(it, parent))).collect();
        }
        UseTree::Glob(_) => return vec!["*".to_owned()],
        UseTree::Name(it) => parent.filter(|_| it.ident == "self").unwrap_or(&it.ident),
        UseTree::Rename(it) => &it.rename,
    };
    vec![name.unraw().to_string()]
}
