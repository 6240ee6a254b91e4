//! `emod` against the reference data.
