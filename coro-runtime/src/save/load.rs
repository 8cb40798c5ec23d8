//! Loads a coroutine whose type has no name, by naming the function that returns it.

use super::Save;
use super::refusal::{Fault, Refusal};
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
/// It reads one save, and leaves what follows in `deserializer`. To refuse that, ask the format:
///
/// ```
/// # #[coro::coroutine(yield = u32, serde)]
/// # fn count(from: u32, to: u32) {
/// #     for n in from..to {
/// #         yield_!(n);
/// #     }
/// # }
/// let save: String = serde_json::to_string(&count(1, 4))? + "]";
/// let mut json = serde_json::Deserializer::from_str(&save);
/// coro::load(count, &mut json)?;
/// assert!(json.end().is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the save is damaged, or is not of this coroutine as it is written now.
pub fn load<'de, Arguments, S: Save, D: Deserializer<'de>>(
    function: impl Makes<Arguments, Coroutine = Machine<S>>,
    deserializer: D,
) -> Result<Machine<S>, LoadError<D::Error>> {
    drop(function);
    let mut refusal = Some(Refusal::UNREADABLE);
    S::load(deserializer, &mut refusal)
        .map(Machine)
        .map_err(|cause| LoadError::new(S::NAME, refusal.unwrap_or(Refusal::UNREADABLE), cause))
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
    /// The code is not that which made the save: it has another version, or it has been edited and
    /// either declares no version or no longer fits the save.
    #[non_exhaustive]
    Changed {
        /// The name of the coroutine that was to be loaded.
        coroutine: &'static str,
        #[doc(hidden)]
        refusal: Refusal,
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
        /// The number of the format that the save states.
        version: u32,
    },
    /// The save is damaged, or a value or a delegate in it could not be loaded.
    #[non_exhaustive]
    Unreadable {
        /// The name of the coroutine that was to be loaded.
        coroutine: &'static str,
        /// What the data format reported. It is also the error's `source`.
        cause: E,
        #[doc(hidden)]
        refusal: Refusal,
    },
}

impl<E> LoadError<E> {
    fn new(coroutine: &'static str, refusal: Refusal, cause: E) -> Self {
        match refusal.fault {
            Fault::Foreign => Self::Foreign { coroutine },
            Fault::Format(version) => Self::UnknownFormat { coroutine, version },
            _ if refusal.is_change => Self::Changed { coroutine, refusal },
            _ => Self::Unreadable {
                coroutine,
                cause,
                refusal,
            },
        }
    }

    /// The `N` of `serde(version = N)` in the code that made the save.
    ///
    /// It is `None` if that code declared no version, if the save is of another coroutine or in an
    /// unknown format, or if the load failed before it came to the version.
    pub fn stored_version(&self) -> Option<u32> {
        self.parts().1.version
    }

    fn parts(&self) -> (&'static str, Refusal) {
        let of = |fault: Fault| Refusal {
            fault,
            ..Refusal::UNREADABLE
        };
        match *self {
            Self::Foreign { coroutine } => (coroutine, of(Fault::Foreign)),
            Self::UnknownFormat { coroutine, version } => (coroutine, of(Fault::Format(version))),
            Self::Changed { coroutine, refusal }
            | Self::Unreadable {
                coroutine, refusal, ..
            } => (coroutine, refusal),
        }
    }
}

impl<E> Display for LoadError<E> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let (coroutine, refusal) = self.parts();
        refusal.of(coroutine).fmt(formatter)
    }
}

impl<E: Error + 'static> Error for LoadError<E> {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        match self {
            Self::Unreadable { cause, .. } => Some(cause),
            _ => None,
        }
    }
}
