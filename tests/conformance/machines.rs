//! `husdump` against real files of home machines, and pyembroidery.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use bitmill::embroidery::{self, Format};

use crate::common::designs::{colours, convert, csv, parsed};
use crate::common::installation::{Installation, ROOT};
use crate::common::sewing::Sewing;
use crate::common::{command, shell};
use crate::data::{self, sha256};

fn rows() -> Vec<HashMap<String, String>> {
    let mut rows = data::table("machines/expected.tsv");
    let landings = data::table("machines/landings.tsv");
    assert_eq!((rows.len(), landings.len()), (259, 21));
    for corrected in landings {
        rows.iter_mut().find(|row| row["file"] == corrected["file"]).unwrap().extend(corrected);
    }
    rows
}

fn sewing_at(path: &Path) -> Sewing {
    Sewing::of(&embroidery::read(&std::fs::read(path).unwrap()).unwrap().0)
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    Vec::from_iter(folder.read_dir().unwrap().map(|entry| entry.unwrap().path()))
}

#[test]
fn every_file_reads_as_expected() {
    for row in rows() {
        let name = &row["file"];
        let file = data::read(&format!("machines/{name}"));
        let (design, sewing) =
            (parsed(file.clone()), Sewing::of(&embroidery::read(&file).unwrap().0));
        let mut points = sewing.blocks.concat();
        points.dedup();
        let lines = String::from_iter(points.iter().map(|[x, y]| format!("{x},{y}\n")));
        let threads = design["threads"].as_array().unwrap().iter().filter(|it| it["stitches"] != 0);
        let colours = Vec::from_iter(threads.map(|thread| thread["colour"].as_str().unwrap()));
        for (column, found) in [
            ("format", design["format"].as_str().unwrap().into()),
            ("points", points.len().to_string()),
            ("sha256", sha256(lines.as_bytes())),
            ("blocks", sewing.blocks.len().to_string()),
            ("colours", colours.join(",")),
            ("trims", sewing.trims.len().to_string()),
        ] {
            assert!(row[column] == found || row[column] == "-", "{name}: {column} is {found}");
        }
    }
}

#[test]
fn every_colour_of_a_palette_is_matched_exactly() {
    for (format, threads) in [("pec", 1..=61), ("jef", 1..=78)] {
        let mut palette = data::table(&format!("machines/palette-{format}.tsv"));
        palette.retain(|row| threads.contains(&row["index"].parse().unwrap()));
        let wanted = Vec::from_iter(palette.iter().map(|row| row["rgb"].clone()));
        let listed = String::from_iter(wanted.iter().map(|rgb| format!("$,0,{rgb}\n")));
        let design = listed + &csv(&["STITCH,0,0", "COLOR_CHANGE,0,0"].repeat(wanted.len()));
        assert_eq!((wanted.len(), colours(convert(design, format))), (threads.count(), wanted));
    }
}

/// Every real design, in every format that holds stitches.
#[test]
fn we_and_pyembroidery_read_back_the_same_needle_points() {
    let scratch = tempfile::tempdir().unwrap();
    let originals = scratch.path().join("originals");
    std::fs::create_dir(&originals).unwrap();
    let mut wanted = HashMap::new();
    let all = ["machines", "hus"].into_iter().flat_map(|folder| files_in(&data::path(folder)));
    for (number, path) in all.filter(|path| path.extension().unwrap() != "tsv").enumerate() {
        let name = format!("{number}-{}", path.file_name().unwrap().display());
        std::fs::copy(&path, originals.join(format!("{name}.pes"))).unwrap();
        wanted.insert(name, sewing_at(&path));
    }
    assert!(wanted.len() > 259 + 39);

    let stored = Format::all().filter(|format| format.is_readable() && format.is_writable());
    for (format, version) in stored.map(|format| (format, 1)).chain([(Format::Pes, 6)]) {
        let suffix = format.suffixes()[0];
        let folder = scratch.path().join(format!("{suffix}{version}"));
        let line = format!("husdump -qr --to {suffix} --pes-version {version} --output-dir");
        command(&line).args([&folder, &originals]).assert().success();
        let files = files_in(&folder);
        assert_eq!(files.len(), wanted.len());
        let wanted_of = |path: &Path| &wanted[path.file_stem().unwrap().to_str().unwrap()];
        for path in &files {
            let (mut found, wanted) = (sewing_at(path), wanted_of(path));
            // Long travel takes enough DST jumps to cut the thread, and VP3 cuts before it.
            let adds_trims = matches!(format, Format::Dst | Format::Vp3);
            found.trims.retain(|trim| !adds_trims || wanted.trims.contains(trim));
            assert!(found == *wanted, "{}", path.display());
        }
        // pyembroidery has no reader for VIP.
        if format != Format::Vip {
            for (path, found) in files.iter().zip(read_by_pyembroidery(&files, format)) {
                assert!(found == wanted_of(path).blocks.concat(), "{}", path.display());
            }
        }
    }
}

/// The needle points of each file, moved so that the first is 0, 0.
fn read_by_pyembroidery(files: &[PathBuf], format: Format) -> Vec<Vec<[i32; 2]>> {
    let mut python = assert_cmd::Command::new("python3");
    let run =
        python.arg(format!("{ROOT}/tests/conformance/sewing.py")).args(files).assert().success();
    let printed = str::from_utf8(&run.get_output().stdout).unwrap();
    assert_eq!(printed.lines().count(), files.len(), "{format:?}");
    let points_of = |line: &str| {
        let pairs = line.split(' ').skip(1).filter_map(|word| word.split_once(','));
        let points =
            Vec::from_iter(pairs.map(|(x, y)| [x, y].map(|it| it.parse::<i32>().unwrap())));
        points.iter().map(|[x, y]| [x - points[0][0], y - points[0][1]]).collect()
    };
    printed.lines().map(points_of).collect()
}

#[test]
fn ten_times_the_designs_cost_only_their_names_in_memory() {
    let scratch = tempfile::tempdir().unwrap();
    let designs =
        Vec::from_iter(rows().iter().map(|row| data::read(&format!("machines/{}", row["file"]))));
    let [few, many] = [1000, 10_000].map(|count| {
        let folder = scratch.path().join(count.to_string());
        std::fs::create_dir(&folder).unwrap();
        for (number, design) in designs.iter().cycle().take(count).enumerate() {
            std::fs::write(folder.join(format!("design-{number}.pes")), design).unwrap();
        }
        let script =
            format!("command time -f %M husdump -qr -T1 {count} --to pes --output-dir out/{count}");
        let run = shell(scratch.path(), &script).assert().success();
        str::from_utf8(&run.get_output().stderr).unwrap().trim().parse::<u32>().unwrap()
    });
    assert!(many < few + 1024, "{few} KiB, then {many} KiB");
}

#[test]
fn the_desktop_learns_each_type_of_design() {
    let script =
        "update-mime-database /usr/local/share/mime; cat /usr/local/share/mime/{globs,magic}";
    let run = Installation::new().shell(script).success();
    let database = String::from_utf8_lossy(&run.get_output().stdout);
    for known in ["application/x-embroidery-jef:*.jef+\n", "[50:application/x-embroidery-pes]"] {
        assert!(database.contains(known), "{known}");
    }
}
