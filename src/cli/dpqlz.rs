//! Connects `dpqlz` to its input and output.
