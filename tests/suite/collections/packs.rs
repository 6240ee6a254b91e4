//! Random packs: each design reaches the stick once or is named, and a second run changes nothing.

use std::collections::BTreeMap;

use bitmill::embroidery::{self, Command, Design, Format, Record, Thread};
use fastrand::Rng;

use super::stick::assert_settled;
use super::{Place, zip};
use crate::common::sewing::Sewing;

const COLOURS: [[u8; 3]; 3] = [[235, 20, 25], [10, 60, 170], [255, 255, 0]];
const COLOURED: [Format; 6] =
    [Format::Pes, Format::Jef, Format::Vp3, Format::Xxx, Format::Vip, Format::Hus];
const BRANDS: [&str; 5] = ["brother", "janome", "viking", "singer", "bernina"];
/// Names that the stick must tell apart, though FAT would not.
const NAMES: [&str; 6] = ["rose", "Rosé", "rose-2", "1", "Е", "who?"];
const HOOP: u32 = 1000;

/// The needle points of each block, and the nearest of [`COLOURS`] to the first.
type Look = (Vec<Vec<[i32; 2]>>, usize);
/// A design, and the paths of its copies.
type Sold = (Design, Vec<String>);

fn look(design: &Design) -> Look {
    let rgb = design.threads[0].rgb;
    let distance = |to: [u8; 3]| (0..3).map(|at| u32::from(rgb[at].abs_diff(to[at]))).sum::<u32>();
    let colour = (0..COLOURS.len()).min_by_key(|&index| distance(COLOURS[index]));
    (Sewing::of(design).blocks, colour.unwrap())
}

/// A design, and perhaps its colourways and near twins. Some are too large for the hoop either way.
fn family(rng: &mut Rng) -> Vec<Design> {
    let mut design = Design::default();
    let stride = if rng.u8(..6) == 0 { 12 } else { 3 };
    let stop = rng.bool().then(|| rng.i32(20..100));
    for step in 0..rng.i32(120..200) {
        let (x, y) = (stride * step, rng.i32(0..100));
        design.records.push(Record::new(Command::Stitch, x, y));
        design
            .records
            .extend((stop == Some(step)).then(|| Record::new(Command::ColourChange, x, y)));
    }
    let variants = (0..rng.usize(1..=3)).map(|index| {
        let (mut variant, is_twin) = (design.clone(), rng.bool());
        variant.records[9].y += if is_twin { index as i32 } else { 0 };
        let colour = COLOURS[if is_twin { 0 } else { index }];
        variant.threads = vec![Thread::new(colour); 1 + usize::from(stop.is_some())];
        variant
    });
    variants.collect()
}

/// Each file's path and bytes, and each design.
fn pack(rng: &mut Rng) -> (BTreeMap<String, Vec<u8>>, Vec<Sold>) {
    let (mut files, mut designs) = (BTreeMap::new(), Vec::new());
    let layout = rng.u8(..4);
    for name in rng.choose_multiple(NAMES, 3) {
        let has_folders = rng.bool();
        for (variant, design) in family(rng).into_iter().enumerate() {
            let (folder, name) = match has_folders {
                true => (format!("Set {variant}"), name.to_owned()),
                false => ("Set 0".into(), format!("{name}{}", "_".repeat(variant))),
            };
            let count = rng.usize(1..4);
            let mut formats = rng.choose_multiple(COLOURED, count);
            formats.extend(rng.bool().then_some(Format::Dst));
            let paths = formats.into_iter().map(|format| {
                let suffix = format.suffixes()[0];
                let path = match (layout, suffix.to_uppercase()) {
                    (0, _) => format!("{folder}/{name}.{suffix}"),
                    (1, word) => format!("{word}/{folder}/{name}.{word}"),
                    (2, word) => format!("{folder}/{word} files/{name}.{suffix}"),
                    (_, word) => format!("{folder} {word}/{name}.{suffix}"),
                };
                embroidery::write(&design, format, files.entry(path.clone()).or_default()).unwrap();
                path
            });
            let paths = paths.collect();
            designs.push((design, paths));
        }
    }
    (files, designs)
}

fn read_from_stick(place: &Place, name: &str) -> Design {
    let (mut design, _) = embroidery::read(&place.read(&format!("usb/{name}"))).unwrap();
    if let Some(stem) = name.strip_suffix("exp") {
        assert_eq!(design.colour_from_inf(&place.read(&format!("usb/{stem}inf"))), None);
    }
    design
}

#[test]
fn each_design_is_on_the_stick_once_or_is_named() {
    for seed in 0..60 {
        let (place, rng) = (Place::new(), &mut Rng::with_seed(seed));
        let (files, designs) = pack(rng);
        for download in &["Pack", "Pack (1)"][..rng.usize(1..=2)] {
            let paths = Vec::from_iter(files.keys().map(|path| format!("{download}/{path}")));
            let members = paths.iter().map(String::as_str).zip(files.values().map(Vec::as_slice));
            if rng.bool() {
                place.write(&format!("in/{download}.zip"), zip(&Vec::from_iter(members)));
            } else {
                members.for_each(|(path, bytes)| place.write(&format!("in/{path}"), bytes));
            }
        }
        let (brand, hoop) = (rng.choice(BRANDS).unwrap(), HOOP / 10);
        let line = format!("husdump in --machine {brand} --hoop {hoop}x{hoop} --output-dir");
        let fits = |design: &Design| design.size()[0] <= HOOP;
        let run = place.shell(&format!("{line} usb"));
        let run = run.code(i32::from(!designs.iter().any(|(design, _)| fits(design))));
        let said = String::from_utf8_lossy(&run.get_output().stderr).into_owned();

        let on_stick = place.files("usb").into_iter().filter(|name| !name.ends_with(".inf"));
        let mut found = Vec::from_iter(on_stick.map(|name| look(&read_from_stick(&place, &name))));
        let mut wanted = Vec::new();
        for (design, paths) in &designs {
            if fits(design) {
                wanted.push(look(design));
            } else {
                let is_named = |line: &&str| {
                    line.contains("left out") && paths.iter().any(|path| line.ends_with(path))
                };
                assert_eq!(said.lines().filter(is_named).count(), 1, "seed {seed}: {said}");
            }
        }
        found.sort();
        wanted.sort();
        assert!(found == wanted, "seed {seed}: {:?} of {:?}", place.files("usb"), files.keys());
        if !wanted.is_empty() {
            assert_settled(&place, &format!("{line} usb"), "usb");
            place.shell(&format!("{line} in")).success();
            assert_settled(&place, &format!("{line} in"), "in");
        }
    }
}

#[test]
fn a_doubtful_copy_in_another_format_is_named() {
    let design = |colour: [u8; 3], stitches: i32| {
        let mut design = Design::default();
        design.records.extend(
            (0..stitches)
                .map(|step| Record::new(Command::Stitch, step % 2 * 50, 300 * step / stitches)),
        );
        design.threads = vec![Thread::new(colour)];
        design
    };
    for (other, said) in [
        (design(COLOURS[1], 2000), "its colours differ"),
        (design(COLOURS[0], 2100), "its stitches differ"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        for (name, design, format) in [
            ("star.pes", &design(COLOURS[0], 2000), Format::Pes),
            ("star.vp3", &other, Format::Vp3),
        ] {
            embroidery::write(
                design,
                format,
                std::fs::File::create(folder.path().join(name)).unwrap(),
            )
            .unwrap();
        }
        let run = crate::common::shell(
            folder.path(),
            "husdump star.* --machine brother --output-dir usb",
        )
        .assert();
        run.success().stderr(predicates::str::contains(said));
    }
}
