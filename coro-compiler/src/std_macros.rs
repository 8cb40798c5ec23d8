//! The one list of std's macros, and what each does with its arguments.
//!
//! They are known by name. Any other macro is opaque: it may do anything with its tokens.

use syn::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StdMacro {
    /// `format!`, `println!` and the like: a format string and its arguments.
    Format,
    /// As `Format`, and the result borrows the arguments.
    FormatArgs,
    /// As `Format`, and it does not return.
    Panic,
    /// A receiver, then as `Format`.
    Write,
    /// A condition, then a message that is only evaluated on failure.
    Assert,
    /// Two borrowed operands, then such a message.
    AssertCompare,
    Vec,
    Dbg,
    Matches,
    /// It evaluates none of its arguments.
    Inert,
}

impl StdMacro {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "format" | "print" | "println" | "eprint" | "eprintln" => Self::Format,
            "format_args" => Self::FormatArgs,
            "panic" | "unreachable" | "todo" | "unimplemented" => Self::Panic,
            "write" | "writeln" => Self::Write,
            "assert" | "debug_assert" => Self::Assert,
            "assert_eq" | "assert_ne" | "debug_assert_eq" | "debug_assert_ne" => {
                Self::AssertCompare
            }
            "vec" => Self::Vec,
            "dbg" => Self::Dbg,
            "matches" => Self::Matches,
            "stringify" | "concat" | "line" | "column" | "file" | "module_path" | "cfg" | "env"
            | "option_env" | "include_str" | "include_bytes" | "compile_error" | "thread_local" => {
                Self::Inert
            }
            _ => return None,
        })
    }

    /// The macro that `path` names, if it is a bare name or begins with one of std's crates.
    pub fn at(path: &Path) -> Option<Self> {
        let (first, last) = (path.segments.first()?, path.segments.last()?);
        let is_std = ["std", "core", "alloc"].iter().any(|it| first.ident == it);
        Self::named(&last.ident.to_string()).filter(|_| path.segments.len() == 1 || is_std)
    }

    /// Where the format string stands among the arguments.
    pub fn format_position(self) -> Option<usize> {
        match self {
            Self::Format | Self::FormatArgs | Self::Panic => Some(0),
            Self::Write | Self::Assert => Some(1),
            Self::AssertCompare => Some(2),
            Self::Vec | Self::Dbg | Self::Matches | Self::Inert => None,
        }
    }
}
