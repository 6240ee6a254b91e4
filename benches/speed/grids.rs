//! `huff -a auto` on grids, pictures and signals, beside zstd, xz, pcodec and a specialist for each.

use std::path::Path;

use crate::auto::{both_ways, pcodec};
use crate::harness::{Bench, Trial, file_len, process, read, timed};
use crate::planes::python;
use crate::report::print_row;

const ZSTD: &str = "zstd -3 --single-thread";

/// What the peers must be told of each file: the type, the length of the header, the specialist, and
/// the length of a row or the number of channels.
#[rustfmt::skip]
const FILES: [(&str, &str, &str, &str, &str); 16] = [
    ("etopo5.nc", ">f4", "0", "fpzip", "4320"), ("levitus.nc", ">f4", "0", "fpzip", "360"),
    ("trinidad-dem.nc", ">f4", "0", "fpzip", "2401"), ("echam3d.nc", ">f4", "0", "fpzip", "192"),
    ("egm96.gtx", ">f4", "40", "fpzip", "1440"), ("air-temp.h5", "<f4", "0", "fpzip", "49"),
    ("colpex.pp", ">f4", "0", "fpzip", "7461"), ("mri-ch2.nii", "|u1", "352", "cjxl", "181"),
    ("horsehead.fits", ">i2", "14400", "cjxl", "891"), ("bayer.raw", "<u2", "0", "cjxl", "1920"),
    ("kodim05.ppm", "|u1", "15", "cjxl", "768x3"), ("ecg-12lead.dat", "<i2", "0", "flac", "12"),
    ("seismometer.npy", "<i4", "128", "flac", "1"), ("sdr-iq.cf32", "<f4", "0", "fpzip", "2"),
    ("adk.dcd", "<f4", "0", "fpzip", "10029"), ("counties.shp", "<f8", "4", "fpzip", "2"),
];

pub fn rows(bench: &Bench) {
    sizes(bench);
    let joined = FILES.map(|(name, ..)| read(&bench.data("grids").join(name))).concat();
    let plain = bench.file("grids", &joined);
    both_ways(
        bench,
        "grids joined",
        &plain,
        ["huff -a auto -T1", "huff -d -T1"],
        [ZSTD, "zstd -d"],
        [1.5; 2],
    );

    // xz takes so long that it encodes only once.
    let (xz, seconds) = timed(|| bench.output_of("theirs", "xz -6 -T1", &plain));
    let (ours, our_seconds) = timed(|| bench.output_of("ours", "huff -a auto -9 -T1", &plain));
    let times = [our_seconds, seconds].map(|seconds| format!("{:.0} ms", 1e3 * seconds));
    print_row(
        "`huff -a auto -9 -T1`, grids joined",
        times,
        "`xz -6 -T1`",
        our_seconds / seconds,
        Some(0.1),
    );
    let rows = vec![(
        "`huff -d -T1`, grids joined, from `auto -9`".into(),
        Some(1.0),
        process("huff -d -T1", &[ours]),
    )];
    bench.compare("`xz -d`", process("xz -d", &[xz]), rows);
}

fn sizes(bench: &Bench) {
    let table = String::from_utf8(read(&bench.data("grids/sizes.tsv"))).expect("text");
    let cells = |name: &str| {
        Vec::from_iter(
            table.lines().find(|line| line.starts_with(name)).expect("a row").split('\t'),
        )
    };
    let mut logs = [0.0; 7];
    for (name, number_type, header, specialist, shape) in FILES {
        let path = bench.data("grids").join(name);
        let size_under = |line: &str| file_len(&bench.output_of("encoded", line, &path));
        let [default, smallest, zstd, xz] =
            ["huff -a auto", "huff -a auto -9", ZSTD, "xz -6 -T1"].map(size_under);
        let pcodec = pcodec(&path, [number_type, header]).size;
        let special = specialist_size(&path, [specialist, number_type, header, shape]);
        let best = zstd.min(xz).min(pcodec).min(special);
        let shares = [default, smallest, zstd, xz, pcodec, special, best]
            .map(|size| size as f64 / file_len(&path) as f64);
        logs.iter_mut().zip(shares).for_each(|(sum, share)| *sum += share.ln());
        let peers = format!(
            "`xz -6` {:.3}, pcodec {:.3}, {specialist} {:.3}",
            shares[3], shares[4], shares[5]
        );
        for (index, flags, column) in [(0, "", "at_most"), (1, " -9", "at_most_9")] {
            let target =
                cells(name)[cells("file").iter().position(|it| *it == column).expect("a column")];
            let values = [format!("{} B", [default, smallest][index]), peers.clone()];
            print_row(
                &format!("`huff -a auto{flags}`, size of {name}"),
                values,
                "the input",
                shares[index],
                target.parse().ok(),
            );
        }
    }
    let [default, smallest, zstd, xz, pcodec, special, best] =
        logs.map(|sum| (sum / FILES.len() as f64).exp());
    let peers = format!(
        "`zstd -3` {zstd:.3}, `xz -6` {xz:.3}, pcodec {pcodec:.3}, the specialists {special:.3}, the best peer for each {best:.3}"
    );
    for (flags, mean, target) in [("", default, 0.29), (" -9", smallest, 0.27)] {
        let name = format!("`huff -a auto{flags}`, geometric mean of the grids");
        print_row(&name, [format!("{mean:.3}"), peers.clone()], "the input", mean, Some(target));
    }
}

fn specialist_size(path: &Path, words: [&str; 4]) -> usize {
    Trial::printed_by(python("size_specialist.py").arg(path).args(words)).size
}
