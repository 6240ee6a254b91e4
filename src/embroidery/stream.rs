//! The names of the parts of a HUS or VIP file.

use std::fmt;

/// One of the three streams of a HUS or VIP file, each with a byte for each record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stream {
    /// The commands.
    Attribute,
    /// The signed steps to the right.
    X,
    /// The signed steps up.
    Y,
}

impl fmt::Display for Stream {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(["attribute", "x", "y"][*self as usize])
    }
}
