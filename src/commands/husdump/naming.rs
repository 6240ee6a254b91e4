//! Gives each design's output a unique name.
//!
//! Names are compared without case, as on a machine's USB stick. Only their hashes are kept, to
//! save memory. A hash collision only makes a name longer than it need be.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::cli::caseless_hash;

#[derive(Default)]
pub struct Naming {
    /// The stems that several designs have. Each of those designs keeps its old suffix.
    shared: HashSet<u64>,
    /// What each design is called before its new suffix, sorted.
    bases: Vec<u64>,
    /// For each base that several designs still have, the last number given out.
    numbers: HashMap<u64, u64>,
}

impl Naming {
    pub fn of(designs: impl Iterator<Item = PathBuf> + Clone) -> Self {
        let mut naming = Self::default();
        // `a.dst` may keep its suffix, and so come to share a name with `a.dst.pes`.
        for _ in 0..2 {
            let repeated = naming.find_repeated(designs.clone());
            if repeated.is_empty() {
                return naming;
            }
            naming.shared.extend(repeated);
        }
        naming.numbers = naming.find_repeated(designs).into_iter().map(|base| (base, 0)).collect();
        naming
    }

    /// The name for the next of the designs: `rose.pes`, `rose.dst.pes` or `rose.dst.2.pes`.
    pub fn next(&mut self, design: &Path, suffix: &str) -> PathBuf {
        self.numbered(self.base(design), suffix)
    }

    /// Returns a name that no design has or will get, for a design whose own name cannot be used.
    pub fn spare(&mut self, base: &Path, suffix: &str) -> PathBuf {
        let base = base.as_os_str().to_owned();
        let is_taken = self.bases.binary_search(&key(&base)).is_ok();
        self.numbers.entry(key(&base)).or_insert(is_taken.into());
        self.numbered(base, suffix)
    }

    fn numbered(&mut self, base: OsString, suffix: &str) -> PathBuf {
        let mut name = base.clone();
        if let Some(number) = self.numbers.get_mut(&key(&base)) {
            *number += 1;
            while *number > 1 {
                name.clone_from(&base);
                name.push(format!(".{number}"));
                if self.bases.binary_search(&key(&name)).is_err() {
                    break;
                }
                *number += 1;
            }
        }
        name.push(format!(".{suffix}"));
        name.into()
    }

    fn base(&self, design: &Path) -> OsString {
        let stem = design.with_extension("").into_os_string();
        if self.shared.contains(&key(&stem)) { design.into() } else { stem }
    }

    fn find_repeated(&mut self, designs: impl Iterator<Item = PathBuf>) -> Vec<u64> {
        let mut bases = std::mem::take(&mut self.bases);
        bases.clear();
        bases.extend(designs.map(|design| key(&self.base(&design))));
        bases.sort_unstable();
        self.bases = bases;
        self.bases.chunk_by(u64::eq).filter(|run| run.len() > 1).map(|run| run[0]).collect()
    }
}

fn key(name: &OsString) -> u64 {
    caseless_hash(name.as_ref())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_design_gets_a_name_of_its_own() {
        let cases = [
            ("a.hus", "a.jef"),
            ("sub/a.hus", "sub/a.jef"),
            ("v1.2.hus", "v1.2.jef"),
            ("Rose.dst", "Rose.dst.jef"),
            ("rose.hus", "rose.hus.jef"),
            ("rose.dst.pes", "rose.dst.pes.jef"),
            ("x.pes", "x.pes.jef"),
            ("x.PES", "x.PES.3.jef"),
            ("x.pes.2.vip", "x.pes.2.jef"),
            ("x.pes", "x.pes.4.jef"),
        ];
        let mut naming = Naming::of(cases.iter().map(|(design, _)| design.into()));
        for (design, name) in cases {
            assert_eq!(naming.next(design.as_ref(), "jef"), Path::new(name));
        }
    }
}
