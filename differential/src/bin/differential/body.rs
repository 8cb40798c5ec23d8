//! One random function, and its text as a coroutine and as a plain function.

use crate::generator;
use crate::kind::Kind;
use crate::signature::Signature;
use crate::theme::Theme;
use crate::tree::Node;
use crate::types::Type;
use crate::variables::Variables;
use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
pub enum Edition {
    E2021,
    E2024,
}

#[derive(Clone)]
pub struct Body {
    pub signature: Signature,
    pub code: Node,
}

impl Body {
    /// The body of `seed`, which also chooses the kind unless one is given.
    pub fn random(seed: u64, edition: Edition, kind: Option<Kind>) -> Self {
        let mut rng = Rng::with_seed(seed);
        // The kind is drawn in any case, so forcing the one that a seed has anyway changes nothing.
        let kind = kind.unwrap_or(Kind::random(&mut rng));
        let themes = Theme::draw(&mut rng, kind);
        let mut attempt = || {
            let mut parameters = Variables::new();
            let signature = Signature::random(&mut rng, kind, &themes, &mut parameters)?;
            let code = generator::generate(&mut rng, &signature, edition, parameters)?;
            let text = code.to_string();
            (text.contains("yield_") || text.contains("emit!")).then_some(Self { signature, code })
        };
        loop {
            if let Some(body) = attempt() {
                return body;
            }
        }
    }

    pub fn coroutine(&self, name: &str) -> String {
        let Self { signature, code } = self;
        let [item, input, result] =
            [signature.item, signature.input, signature.result].map(Type::spelling);
        if signature.is_generator {
            return format!(
                "fn {name}() -> impl coro::Coroutine<{input}, Yield = {item}, Return = {result}> \
                 {{ coro::generator!(|mut i: {input}| -> {result} {{ {code} }}) }}"
            );
        }
        let option = match signature.kind {
            Kind::Default => String::new(),
            kind => format!(", {}", kind.name()),
        };
        let signature = signature.text("#[resume] ");
        format!("#[coro::coroutine(yield = {item}{option})] fn {name}{signature} {{ {code} }}")
    }

    /// The yields are local macros, so that those which a user's macro hides become calls too.
    pub fn plain(&self, name: &str) -> String {
        let Self { signature, code } = self;
        let [item, input] = [signature.item, signature.input].map(Type::spelling);
        let suspend = format!("suspend::<{item}, {input}>");
        let delegate = format!("delegate::<_, {input}>");
        let one = match signature.kind {
            // With no option, the temporaries of a yield's own operand end before it suspends.
            Kind::Default => format!("{{ let item = $item; {suspend}(item) }}"),
            _ => format!("{suspend}($item)"),
        };
        let many = format!("{delegate}($child, $first)");
        format!(
            "fn {name}{} {{ macro_rules! yield_ {{ ($item:expr) => {{ {one} }} }} \
             macro_rules! yield_from {{ ($child:expr, $first:expr) => {{ {many} }} }} \
             begin(); {code} }}",
            signature.text("")
        )
    }

    /// The `harness::Case` of the two functions with these names.
    pub fn case(&self, coroutine: &str, plain: &str) -> String {
        let Signature { input, kind, .. } = self.signature;
        let arguments = self.signature.arguments();
        let first = match input {
            Type::Unit => "",
            _ => "Input::make()",
        };
        let (erase, pin) = match kind {
            Kind::Clone => ("cloned", ""),
            Kind::Serde => ("saved", ""),
            Kind::Pinned => ("as_is", "Box::pin"),
            _ => ("as_is", ""),
        };
        format!(
            "Case {{ coroutine: || {erase}::<{}, _>({pin}({coroutine}({arguments}))), \
             plain: || take({plain}({arguments}{first})), \
             can_drop_unstarted: {}, can_be_replaced: {}, is_exact: {} }}",
            input.spelling(),
            self.signature.can_drop_unstarted(),
            kind.is_copied(),
            kind.is_exact(),
        )
    }
}
