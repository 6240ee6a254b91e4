//! Non-prefix-free coding.
