//! `dpql` against the reference data.
