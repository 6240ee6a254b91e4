//! Connects `dpql` to its input and output.
