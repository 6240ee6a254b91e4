//! Connects `emod` to its input and output.
