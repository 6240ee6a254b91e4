//! The reference data, which lives outside the project.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

/// The values of `BITMILL_CPU` that choose different code in every codec.
pub const CPU_LEVELS: [&str; 2] = ["portable", "avx2"];

/// A file under `BITMILL_DATA`, which must exist.
pub fn path(relative: &str) -> PathBuf {
    let root = std::env::var_os("BITMILL_DATA").unwrap_or("../shared/data".into());
    let path = Path::new(&root).join(relative);
    path.canonicalize().unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

pub fn read(relative: &str) -> Vec<u8> {
    std::fs::read(path(relative)).unwrap()
}

/// The rows of a tab-separated table, by column name.
pub fn table(relative: &str) -> Vec<HashMap<String, String>> {
    let text = String::from_utf8(read(relative)).unwrap();
    let mut lines = text.lines().map(|line| line.split('\t').map(str::to_owned));
    let heading = lines.next().unwrap();
    let rows: Vec<_> = lines.map(|cells| heading.clone().zip(cells).collect()).collect();
    assert!(!rows.is_empty(), "{relative} has no rows");
    rows
}

/// Each corpus file's name and bytes.
pub fn corpus() -> impl Iterator<Item = (String, Vec<u8>)> {
    let names = table("corpus/SOURCES.tsv").into_iter().map(|row| row["file"].clone());
    names.map(|name| (name.clone(), read(&format!("corpus/{name}"))))
}

pub fn sha256(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}
