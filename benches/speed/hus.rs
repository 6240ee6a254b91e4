//! HUS decompression against oxideav-embroidery, and conversion against pyembroidery.

use std::hint::black_box;

use bitmill::hus::compression::decompress;

use crate::harness::{Bench, Job, process, row};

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
        vec![(name, Some(0.3), passes(&streams, ours))],
    );

    let design = [bench.data("hus/geometric_objects.hus")];
    let convert =
        format!("{CONVERT} {} {}", design[0].display(), bench.file("out.dst", &[]).display());
    bench.compare(
        "pyembroidery",
        process(&convert, &design),
        vec![row("husdump --to dst", Some(0.02), &design)],
    );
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
