//! Times each tool beside its yardstick and prints each ratio beside its target.
//!
//! Arguments choose groups of rows, as in `make bench ONLY=npf`. A run of all of them also
//! renews the figures in docs/performance.md and docs/benchmarks.md, and the chart.

mod alternatives;
mod auto;
mod avx512;
mod chart;
mod dpql;
mod dpqlz;
mod emod;
mod grids;
mod harness;
mod huff;
mod hus;
mod neon;
mod npf;
mod pipelines;
mod planes;
mod python;
mod qemu;
mod ranges;
mod report;
mod text;
mod trees;

use std::path::Path;

use harness::Bench;

type Group = (&'static str, fn(&Bench));

const GROUPS: &[Group] = &[
    ("huff", huff::rows),
    ("auto", auto::rows),
    ("grids", grids::rows),
    ("trees", trees::rows),
    ("text", text::rows),
    ("planes", planes::rows),
    ("ranges", ranges::rows),
    ("python", python::rows),
    ("npf", npf::rows),
    ("pipelines", pipelines::rows),
    ("dpql", dpql::rows),
    ("dpqlz", dpqlz::rows),
    ("hus", hus::rows),
    ("emod", emod::rows),
    ("avx512", avx512::rows),
    ("neon", neon::rows),
    // Last, since its table has other columns.
    ("alternatives", alternatives::rows),
];

fn main() {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    for name in &chosen {
        assert!(GROUPS.iter().any(|(group, _)| group == name), "there is no group called {name}");
    }
    let bench = Bench::new();
    report::print_head();
    for (name, rows) in GROUPS {
        if chosen.is_empty() || chosen.iter().any(|word| word == name) {
            rows(&bench);
        }
    }
    if chosen.is_empty() {
        report::save(&Path::new(env!("CARGO_MANIFEST_DIR")).join("docs"));
    }
}
