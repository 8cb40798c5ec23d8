//! Loads a coroutine whose type has no name, by naming the function that returns it.

use super::{Refusal, Save};
use crate::Machine;
use core::error::Error;
use core::fmt::{self, Display, Formatter};
use serde_core::Deserializer;

/// Loads a save of the coroutine that `function` returns. The function is not called.
///
/// ```
/// #[coro::coroutine(yield = u32, serde)]
/// fn count(from: u32, to: u32) {
///     for n in from..to {
///         yield_!(n);
///     }
/// }
///
/// let mut numbers = count(1, 4);
/// assert_eq!(numbers.next(), Some(1));
/// let save: Vec<u8> = postcard::to_allocvec(&numbers)?;
///
/// let numbers = coro::load(count, &mut postcard::Deserializer::from_bytes(&save))?;
/// assert_eq!(numbers.collect::<Vec<_>>(), [2, 3]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// It takes a function or a method of up to 32 parameters, or a closure that makes the coroutine.
///
/// # Errors
/// If the save is damaged, or is not of this coroutine as it is written now.
pub fn load<'de, Arguments, S: Save, D: Deserializer<'de>>(
    function: impl Makes<Arguments, Coroutine = Machine<S>>,
    deserializer: D,
) -> Result<Machine<S>, LoadError<D::Error>> {
    drop(function);
    let (coroutine, mut refusal): (&str, Option<Refusal>) = (S::NAME, None);
    S::load(deserializer, &mut refusal)
        .map(Machine)
        .map_err(|cause| match refusal {
            Some(refusal) => refusal.of(coroutine),
            None => LoadError::Unreadable { coroutine, cause },
        })
}

/// As [`load`], through a format's own entry point, and with that format's errors.
///
/// ```
/// # #[coro::coroutine(yield = u32, serde)]
/// # fn count(from: u32, to: u32) {
/// #     for n in from..to {
/// #         yield_!(n);
/// #     }
/// # }
/// let save: String = serde_json::to_string(&count(1, 4))?;
/// let numbers = coro::load_with(count, || serde_json::from_str(&save))?;
/// assert_eq!(numbers.sum::<u32>(), 6);
/// # Ok::<(), serde_json::Error>(())
/// ```
///
/// # Errors
/// Those of `read`.
pub fn load_with<Arguments, S: Save, E>(
    function: impl Makes<Arguments, Coroutine = Machine<S>>,
    read: impl FnOnce() -> Result<Machine<S>, E>,
) -> Result<Machine<S>, E> {
    drop(function);
    read()
}

/// A function of any arity.
#[doc(hidden)]
#[diagnostic::on_unimplemented(message = "`{Self}` is not a function that returns a coroutine")]
pub trait Makes<Arguments> {
    type Coroutine;
}

macro_rules! makes {
    ($($first:ident $($rest:ident)*)?) => {
        impl<F: FnOnce($($first $(, $rest)*)?) -> C, C $(, $first $(, $rest)*)?>
            Makes<($($first, $($rest,)*)?)> for F
        {
            type Coroutine = C;
        }
        $(makes!($($rest)*);)?
    };
}

makes!(
    A1 A2 A3 A4 A5 A6 A7 A8 A9 A10 A11 A12 A13 A14 A15 A16
    A17 A18 A19 A20 A21 A22 A23 A24 A25 A26 A27 A28 A29 A30 A31 A32
);

/// Why [`load`] refused a save. `E` is the error of the data format.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LoadError<E> {
    /// The coroutine's parameters, types or body are not those that made the save.
    #[non_exhaustive]
    Changed {
        /// The name of the coroutine that was to be loaded.
        coroutine: &'static str,
    },
    /// The save is of a coroutine with another name.
    #[non_exhaustive]
    Foreign {
        /// The name of the coroutine that was to be loaded.
        coroutine: &'static str,
    },
    /// The save is in a format that this release of coro does not know.
    #[non_exhaustive]
    UnknownFormat {
        /// The name of the coroutine that was to be loaded.
        coroutine: &'static str,
        /// The version that the save states.
        version: u32,
    },
    /// The save is damaged, or a value or a delegate in it could not be loaded.
    #[non_exhaustive]
    Unreadable {
        /// The name of the coroutine that was to be loaded.
        coroutine: &'static str,
        /// What the data format reported.
        cause: E,
    },
}

impl<E: Display> Display for LoadError<E> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Changed { coroutine } => write!(
                formatter,
                "cannot load coroutine `{coroutine}`: its code has changed since the save was made"
            ),
            Self::Foreign { coroutine } => write!(
                formatter,
                "cannot load coroutine `{coroutine}`: the save is of another coroutine"
            ),
            Self::UnknownFormat { coroutine, version } => write!(
                formatter,
                "cannot load coroutine `{coroutine}`: this release of coro does not know save format {version}"
            ),
            Self::Unreadable { coroutine, cause } => {
                write!(formatter, "unreadable save of `{coroutine}`: {cause}")
            }
        }
    }
}

impl<E: fmt::Debug + Display> Error for LoadError<E> {}
