//! The one list of arities, from which every per-tuple impl is made.

/// Calls `$callback!` once, with a row for each arity from 1 to 26.
///
/// A row reads `{ 2 Join2 (0 F1 T1 a1) (1 F2 T2 a2) }`: the arity, the name of its join, and for
/// each member its tuple index, two type names and a variable name.
macro_rules! with_arities {
    ($callback:ident) => {
        $crate::arity::with_arities! { @grow $callback [] []
            (1 Join1 0 F1 T1 a1) (2 Join2 1 F2 T2 a2) (3 Join3 2 F3 T3 a3)
            (4 Join4 3 F4 T4 a4) (5 Join5 4 F5 T5 a5) (6 Join6 5 F6 T6 a6)
            (7 Join7 6 F7 T7 a7) (8 Join8 7 F8 T8 a8) (9 Join9 8 F9 T9 a9)
            (10 Join10 9 F10 T10 a10) (11 Join11 10 F11 T11 a11) (12 Join12 11 F12 T12 a12)
            (13 Join13 12 F13 T13 a13) (14 Join14 13 F14 T14 a14) (15 Join15 14 F15 T15 a15)
            (16 Join16 15 F16 T16 a16) (17 Join17 16 F17 T17 a17) (18 Join18 17 F18 T18 a18)
            (19 Join19 18 F19 T19 a19) (20 Join20 19 F20 T20 a20) (21 Join21 20 F21 T21 a21)
            (22 Join22 21 F22 T22 a22) (23 Join23 22 F23 T23 a23) (24 Join24 23 F24 T24 a24)
            (25 Join25 24 F25 T25 a25) (26 Join26 25 F26 T26 a26)
        }
    };
    (@grow $callback:ident [$($rows:tt)*] [$($seen:tt)*]
        ($n:tt $Join:ident $($member:tt)*) $($rest:tt)*
    ) => {
        $crate::arity::with_arities! { @grow $callback
            [$($rows)* { $n $Join $($seen)* ($($member)*) }] [$($seen)* ($($member)*)] $($rest)*
        }
    };
    (@grow $callback:ident [$($rows:tt)*] $seen:tt) => {
        $callback! { $($rows)* }
    };
}
pub(crate) use with_arities;

/// Calls `$callback!` once for each row of [`with_arities`], without the braces.
macro_rules! for_each_arity {
    ($callback:ident) => {
        $crate::arity::for_each_arity!($callback $);
    };
    ($callback:ident $d:tt) => {
        macro_rules! each_row {
            ($d({ $d($d row:tt)* })*) => { $d($callback! { $d($d row)* })* };
        }
        $crate::arity::with_arities!(each_row);
    };
}
pub(crate) use for_each_arity;
