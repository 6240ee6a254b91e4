//! `dpqlz` against the reference data.
