//! `dpqlz` against its yardsticks.

pub fn rows(_: &crate::harness::Bench) {}
