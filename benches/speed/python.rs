//! The Python package beside zstd and pcodec, and its memory for one tensor.

use crate::harness::{Bench, print_sizes, succeed};
use crate::planes::{python, weights};
use crate::report::print_row;

const ZARR_ZSTD: &str = "Zarr's default zstd";
/// The memory that loading a tensor may take beyond the tensor, in MiB.
const ALLOWANCE: f64 = 64.0;

pub fn rows(bench: &Bench) {
    let ([model, _], grids) = (weights(), bench.data("grids"));
    let packed = bench.output_of("encoded", "huff -a auto", &model);
    let measure = |job, path| {
        let printed = succeed(python("time_python.py").arg(job).arg(path));
        let printed = String::from_utf8(printed).expect("text");
        Vec::from_iter(printed.split_whitespace().map(|it| it.parse::<f64>().expect("a number")))
    };
    let print_times = |name, seconds: &[f64], yardstick, target| {
        let times = [0, 1].map(|side| format!("{:.3} ms", 1e3 * seconds[side]));
        print_row(&format!("Python, {name}"), times, yardstick, seconds[0] / seconds[1], target);
    };

    let (name, times) = ("`decompress` into `out`, 64 MiB of bf16 weights", measure("out", &model));
    print_times(name, &times, "zstd's `decompress`", Some(0.3));
    print_times(name, &[times[0], times[2]], "zstd into a buffer", None);

    let figures = measure("zarr", &grids);
    print_times("writing f32 fields through Zarr", &figures, ZARR_ZSTD, Some(1.5));
    print_times("reading f32 fields through Zarr", &figures[2..], ZARR_ZSTD, Some(1.5));
    let sizes = [4, 5].map(|at| figures[at] as usize);
    print_sizes("Python, size of those stores", sizes, "pcodec", Some(1.0));

    let times = measure("small", &grids);
    print_times("`compress` of 64 KB of f32 fields", &times, "zstd at level 3", Some(2.0));

    let beyond = measure("memory", &packed)[0];
    let (name, values) = ("Python, memory beyond one tensor", [beyond, ALLOWANCE]);
    let values = values.map(|mebibytes| format!("{mebibytes:.0} MiB"));
    print_row(name, values, "the allowance", beyond / ALLOWANCE, Some(1.0));
}
