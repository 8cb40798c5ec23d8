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

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Machine,
    /// A state machine that is replaced with its clone at each yield.
    Cloned,
    /// One that is saved and loaded at each yield.
    Saved,
    /// One that is written with `generator!`.
    Generator,
    Pinned,
    Stackful,
}

#[derive(Clone)]
pub struct Signature {
    pub item: Type,
    pub input: Type,
    pub result: Type,
    pub form: Form,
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
            form: match rng.u32(0..50) {
                0..3 => Form::Saved,
                3..11 => Form::Cloned,
                11..15 => Form::Generator,
                15 => Form::Pinned,
                16 => Form::Stackful,
                _ => Form::Machine,
            },
            parameters: Vec::new(),
        };
        let types: &[Type] = &[D, D, D, Int, Type::Option, Text, Array, Slice, Out];
        let usable: usize = match signature.form {
            Form::Cloned => types.len() - 1,
            Form::Saved => types.len() - 2,
            _ => types.len(),
        };
        let most: usize = if signature.form == Form::Generator {
            0
        } else {
            3
        };
        for name in &["p", "q", "r"][..rng.usize(0..=most)] {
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
        let (signature, code): (&Signature, &Node) = (&self.signature, &self.code);
        let [item, input, result]: [&str; 3] =
            [signature.item, signature.input, signature.result].map(Type::spelling);
        let option: &str = match signature.form {
            Form::Machine => "",
            Form::Cloned => ", clone",
            Form::Saved => ", serde",
            Form::Pinned => ", pinned",
            Form::Stackful => ", stackful",
            Form::Generator => {
                return format!(
                    "fn {name}() -> impl coro::Coroutine<{input}, Yield = {item}, Return = {result}> \
                     {{ coro::generator!(|mut i: {input}| -> {result} {{ {code} }}) }}"
                );
            }
        };
        let signature: String = signature.text("#[resume] ");
        format!("#[coro::coroutine(yield = {item}{option})] fn {name}{signature} {{ {code} }}")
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
            form,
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
        let (erase, pin): (&str, &str) = match form {
            Form::Cloned => ("cloned", ""),
            Form::Saved => ("saved", ""),
            Form::Pinned => ("as_is", "Box::pin"),
            _ => ("as_is", ""),
        };
        format!(
            "Case {{ coroutine: || {erase}::<{}, _>({pin}({coroutine}({arguments}))), \
             plain: || take({plain}({arguments}{first})), \
             input_has_destructor: {}, can_be_replaced: {} }}",
            input.spelling(),
            input.has_destructor(),
            matches!(form, Form::Cloned | Form::Saved),
        )
    }
}
