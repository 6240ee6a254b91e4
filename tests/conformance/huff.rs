use std::cmp::Reverse;
use std::collections::BinaryHeap;

use assert_cmd::Command;

use crate::common::{command, shell};
use crate::data::{self, CPU_LEVELS, sha256};

/// Each table column, and the flag that writes it.
const MODES: [(&str, &str); 3] =
    [("fgk", "--raw"), ("vitter", "--raw -a vitter"), ("classic", "--classic")];

fn huff(level: &str, flags: &str, input: &[u8]) -> Vec<u8> {
    let mut huff = command(&format!("huff {flags}"));
    huff.env("BITMILL_CPU", level).write_stdin(input).assert().success().get_output().stdout.clone()
}

#[test]
fn vectors_match_in_both_directions() {
    for row in data::table("huff/vectors.tsv") {
        let input = hex::decode(&row["input_hex"]).unwrap();
        for (level, (column, flag)) in CPU_LEVELS.iter().flat_map(|l| MODES.map(|mode| (l, mode))) {
            let expected = hex::decode(&row[&format!("{column}_hex")]).unwrap();
            let case = format!("{} {column} {level}", row["name"]);
            assert_eq!(huff(level, flag, &input), expected, "{case}");
            assert_eq!(huff(level, &format!("-d {flag}"), &expected), input, "{case}");
        }
    }
}

#[test]
fn bare_corpus_streams_match_in_both_directions() {
    for row in data::table("huff/corpus.tsv") {
        let input = data::read(&format!("corpus/{}", row["file"]));
        for (level, (column, flag)) in CPU_LEVELS.iter().flat_map(|l| MODES.map(|mode| (l, mode))) {
            let case = format!("{} {column} {level}", row["file"]);
            let encoded = huff(level, flag, &input);
            if row[&format!("{column}_bytes")] != "-" {
                assert_eq!(encoded.len().to_string(), row[&format!("{column}_bytes")], "{case}");
                assert_eq!(sha256(&encoded), row[&format!("{column}_sha256")], "{case}");
            }
            assert!(huff(level, &format!("-d {flag}"), &encoded) == input, "{case}");
        }
    }
}

#[test]
fn the_corpus_round_trips_in_frames() {
    for (name, input) in data::corpus() {
        for flags in ["-a fgk", "-a vitter"] {
            let encoded = huff("", &format!("{flags} -T1"), &input);
            for level in CPU_LEVELS {
                let case = format!("{name} {flags} {level}");
                assert!(huff(level, &format!("{flags} -T2"), &input) == encoded, "{case}");
                assert!(huff(level, "-d", &encoded) == input, "{case}");
            }
            let wide = huff("", &format!("{flags} --symbol-bits 16"), &input);
            assert!(huff("", "-d", &wide) == input, "{name} {flags} in pairs");
        }
    }
}

/// The bits that a static Huffman code takes for symbols with these counts, its table aside.
fn static_bits(counts: &[usize]) -> usize {
    let mut trees: BinaryHeap<_> = counts.iter().copied().map(Reverse).collect();
    let mut bits = 0;
    while let (Some(Reverse(first)), Some(Reverse(second))) = (trees.pop(), trees.pop()) {
        bits += first + second;
        trees.push(Reverse(first + second));
    }
    bits
}

#[test]
fn vitter_stays_within_a_bit_a_symbol_of_static_huffman() {
    for (name, input) in data::corpus() {
        let mut counts = vec![0; 256];
        input.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        counts.retain(|&count| count > 0);
        // A stream's last byte may hold as little as one bit of a symbol.
        let bits = 8 * huff("", "--raw -a vitter", &input).len() - 7;
        let (literals, best) = (8 * counts.len(), static_bits(&counts));
        assert!(bits <= literals + best + input.len(), "{name}: {bits} against {best}");
    }
}

#[test]
fn pairs_make_utf16_text_a_quarter_smaller() {
    let text = String::from_utf8(data::read("corpus/alice29.txt")).unwrap();
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let utf16: Vec<u8> = text.encode_utf16().flat_map(order).collect();
        for name in ["fgk", "vitter"] {
            let size = |bits| huff("", &format!("-a {name} --symbol-bits {bits}"), &utf16).len();
            assert!(4 * size(16) <= 3 * size(8), "{name}: {} against {}", size(16), size(8));
        }
    }
}

#[test]
fn auto_reaches_its_sizes_on_numbers() {
    let (mut logs, mut joined, mut apart) = (Vec::new(), Vec::new(), 0);
    for row in data::table("numbers/sizes.tsv") {
        let (name, input) = (&row["file"], data::read(&format!("numbers/{}", row["file"])));
        let size = auto_size(name, &input);
        let share = size as f64 / input.len() as f64;
        assert!(share <= row["at_most"].parse().unwrap(), "{name}: {share}");
        // That one shrinks so far that it would decide the mean alone.
        logs.extend((name != "ticks.npy").then_some(share.ln()));
        apart += size;
        joined.extend(input);
    }
    let mean = (logs.iter().sum::<f64>() / logs.len() as f64).exp();
    assert!(mean <= 0.242, "{mean}");
    let together = auto_size("all", &joined);
    assert!(together <= apart + apart / 10, "{together} against {apart}");
}

#[test]
fn auto_reaches_its_sizes_on_grids() {
    let mut logs = [Vec::new(), Vec::new()];
    for row in data::table("grids/sizes.tsv") {
        let (name, input) = (&row["file"], data::read(&format!("grids/{}", row["file"])));
        let smallest = huff("", "-a auto -9", &input);
        assert!(huff("", "-d", &smallest) == input, "{name}");
        let sizes = [(auto_size(name, &input), "at_most"), (smallest.len(), "at_most_9")];
        for ((size, column), logs) in sizes.into_iter().zip(&mut logs) {
            let share = size as f64 / input.len() as f64;
            assert!(share <= row[column].parse().unwrap(), "{name} {column}: {share}");
            logs.push(share.ln());
        }
    }
    let means = logs.map(|logs| (logs.iter().sum::<f64>() / logs.len() as f64).exp());
    assert!(means[0] <= 0.29 && means[1] <= 0.27, "{means:?}");
}

#[test]
fn grids_with_a_compressed_base_take_less_than_64_mib() {
    let names = ["bayer.raw", "echam3d.nc", "etopo5.nc", "kodim05.ppm", "mri-ch2.nii", "adk.dcd"];
    let input = names.map(|name| data::read(&format!("grids/{name}"))).concat();
    let mut base = input.clone();
    base.chunks_exact_mut(1 << 20).for_each(|part| part[100_000..].reverse());
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("input"), input).unwrap();
    std::fs::write(folder.path().join("base"), huff("", "-a auto", &base)).unwrap();
    let script = "small() { /usr/bin/time -o peak -f %M huff -T2 --base base $1; test $(cat peak) -lt 65536; }
        small -9 < input > coded; small -d < coded | cmp - input; ! huff -t coded";
    shell(folder.path(), script).assert().success();
}

#[test]
fn the_highest_level_is_never_much_worse_than_zstd_7() {
    for (name, input) in data::corpus() {
        let zstd = Command::new("zstd").arg("-7").write_stdin(&input[..]).assert().success();
        let (size, theirs) = (huff("", "-a auto -9", &input).len(), zstd.get_output().stdout.len());
        assert!(size <= theirs + theirs / 20 + 128, "{name}: {size} against {theirs}");
    }
}

#[test]
fn auto_is_never_much_worse_than_zstd_or_planes() {
    for (name, input) in data::corpus() {
        let zstd = Command::new("zstd").arg("-1").write_stdin(&input[..]).assert().success();
        let best = zstd.get_output().stdout.len().min(huff("", "-a planes", &input).len());
        let size = auto_size(&name, &input);
        assert!(size <= best + best / 20 + 128, "{name}: {size} against {best}");
    }
}

/// The size of `input`, which must come back, and give the same bytes everywhere.
fn auto_size(name: &str, input: &[u8]) -> usize {
    let encoded = huff("", "-a auto -T1", input);
    for level in CPU_LEVELS {
        assert!(huff(level, "-a auto -T2", input) == encoded, "{name} {level}");
        assert!(huff(level, "-d", &encoded) == input, "{name} {level}");
    }
    encoded.len()
}

#[test]
fn planes_reaches_its_sizes_and_is_never_much_worse_than_fast() {
    for (name, input) in data::corpus() {
        let encoded = huff("", "-a planes -T1", &input);
        for level in CPU_LEVELS {
            assert!(huff(level, "-a planes -T2", &input) == encoded, "{name} {level}");
            assert!(huff(level, "-d", &encoded) == input, "{name} {level}");
        }
        let most = match name.as_str() {
            "mr" => input.len() * 345 / 1000,
            "geo" => input.len() * 57 / 100,
            _ => huff("", "-a fast", &input).len() * 102 / 100 + 64,
        };
        assert!(encoded.len() <= most, "{name}: {} against {most}", encoded.len());
    }
}
