//! One random function, and its text as a coroutine and as a plain function.

use crate::generator;
use crate::tree::Node;
use crate::types::Type;
use crate::variables::{Contents, Variable, Variables};
use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
pub enum Edition {
    E2021,
    E2024,
}

/// How the coroutine is replaced at each yield.
#[derive(Clone, Copy, PartialEq)]
pub enum Copying {
    No,
    Cloned,
    Saved,
}

#[derive(Clone)]
pub struct Signature {
    pub item: Type,
    pub input: Type,
    pub result: Type,
    pub copying: Copying,
    /// Each pattern, with its type.
    parameters: Vec<(String, Type)>,
}

#[derive(Clone)]
pub struct Body {
    signature: Signature,
    pub code: Node,
}

impl Signature {
    fn random(rng: &mut Rng, variables: &mut Variables) -> Option<Self> {
        use Type::{Array, D, Int, Out, Result, Slice, Text, Unit};
        let mut signature: Self = Self {
            item: rng.choice([Int, Int, Int, D])?,
            input: rng.choice([Unit, Unit, Int, Int, D])?,
            result: rng.choice([Unit, Unit, Int, D, Result])?,
            copying: match rng.u32(0..20) {
                0 => Copying::Saved,
                1..5 => Copying::Cloned,
                _ => Copying::No,
            },
            parameters: Vec::new(),
        };
        let types: &[Type] = &[D, D, D, Int, Type::Option, Text, Array, Slice, Out];
        let usable: usize = types.len() - signature.copying as usize;
        for name in &["p", "q", "r"][..rng.usize(0..=3)] {
            let (ty, is_mutable): (Type, bool) = (types[rng.usize(..usable)], rng.bool());
            let pattern: String = match rng.u32(0..12) {
                0 => "_".to_owned(),
                _ => {
                    variables.declare(Variable::new(name, ty, is_mutable), Contents::Full);
                    format!("{}{name}", if is_mutable { "mut " } else { "" })
                }
            };
            signature.parameters.push((pattern, ty));
        }
        if signature.input != Unit {
            variables.declare(Variable::new("i", signature.input, true), Contents::Full);
        }
        Some(signature)
    }

    /// The parameters and the result. `marker` goes on the parameter of the first input.
    fn text(&self, marker: &str) -> String {
        let typed = |(pattern, ty): &(String, Type)| format!("{pattern}: {}", ty.spelling());
        let mut parameters: Vec<String> = self.parameters.iter().map(typed).collect();
        if self.input != Type::Unit {
            parameters.push(format!("{marker}mut i: {}", self.input.spelling()));
        }
        match self.result {
            Type::Unit => format!("({})", parameters.join(", ")),
            result => format!("({}) -> {}", parameters.join(", "), result.spelling()),
        }
    }
}

impl Body {
    pub fn random(seed: u64, edition: Edition) -> Self {
        let mut rng: Rng = Rng::with_seed(seed);
        let mut attempt = || {
            let mut parameters: Variables = Variables::new();
            let signature: Signature = Signature::random(&mut rng, &mut parameters)?;
            let code: Node = generator::generate(&mut rng, &signature, edition, parameters)?;
            code.to_string()
                .contains("yield_")
                .then_some(Self { signature, code })
        };
        loop {
            if let Some(body) = attempt() {
                return body;
            }
        }
    }

    pub fn coroutine(&self, name: &str) -> String {
        let option: &str = match self.signature.copying {
            Copying::No => "",
            Copying::Cloned => ", clone",
            Copying::Saved => ", serde",
        };
        let (item, signature) = (
            self.signature.item.spelling(),
            self.signature.text("#[resume] "),
        );
        format!(
            "#[coro::coroutine(yield = {item}{option})] fn {name}{signature} {{ {} }}",
            self.code
        )
    }

    pub fn plain(&self, name: &str) -> String {
        let (item, input) = (
            self.signature.item.spelling(),
            self.signature.input.spelling(),
        );
        let code: String = (self.code.to_string())
            .replace("yield_!", &format!("suspend::<{item}, {input}>"))
            .replace("yield_from!", &format!("delegate::<_, {input}>"));
        format!("fn {name}{} {{ begin(); {code} }}", self.signature.text(""))
    }

    /// The `harness::Case` of the two functions with these names.
    pub fn case(&self, coroutine: &str, plain: &str) -> String {
        let Signature {
            input,
            copying,
            parameters,
            ..
        } = &self.signature;
        let argument = |(_, ty): &(String, Type)| format!("{}, ", ty.simplest());
        let arguments: String = parameters.iter().map(argument).collect();
        let first: &str = if *input == Type::Unit {
            ""
        } else {
            "Input::make()"
        };
        let erase: &str = ["as_is", "cloned", "saved"][*copying as usize];
        format!(
            "Case {{ coroutine: || {erase}::<{}, _>({coroutine}({arguments})), \
             plain: || take({plain}({arguments}{first})), \
             input_has_destructor: {}, can_be_replaced: {} }}",
            input.spelling(),
            input.has_destructor(),
            *copying != Copying::No,
        )
    }
}
