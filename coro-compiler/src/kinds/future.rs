//! The back end of pinned coroutines, streams and the fallback: the body becomes an async closure, in
//! which a yield is an `.await`.

use super::closure::{self, hidden};
use super::{delegate, guards};
use crate::definition::{Definition, Fallibility};
use crate::front::choice::Kind;
use crate::front::types::{is_never, name_elided};
use crate::machine;
use crate::syntax::{Operator, count_word, first_span, is_word, leading_macro_call};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Lifetime, Type};

/// Lowers `definition` to an expression of type `coro::Pinned<..>` or `coro::Streaming<..>`.
pub(super) fn compile(definition: &Definition, kind: Kind) -> TokenStream {
    let (name, body) = (&definition.name, body(definition, kind, None));
    if definition.lends {
        // It builds only if the lent type is covariant, so its errors point at that type.
        let span = Span::mixed_site().located_at(first_span(&definition.yield_type));
        let item = Ident::new("item", span);
        let shorten = quote_spanned!(span=> |#item, _| #item);
        let stream = (kind == Kind::Stream).then(|| quote!(.__coro_stream()));
        return quote!(#body.lending(#name, #shorten) #stream);
    }
    match kind {
        Kind::Stream if definition.takes_inputs() => quote!(#body.with_inputs(#name)),
        Kind::Stream => quote!(#body.stream(#name)),
        _ => quote!(#body.pinned(#name)),
    }
}

/// A lent type with its elided lifetimes left open, as the runtime's `Family`.
pub(super) fn family(lent: &Type) -> TokenStream {
    let (mut item, loan) = (lent.clone(), Lifetime::new("'__lent", Span::call_site()));
    name_elided(&mut item, &loan);
    quote!(::core::marker::PhantomData<dyn for<#loan> ::coro::__private::Family<#loan, Item = #item>>)
}

/// How a body's items and inputs travel. The runtime's `future` module describes each way.
#[derive(Clone, Copy)]
enum Route {
    Mailbox,
    Slot,
    /// The slot carries the address of each item.
    Loan,
}

impl Route {
    /// The mailbox is faster, but serves only a body that suspends for nothing but its yields.
    fn of(definition: &Definition, kind: Kind) -> Self {
        let may_wait = match kind {
            _ if definition.lends => return Self::Loan,
            Kind::Stream => {
                definition.takes_inputs() || may_await(definition.body.to_token_stream())
            }
            // A boxed body waits while the chain runs its child.
            _ => definition.is_boxed,
        };
        if may_wait { Self::Slot } else { Self::Mailbox }
    }
}

/// Any macro but `yield_!` may hide an `.await`, whatever its name.
fn may_await(tokens: TokenStream) -> bool {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    (tokens.iter().enumerate()).any(|(index, token)| match token {
        TokenTree::Group(group) => may_await(group.stream()),
        _ => match leading_macro_call(&tokens[index..]) {
            Some((name, _)) => Operator::named(name) != Some(Operator::Yield),
            None => is_word(token, "await"),
        },
    })
}

/// The variables that the start of a body declares for its operators.
struct Names {
    types: Ident,
    /// The mailbox's `Turn`, or the slot's `Handle`.
    access: Ident,
    /// The mailbox's `Key`, or what tells a loan its type.
    key: Ident,
    /// Where the yielded type is `()` by default, the marker by which a yield turns that off.
    flag: Option<Ident>,
    label: Lifetime,
}

impl Names {
    fn new(definition: &Definition) -> Self {
        let may_never_yield = matches!(definition.yield_type, Type::Infer(_))
            && definition.fallibility == Fallibility::Never
            && !definition.lends
            && (Operator::ALL.iter())
                .all(|it| count_word(&definition.body.to_token_stream(), it.name()) == 0);
        Self {
            types: hidden("__coro_types"),
            access: hidden("__coro_access"),
            key: hidden("__coro_key"),
            flag: may_never_yield.then(|| hidden("__coro_yields")),
            // A label cannot be reached from a closure or an `async` block. So a yield that a macro
            // has moved into one fails the build, and rustc's error prints this name.
            label: Lifetime::new(
                "'a_macro_has_moved_this_yield_into_a_closure_or_an_async_block",
                Span::mixed_site(),
            ),
        }
    }
}

/// The definitions of `yield_!`, `yield_from!` and `yielder!`.
fn operators(definition: &Definition, kind: Kind, route: Route, names: &Names) -> TokenStream {
    let Names {
        types,
        access,
        key,
        flag,
        label,
    } = names;
    let given = match route {
        Route::Mailbox => quote!(#access),
        Route::Slot | Route::Loan => quote!(#access.reborrow()),
    };
    let raise_flag = flag
        .as_ref()
        .map(|it| quote!(let _: ::core::marker::PhantomData<::core::primitive::u8> = #it;));
    let given = quote!(if false { #raise_flag break #label ::coro::__private::unreached() } else { #given });
    // A `match` keeps the operand's temporaries to the end of the statement, as a call does. The pair
    // is bound whole, or a later yield in that statement would count as holding the turn.
    let pair = hidden("__coro_pair");
    let keep_turn = |expression: TokenStream| quote!(match #expression { #pair => { #access = #pair.0; #pair.1 } });

    let suspend = |item: TokenStream| match route {
        Route::Mailbox => keep_turn(quote!(#types.send(#item, #given).await.claim(#key))),
        Route::Slot => quote!(#types.suspend(#item, #given).await),
        Route::Loan => quote!(#key.lend(#item, #given).await),
    };
    let suspend = match kind {
        // As in a state machine, the operand's temporaries end first.
        Kind::Machine => {
            let item = hidden("__coro_item");
            let suspend = suspend(quote!(#item));
            quote!({ let #item = #types.item($value); #suspend })
        }
        _ => suspend(quote!($value)),
    };

    let operands = quote!($first, |item| item, #given);
    let child = |operand: TokenStream, has_first_input: bool| match (route, kind) {
        (Route::Slot, Kind::Stream) => delegate::pollable(
            definition,
            &quote!(#operand.__coro_nested()),
            has_first_input,
        ),
        _ => delegate::resumable(definition, &operand, has_first_input),
    };
    let given_child = child(quote!($child), true);
    let (import, delegate) = match (route, kind) {
        (Route::Mailbox, _) => (
            None,
            keep_turn(quote!(#types.delegate(#given_child, #operands).await)),
        ),
        (Route::Loan, _) => (None, lend_each(kind == Kind::Stream)),
        (Route::Slot, Kind::Stream) => (
            Some(quote!(IntoNested)),
            quote!(#types.delegate_async(#given_child, #operands).await),
        ),
        (Route::Slot, _) => (
            Some(quote!(JoinAny)),
            quote!(::coro::__private::Joiner(#given_child).join(#types, #operands).await),
        ),
    };
    let with_no_first_input = match definition.may_drop_inputs() {
        true => delegate::with_no_first_input(&child(quote!($child), false)),
        false => quote!(yield_from!($child, ())),
    };
    let import = import.map(|name| quote!(use ::coro::__private::#name as _;));
    let imports = delegate::imports();
    let [named_yield, named_delegation] = crate::front::names::rules(definition);
    let no_yielder = guards::refuse(Operator::Yielder);
    quote! {
        #import
        #imports
        macro_rules! yield_ {
            #named_yield
            () => { yield_!(()) };
            ($value:expr $(,)?) => { #suspend };
        }
        macro_rules! yield_from {
            #named_delegation
            ($child:expr $(,)?) => { #with_no_first_input };
            ($child:expr, $first:expr $(,)?) => { #delegate };
        }
        #no_yielder
    }
}

/// `yield_from!` in a lending body.
fn lend_each(is_async: bool) -> TokenStream {
    let (source, item) = (hidden("__coro_source"), hidden("__coro_item"));
    quote! {
        match (::coro::__private::into_source::<#is_async, _, _>($child), $first) {
            (#source, ()) => {
                let mut #source = ::core::pin::pin!(#source);
                while let ::core::option::Option::Some(#item) = ::coro::__private::next_item(#source.as_mut()).await {
                    yield_!(#item);
                }
            }
        }
    }
}

/// The async closure, as the runtime's `Closure`. For `Kind::Machine` it is the fallback's.
/// The statement `gate` comes first in it.
pub(super) fn body(definition: &Definition, kind: Kind, gate: Option<TokenStream>) -> TokenStream {
    let Definition {
        resume_type,
        yield_type,
        return_type,
        ..
    } = definition;
    let (route, names) = (Route::of(definition, kind), Names::new(definition));
    let operators = operators(definition, kind, route, &names);
    let Names {
        types,
        access,
        key,
        flag,
        label,
    } = &names;
    let (entry, input) = (hidden("__coro_entry"), closure::first_input());

    // The arguments are handed to the running future, which then has each of them only once.
    // No pattern can bind `self`, so that is captured.
    let (captured, handed): (Vec<Ident>, Vec<Ident>) =
        (closure::arguments(definition).into_iter()).partition(|name| name == "self");
    let arguments = quote!((#(#handed,)*));
    let (route, opening) = match route {
        Route::Mailbox => (
            quote!(ByMailbox<#yield_type, #resume_type>),
            quote! {
                let (#key, mut #access, #arguments, #input) = ::coro::__private::first_resume().await.open(#entry);
                let #types = ::coro::__private::Types::of_key(#key);
            },
        ),
        Route::Slot => (
            quote!(Slot<#yield_type, #resume_type>),
            quote! {
                let (mut #access, #arguments, #input) = #entry.open();
                let #types = ::coro::__private::Types::of(&#access);
            },
        ),
        Route::Loan => {
            let family = family(yield_type);
            (
                quote!(Slot<::coro::__private::Lends<#family>, ()>),
                quote! {
                    let (mut #access, #arguments, #input) = #entry.open();
                    let #key = ::coro::__private::Types::of(&#access);
                    let #types = ::coro::__private::Types::<#yield_type, ()>::WRITTEN;
                },
            )
        }
    };
    let flag = (flag.as_ref()).map(|it| quote!(let #it = #types.unit_by_default(0);));

    // rustc checks an async closure's body before it looks at the declared output, so a first
    // `return` must say what the others are coerced to.
    let (start, output_hint) = match definition.fallibility {
        Fallibility::Always => (
            quote!(failing),
            quote!(if false { return #types.succeed(()); }),
        ),
        Fallibility::Maybe => (quote!(failing), quote!()),
        Fallibility::Never if is_never(return_type) => (quote!(returning), quote!()),
        Fallibility::Never => {
            let option = quote!(::core::option::Option);
            let hint = quote!(if let #option::Some::<#return_type>(#input) = #option::None { return #input; });
            (quote!(returning), hint)
        }
    };
    let mode: Option<TokenStream> = closure::capture_mode(definition);
    let prologue: TokenStream = closure::prologue_capturing(captured, definition);
    let body: TokenStream = closure::body(
        definition,
        &operators,
        &quote!(#types.yielded()),
        &|unit| quote!(::coro::__private::Types::succeed(#types, #unit)),
    );
    let coroutine: TokenStream = quote! {
        ::coro::__private::Arguments::<::coro::__private::#route, _>::new(#arguments).#start(async #mode |#entry| {
            #gate
            #opening
            #flag
            #output_hint
            #prologue
            #label: { #body }
        })
    };
    if kind == Kind::Stream {
        return coroutine;
    }
    // The user has written no `.await` for these lints to speak of.
    let result: Ident = hidden("__coro_pinned");
    // What the state machine may do draws no warning from its fallback either.
    let lints = (kind == Kind::Machine).then(machine::allowed_lints);
    quote!({
        #lints
        #[allow(clippy::await_holding_lock, clippy::await_holding_refcell_ref)]
        let #result = #coroutine;
        #result
    })
}
