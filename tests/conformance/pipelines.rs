//! The manuals' examples that need GNU parallel.

use crate::common::examples;
use crate::common::installation::Installation;

#[test]
fn pieces_that_parallel_compresses_read_as_one() {
    let all = examples::all().into_iter().flat_map(|(_, examples)| examples);
    let chosen: Vec<_> = all.filter(|example| examples::needs_more(example)).collect();
    assert!(!chosen.is_empty());
    let installed = Installation::new();
    for example in chosen {
        installed.shell(&example).success().stdout("900000\n");
    }
}
