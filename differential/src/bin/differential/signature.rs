//! What is chosen before a body is written: its kind, its themes, its types and its parameters.

use crate::grammar::patterns;
use crate::kind::Kind;
use crate::theme::Theme;
use crate::types::Type;
use crate::variables::{Contents, Variable, Variables};
use fastrand::Rng;

#[derive(Clone)]
pub struct Signature {
    pub kind: Kind,
    pub themes: Vec<Theme>,
    /// It is written with `generator!` in place of the attribute.
    pub is_generator: bool,
    pub item: Type,
    pub input: Type,
    pub result: Type,
    /// Each pattern, with its type.
    parameters: Vec<(String, Type)>,
}

impl Signature {
    /// Also declares the parameters' bindings in `variables`.
    pub fn random(
        rng: &mut Rng,
        kind: Kind,
        themes: &[Theme],
        variables: &mut Variables,
    ) -> Option<Self> {
        use Type::{D, Int, Result, Unit};
        let mut signature = Self {
            kind,
            themes: themes.to_vec(),
            is_generator: kind == Kind::Default && rng.u32(0..10) == 0,
            item: rng.choice([Int, Int, Int, D])?,
            input: rng.choice([Unit, Unit, Int, Int, D])?,
            result: rng.choice([Unit, Unit, Int, D, Result])?,
            parameters: Vec::new(),
        };
        let most = if signature.is_generator { 0 } else { 3 };
        for name in &["p", "q", "r"][..rng.usize(0..=most)] {
            let parameter = signature.parameter(rng, name, variables)?;
            signature.parameters.push(parameter);
        }
        if signature.input != Unit {
            variables.declare(Variable::new("i", signature.input, true), Contents::Full);
        }
        Some(signature)
    }

    fn parameter(
        &self,
        rng: &mut Rng,
        name: &str,
        variables: &mut Variables,
    ) -> Option<(String, Type)> {
        use Type::{Array, D, Dyn, Generic, Int, Out, Slice, Text, Tuple, Wrapper};
        if self.has(Theme::Patterns) && rng.u32(0..3) == 0 {
            let &(ty, pattern, binding) = rng.choice(patterns::PARAMETERS)?;
            if binding == Some(Type::RefMut) && !self.kind.is_exact() {
                return None;
            }
            if let Some(binding) = binding {
                variables.declare(Variable::new(name, binding, false), Contents::Full);
            }
            return Some((pattern.replace('@', name), ty));
        }
        let ty = match self.has(Theme::Guards) && rng.bool() {
            true => self.choose(rng, &[Generic, Generic, Generic, Dyn, Tuple, Wrapper])?,
            false => self.choose(rng, &[D, D, D, Int, Type::Option, Text, Array, Slice, Out])?,
        };
        if rng.u32(0..12) == 0 {
            return Some(("_".to_owned(), ty));
        }
        let is_mutable = rng.bool();
        variables.declare(Variable::new(name, ty, is_mutable), Contents::Full);
        Some((
            format!("{}{name}", if is_mutable { "mut " } else { "" }),
            ty,
        ))
    }

    pub fn has(&self, theme: Theme) -> bool {
        self.themes.contains(&theme)
    }

    /// One of those `types` that this kind of coroutine can hold.
    pub fn choose(&self, rng: &mut Rng, types: &[Type]) -> Option<Type> {
        let can_hold = |ty: &Type| match ty {
            Type::Out | Type::Dyn => !self.kind.is_copied(),
            Type::Slice => self.kind != Kind::Serde,
            _ => true,
        };
        rng.choice(types.iter().copied().filter(can_hold).collect::<Vec<_>>())
    }

    /// Whether the plain function can mimic a coroutine that is dropped before its first resume.
    /// It cannot if its prologue has by then taken an input with a destructor, or moved a part out
    /// of an argument, which changes the order of the drops.
    pub fn can_drop_unstarted(&self) -> bool {
        let is_taken_apart = |(pattern, _): &(String, Type)| pattern.contains(['(', '{']);
        !self.input.has_destructor() && !self.parameters.iter().any(is_taken_apart)
    }

    /// What follows the function's name. `marker` goes on the parameter of the first input.
    pub fn text(&self, marker: &str) -> String {
        let typed = |(pattern, ty): &(String, Type)| format!("{pattern}: {}", ty.spelling());
        let mut parameters: Vec<String> = self.parameters.iter().map(typed).collect();
        if self.input != Type::Unit {
            parameters.push(format!("{marker}mut i: {}", self.input.spelling()));
        }
        let is_generic = self.parameters.iter().any(|(_, ty)| *ty == Type::Generic);
        let generics = if is_generic { "<G: Storable>" } else { "" };
        let head = format!("{generics}({})", parameters.join(", "));
        match self.result {
            Type::Unit => head,
            result => format!("{head} -> {}", result.spelling()),
        }
    }

    /// The arguments of a call, each followed by a comma. The first input is not among them.
    pub fn arguments(&self) -> String {
        let argument = |(_, ty): &(String, Type)| format!("{}, ", ty.simplest());
        self.parameters.iter().map(argument).collect()
    }
}
