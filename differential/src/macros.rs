//! A user's macros. They are defined outside the bodies, so the compiler cannot see their rules.

/// Evaluates to its argument.
#[macro_export]
macro_rules! opaque {
    ($value:expr) => {
        $value
    };
}

/// Evaluates its argument twice.
#[macro_export]
macro_rules! twice {
    ($value:expr) => {
        $value * 10 + $value
    };
}

/// Hides a yield.
#[macro_export]
macro_rules! emit {
    ($item:expr) => {
        yield_!($item)
    };
}

/// Hides a yield that is followed by a `return`.
#[macro_export]
macro_rules! give_up_if {
    ($condition:expr, $item:expr, $result:expr) => {
        if $condition {
            yield_!($item);
            return $result;
        }
    };
}

/// Hides a `return` of any value.
#[macro_export]
macro_rules! stop_if {
    ($condition:expr, $result:expr) => {
        if $condition {
            return $result;
        }
    };
}

/// Hides the `return` of an error.
#[macro_export]
macro_rules! require {
    ($site:expr) => {
        if $crate::e($site) == 0 {
            return Err($crate::d($site));
        }
    };
}

/// Hides a `?`.
#[macro_export]
macro_rules! checked {
    ($result:expr) => {
        $result?
    };
}

/// Declares a guard that lasts to the end of the caller's block, which its name does not suggest.
#[macro_export]
macro_rules! note {
    ($site:expr) => {
        let _entry = $crate::loose($crate::d($site));
    };
}

/// Declares a guard under a name that the caller chooses.
#[macro_export]
macro_rules! prepare {
    ($name:pat, $site:expr) => {
        let $name = $crate::d($site);
    };
}
