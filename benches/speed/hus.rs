//! HUS decompression against oxideav-embroidery, and conversion against pyembroidery.

use std::hint::black_box;
use std::path::Path;
use std::process::Command;

use bitmill::embroidery::compression::decompress;
use tempfile::TempDir;

use crate::harness::{Bench, Job, process, read, row, succeed};

/// One pass over all designs is too short to time.
const PASSES: usize = 100;
const CONVERT: &str = "python3 -c __import__('pyembroidery').convert(*__import__('sys').argv[1:])";

/// A compressed stream and the length of its data.
type Stream = (Vec<u8>, usize);

pub fn rows(bench: &Bench) {
    let files = bench.data("hus").read_dir().expect("the designs").flatten();
    let files = files.map(|entry| std::fs::read(entry.path()).expect("a readable file"));
    let designs = files.filter(|file| matches!(file[..], [0x5b | 0x5d, _, 0xc8 | 0x90, ..]));
    let streams: Vec<Stream> = designs.flat_map(|file| streams_of(&file)).collect();
    let ours = |stream: &[u8], len| decompress(stream, len).expect("a real stream").data;
    let theirs = |stream: &[u8], len| {
        oxideav_embroidery::gl::decompress(stream, len).expect("a real stream").0
    };
    assert!(streams.iter().all(|(stream, len)| ours(stream, *len) == theirs(stream, *len)));
    let name = format!("HUS decompression in process, {} streams {PASSES} times", streams.len());
    bench.compare(
        "`oxideav_embroidery::gl`",
        passes(&streams, theirs),
        vec![(name, None, passes(&streams, ours))],
    );

    let design = [bench.data("hus/geometric_objects.hus")];
    let convert =
        format!("{CONVERT} {} {}", design[0].display(), bench.file("out.dst", &[]).display());
    bench.compare(
        "pyembroidery",
        process(&convert, &design),
        vec![row("husdump --to dst", None, &design)],
    );
    folder_rows(bench);
}

fn folder_rows(bench: &Bench) {
    let scratch = TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).expect("a scratch directory");
    let designs = TempDir::new_in(&scratch).expect("a scratch directory");
    let table = String::from_utf8(read(&bench.data("machines/expected.tsv"))).expect("text");
    let names = table.lines().skip(1).filter_map(|line| line.split('\t').next());
    // pyembroidery goes by the suffix, and does not know this one.
    let names: Vec<_> = names.filter(|name| !name.ends_with('+')).collect();
    for name in &names {
        let from = bench.data(&format!("machines/{name}"));
        std::fs::copy(from, designs.path().join(name)).expect("room for a copy");
    }
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/speed/convert_folder.py");
    let name = format!("`husdump -T1 -r --to pes --output-dir`, {} designs", names.len());
    bench.compare(
        "pyembroidery",
        into_new_folder(&scratch, "python3", designs.path(), vec![script], None),
        vec![(name, None, husdump(&scratch, "-r --to pes", designs.path()))],
    );

    let machines = bench.data("machines");
    let ours = husdump(&scratch, "--machine viking", &machines);
    bench.compare(
        "its own `-r --to vp3`",
        husdump(&scratch, "-r --to vp3", &machines),
        vec![("`husdump -T1 --machine viking`, data/machines".into(), Some(2.0), ours)],
    );
}

fn husdump<'a>(scratch: &'a TempDir, flags: &'a str, designs: &'a Path) -> Job<'a> {
    let words = flags.split(' ').chain(["-T1"]).collect();
    into_new_folder(scratch, env!("CARGO_BIN_EXE_husdump"), designs, words, Some("--output-dir"))
}

/// Each run fills a new folder, so that no program pays for replacing files.
fn into_new_folder<'a>(
    scratch: &'a TempDir,
    program: &'a str,
    designs: &'a Path,
    words: Vec<&'a str>,
    flag: Option<&'a str>,
) -> Job<'a> {
    Box::new(move || {
        let results = TempDir::new_in(scratch).expect("a scratch directory").keep();
        succeed(Command::new(program).args(&words).arg(designs).args(flag).arg(results));
    })
}

fn streams_of(file: &[u8]) -> [Stream; 3] {
    let word =
        |at: usize| u32::from_le_bytes(std::array::from_fn(|index| file[at + index])) as usize;
    let edges = [word(0x14), word(0x18), word(0x1c), file.len()];
    [0, 1, 2].map(|index| (file[edges[index]..edges[index + 1]].to_vec(), word(4)))
}

fn passes<'a>(streams: &'a [Stream], decoder: impl Fn(&[u8], usize) -> Vec<u8> + 'a) -> Job<'a> {
    Box::new(move || {
        for (stream, len) in streams.iter().cycle().take(PASSES * streams.len()) {
            black_box(decoder(black_box(stream), *len));
        }
    })
}
