//! What rust-analyzer is given in place of a coroutine: the real type, and the body as written.
//!
//! The real output has each variable many times, under other types, which misleads an editor. Here
//! each token of the body appears once, and the operators are only calls of the right types:
//!
//! ```text
//! fn f(a: A) -> Machine<impl Step<R, Yield = Y, Return = T>> {
//!     macro_rules! yield_ { ($($item:tt)*) => { any::<Types<Y, R>>().suspend($($item)*) } }
//!     let result = call::<T>(|| { let input: R = any(); let value: T = { body }; value });
//!     loop {}
//! }
//! ```
//!
//! The body is never parsed for this, as it is usually half typed. To complete a name, rust-analyzer
//! also expands the text with a word added at the cursor, and expects the same tokens before it. So
//! only what follows the body depends on whether it parses.

use super::closure::hidden;
use super::{Recursion, boxed, return_type};
use crate::definition::{Definition, Fallibility, Source};
use crate::driver::analyse;
use crate::environment::Environment;
use crate::front::choice::Kind;
use crate::front::form::{Form, Input};
use crate::front::function::Function;
use crate::front::interface::Interface;
use crate::front::plan::Plan;
use crate::front::{for_await, nesting, spelling, types};
use crate::syntax::{is_punct, is_word, refilled};
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{FnArg, Type, parse_quote};

/// `None` if there is no body, or too little of a signature.
pub(crate) fn view(input: &Input, environment: &Environment<'_>) -> Option<TokenStream> {
    let (Input::Function { item: tokens, .. } | Input::Generator(tokens)) = input;
    nesting::check(tokens).ok()?;
    let tokens: Vec<TokenTree> = tokens.clone().into_iter().collect();
    // Mistakes are left to `cargo check`. Whatever has one is left out until the rest makes sense.
    let first_plan = |simpler: [Input; 2]| {
        let mut inputs = [input].into_iter().chain(&simpler);
        inputs.find_map(|it| analyse(it, environment).ok())
    };
    match input {
        Input::Function { options, .. } => {
            let (body, head) = tokens.split_last().filter(|it| !is_punct(it.0, ';'))?;
            let without_body = |options| Input::Function {
                options,
                item: quote!(#(#head)* { loop {} }),
            };
            let plan = first_plan([options.clone(), TokenStream::new()].map(without_body))?;
            function(plan, body.to_token_stream())
        }
        Input::Generator(_) => {
            let closure = Closure::split(&tokens)?;
            let (head, is_async) = (closure.head, closure.asyncness());
            let simpler = [
                quote!(#(#head)* { yield_!(a); a }),
                quote!(#is_async || { yield_!(a); a }),
            ];
            generator(first_plan(simpler.map(Input::Generator))?, &closure)
        }
    }
}

fn function(mut plan: Plan, body: TokenStream) -> Option<TokenStream> {
    let (Form::Function(function), definition) = (&mut plan.form, &plan.definition) else {
        return None;
    };
    let output = match &plan.options.boxed {
        Some(boxing) => boxed::return_type(function, boxing, plan.kind).ok()?,
        None => return_type(
            &function.interface,
            definition,
            plan.kind,
            &Recursion::default(),
            plan.options.len.is_some(),
        ),
    };
    restore_patterns(function, definition);
    let [yielded, resumed, returned] = [
        &definition.yield_type,
        &definition.resume_type,
        &definition.return_type,
    ]
    .map(|it| definition.without_loans(it));
    let types = quote!(::coro::__private::editor::any::<::coro::__private::editor::Types<#yielded, #resumed>>());
    let input = (definition.parameters.iter()).find(|it| matches!(it.source, Source::Resume));
    let is_declared = matches!(function.signature.output, syn::ReturnType::Type(..));
    let result = Body {
        types,
        input: input.map(|it| it.pattern.to_token_stream()),
        declared: is_declared.then(|| returned.into_token_stream()),
        gives_value: is_declared,
        tokens: body,
    }
    .result(&plan);
    let Form::Function(function) = &mut plan.form else {
        return None;
    };
    // They are in the body's own tokens.
    (function.attributes).retain(|it| matches!(it.style, syn::AttrStyle::Outer));
    Some(function.rewritten(&output, &quote!(#result; loop {})))
}

/// The front end has left plain names in the signature.
fn restore_patterns(function: &mut Function, definition: &Definition) {
    let parameters = definition.parameters.iter();
    let arguments = parameters.filter(|it| matches!(it.source, Source::Argument(_)));
    for (input, parameter) in function.signature.inputs.iter_mut().zip(arguments) {
        if let FnArg::Typed(typed) = input {
            *typed.pat = parameter.pattern.clone();
        }
    }
}

/// The parts of `options, move |parameter| -> Output { body }`.
struct Closure<'a> {
    /// All but the body.
    head: &'a [TokenTree],
    before_bars: &'a [TokenTree],
    parameter: &'a [TokenTree],
    output: Option<&'a [TokenTree]>,
    body: &'a [TokenTree],
}

impl<'a> Closure<'a> {
    fn split(tokens: &'a [TokenTree]) -> Option<Self> {
        let tokens = match tokens {
            [rest @ .., comma] if is_punct(comma, ',') => rest,
            _ => tokens,
        };
        let mut parts = tokens.splitn(3, |it| is_punct(it, '|'));
        let (before_bars, parameter, rest) = (parts.next()?, parts.next()?, parts.next()?);
        let (output, body) = match rest {
            [dash, arrow, output @ .., _] if is_punct(dash, '-') && is_punct(arrow, '>') => {
                (Some(output), &rest[rest.len() - 1..])
            }
            _ => (None, rest),
        };
        Some(Self {
            head: &tokens[..tokens.len() - body.len()],
            before_bars,
            parameter,
            output,
            body,
        })
    }

    fn asyncness(&self) -> Option<&'a TokenTree> {
        self.before_bars.iter().find(|it| is_word(it, "async"))
    }
}

fn generator(plan: Plan, closure: &Closure<'_>) -> Option<TokenStream> {
    let stream = |tokens: &[TokenTree]| tokens.iter().cloned().collect::<TokenStream>();
    let input = (!closure.parameter.is_empty()).then(|| narrow_bindings(stream(closure.parameter)));
    let yielded = (plan.options.yield_type.as_ref()).map_or_else(types::inferred, types::in_body);
    let resumed = match input {
        Some(_) => types::inferred(),
        None => types::unit(),
    };
    // The yields share a variable, so that one type is inferred for them all. An editor may offer
    // it in spite of hygiene, so it has a name that the body does know.
    let marker = hidden("yield_");
    let gives_value = !types::is_unit(&plan.definition.return_type);
    let result = Body {
        types: marker.to_token_stream(),
        input,
        declared: closure.output.map(stream),
        gives_value: gives_value || plan.definition.fallibility == Fallibility::Never,
        tokens: stream(closure.body),
    }
    .result(&plan);

    // Only a function can return an `impl Trait`.
    let interface = Interface {
        resume_type: parse_quote!(R),
        yield_type: parse_quote!(Y),
        return_type: match gives_value && !(plan.kind == Kind::Stream && plan.definition.is_boxed) {
            true => parse_quote!(T),
            false => types::unit(),
        },
        loans: Vec::new(),
    };
    let output = match &plan.options.boxed {
        Some(boxing) => {
            boxed::named_type(&interface, boxing, plan.kind, &parse_quote!('static)).ok()?
        }
        None => return_type(
            &interface,
            &plan.definition,
            plan.kind,
            &Recursion::default(),
            plan.options.len.is_some(),
        ),
    };
    let types: Type = parse_quote!(::coro::__private::editor::Types<#yielded, #resumed>);
    Some(quote!({
        let #marker: #types = ::coro::__private::editor::any();
        let result = #result;
        {
            fn coroutine<Y, R, T>(_: ::coro::__private::editor::Types<Y, R>, _: T) -> #output { loop {} }
            coroutine(#marker, result)
        }
    }))
}

struct Body {
    /// An expression of the runtime's type `Types`.
    types: TokenStream,
    /// The pattern for the first resume's input.
    input: Option<TokenStream>,
    declared: Option<TokenStream>,
    /// If not, a `return` may give an error to be yielded, while the body's end gives `()`.
    gives_value: bool,
    tokens: TokenStream,
}

impl Body {
    /// An expression of the type that the coroutine completes with.
    fn result(self, plan: &Plan) -> TokenStream {
        let editor = quote!(::coro::__private::editor);
        let (types, operators) = (&self.types, operators(&self.types));
        let sizes = (plan.options.stack_size.iter()).chain(plan.options.len.iter().map(|it| &it.1));
        let input = (self.input.as_ref()).map(|pattern| quote!(let #pattern = #types.input();));
        let body = &self.tokens;
        let body = match matches!(plan.form, Form::Generator(_)) || has_placeholder(body) {
            true => quote!(::coro::__private::editor_body! { (#editor) #body }),
            // rust-analyzer edits more exactly what comes straight out of an attribute.
            false => respell(body.clone(), &editor),
        };
        let (result, hint) = match &self.declared {
            Some(ty) => (
                ty.clone(),
                quote!(if false { return #editor::any::<#ty>(); }),
            ),
            None => (quote!(_), quote!()),
        };
        let value = match self.gives_value {
            true => quote!(value),
            false => quote!(#editor::any()),
        };
        let statements = quote!(#hint #input let value: #result = #body; #value);
        let call = match plan.kind {
            Kind::Stream => quote!(#editor::wait::<#result>(async { #statements })),
            _ => quote!(#editor::call::<#result>(|| { #statements })),
        };
        quote!({ #(let _: usize = #sizes;)* #operators #call })
    }
}

/// Replaces what rust-analyzer would misread. `editor` is the path of the runtime's module.
fn respell(body: TokenStream, editor: &TokenStream) -> TokenStream {
    let body = spelling::normalise(for_await::as_plain_loops(body, editor));
    fill_returns(body, editor)
}

/// Whether a block is missing. Where rust-analyzer cannot parse one, as at `for await`, it gives an
/// attribute a placeholder, and puts the block back only in the attribute's output.
fn has_placeholder(tokens: &TokenStream) -> bool {
    let mut lacks_operand = false;
    tokens.clone().into_iter().any(|token| {
        // The same word completes what is half typed, such as `v.` or `if`.
        let is_placeholder = is_word(&token, "__ra_fixup") && !lacks_operand;
        lacks_operand = ['.', ':', '|', ','].iter().any(|it| is_punct(&token, *it))
            || ["if", "in", "match", "while"]
                .iter()
                .any(|it| is_word(&token, it));
        is_placeholder || matches!(&token, TokenTree::Group(it) if has_placeholder(&it.stream()))
    })
}

/// Prepares the body of a `generator!`, or one whose placeholders have been filled in. `input` is
/// the path of the runtime's module `editor` in parentheses, and then the body.
pub fn expand_editor_body(input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let Some(TokenTree::Group(editor)) = tokens.next() else {
        return TokenStream::new();
    };
    let body = tokens.collect();
    match nesting::check(&body) {
        Ok(_) => narrow_bindings(respell(body, &editor.stream())),
        Err(_) => body,
    }
}

/// In a function-like macro, a rename replaces the whole of `mut name`. So each `mut` and `ref` is
/// put where its name is.
fn narrow_bindings(tokens: TokenStream) -> TokenStream {
    let mut tokens: Vec<TokenTree> = tokens.into_iter().collect();
    for index in (0..tokens.len()).rev() {
        let is_borrow = index > 0 && is_punct(&tokens[index - 1], '&');
        match &mut tokens[index..] {
            [TokenTree::Ident(mode), TokenTree::Ident(name), ..]
                if !is_borrow && (mode == "mut" || mode == "ref") =>
            {
                mode.set_span(name.span());
            }
            [TokenTree::Group(group), ..] => {
                tokens[index] = refilled(group, narrow_bindings(group.stream()));
            }
            _ => {}
        }
    }
    tokens.into_iter().collect()
}

/// Each takes any tokens, so that a half-typed operand is still expanded.
fn operators(types: &TokenStream) -> TokenStream {
    quote! {
        /// Suspends the coroutine with a value, and evaluates to the next resume's input.
        macro_rules! yield_ {
            () => { #types.suspend(()) };
            ($label:lifetime : $($rest:tt)*) => { #types.suspend($label : $($rest)*) };
            ($name:lifetime) => { #types.suspend(()) };
            ($name:lifetime $($item:tt)*) => { #types.suspend($($item)*) };
            ($($item:tt)*) => { #types.suspend($($item)*) };
        }
        /// Yields all that a coroutine or an iterable does, and evaluates to its result.
        macro_rules! yield_from {
            ($name:lifetime $($operands:tt)*) => { yield_from!($($operands)*) };
            ($child:expr, $($first:tt)+) => {
                ::coro::__private::editor::result!(#types.child($child, $($first)+))
            };
            ($child:expr,) => { yield_from!($child) };
            ($($child:tt)*) => {
                ::coro::__private::editor::result!(#types.child($($child)*, #types.input()))
            };
        }
        /// This coroutine's `&Yielder`, for functions that yield on its behalf.
        macro_rules! yielder {
            () => { #types.yielder() };
        }
    }
}

/// Gives each `return` with no operand one of any type, so that it agrees with a `return Err(..)`.
fn fill_returns(tokens: TokenStream, editor: &TokenStream) -> TokenStream {
    let (mut output, mut tokens) = (TokenStream::new(), tokens.into_iter().peekable());
    while let Some(token) = tokens.next() {
        let is_bare = is_word(&token, "return")
            && (tokens.peek()).is_none_or(|it| is_punct(it, ';') || is_punct(it, ','));
        output.extend([match &token {
            TokenTree::Group(group) => refilled(group, fill_returns(group.stream(), editor)),
            _ => token,
        }]);
        if is_bare {
            output.extend(quote!(#editor::any()));
        }
    }
    output
}
