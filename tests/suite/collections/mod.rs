//! `husdump` on folders and ZIP files.

mod catalogue;
mod copies;
mod packs;
mod stick;

use std::io::{Cursor, Write};
use std::path::Path;

use assert_cmd::assert::Assert;
use predicates::prelude::*;
use predicates::str::contains;
use zip::write::SimpleFileOptions;

use crate::common::designs::{SAMPLE, colours, convert, csv};

/// A scratch folder that holds `sample`.
struct Place(tempfile::TempDir);

impl Place {
    fn new() -> Self {
        let place = Self(tempfile::tempdir().unwrap());
        place.write("sample", SAMPLE);
        place
    }

    fn with_samples(names: &[&str]) -> Self {
        let place = Self::new();
        names.iter().for_each(|name| place.write(name, SAMPLE));
        place
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.path().join(name)).unwrap()
    }

    fn shell(&self, script: &str) -> Assert {
        crate::common::shell(self.0.path(), script).assert()
    }

    /// The files below `folder`, in order.
    fn files(&self, folder: &str) -> Vec<String> {
        let run = self.shell(&format!("cd {folder}; find . ! -type d | cut -c3- | LC_ALL=C sort"));
        String::from_utf8_lossy(&run.success().get_output().stdout)
            .lines()
            .map(Into::into)
            .collect()
    }
}

fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// `bytes` with each `old` made `new`, which is as long.
fn patched(mut bytes: Vec<u8>, old: &[u8], new: &[u8]) -> Vec<u8> {
    let places = Vec::from_iter((0..bytes.len()).filter(|&at| bytes[at..].starts_with(old)));
    assert!(!places.is_empty());
    places.into_iter().for_each(|at| bytes[at..][..new.len()].copy_from_slice(new));
    bytes
}

#[test]
fn a_folder_converts_into_the_same_subfolders() {
    let place =
        Place::with_samples(&["in/a.HUS", "in/b/rose.vip", "in/b/Rose.dst", "in/c.pes/d.jef+"]);
    for other in ["notes.pdf", "desktop.ini", "._a.HUS", "__MACOSX/e.pes", "picture.png"] {
        place.write(&format!("in/{other}"), "junk");
    }
    place.shell("mkfifo in/pipe.pes; ln -s . in/loop; ln -s ../sample in/link.hus").success();
    place.shell("husdump -r in --to vip --output-dir out/new").success().stdout("").stderr("");
    let expected = ["a.vip", "b/Rose.dst.vip", "b/rose.vip.vip", "c.pes/d.vip", "link.vip"];
    assert_eq!(place.files("out/new"), expected);
    assert_eq!(place.read("out/new/a.vip"), convert(SAMPLE, "vip"));

    place.shell("husdump in/a.HUS in/a.HUS - --to svg --output-dir named < sample").success();
    assert_eq!(place.files("named"), ["a.HUS.2.svg", "a.HUS.svg", "design.svg"]);
    place.shell("husdump in --to vip --output-dir out").code(1).stderr(contains("use -r"));
    place.shell("husdump -r in -o one.pes").code(2).stderr(contains("--output-dir"));
    place.shell("mkdir none; husdump -r none").code(1).stderr(contains("no designs found"));
    place.shell("husdump -rt in --output-dir unused; test ! -e unused -a ! -e one.pes").success();
}

#[test]
fn results_come_in_name_order_on_any_number_of_threads() {
    let place = Place::new();
    for number in 0..60 {
        let rows = vec!["STITCH,1,2"; 1 + number * 37 % 50 * 40];
        place.write(
            &format!("in/{}/{number:02}.csv", number / 20),
            format!("@,name,Rose\n{}", csv(&rows)),
        );
    }
    let names = String::from_iter((0..60).map(|n| format!("in/{}/{n:02}.csv\n", n / 20)));
    place.shell("husdump -r in -T3 --to json | cut -d'\"' -f4").success().stdout(names);
    place
        .shell(
            "for threads in 1 5; do husdump -r in -T$threads --to jef --output-dir $threads 2> $threads.said; done
            diff -r 1 5; cmp 1.said 5.said; wc -l < 1.said
            RUST_MIN_STACK=999999999999999 husdump -qr in -T5 --to jef --output-dir alone; diff -r 1 alone",
        )
        .success()
        .stdout(contains("120"));
}

#[test]
fn a_bad_design_is_reported_and_the_rest_are_converted() {
    let place = Place::with_samples(&["in/a.hus", "in/z.hus"]);
    place.write("in/sub/cut.hus", &SAMPLE[..900]);
    place.write("in/wide.csv", csv(&["STITCH,0,0", "STITCH,3000,0"]));
    place.write("in/threads.csv", "name,number\nRed,800\n");
    place.write("out/wide.jef", "old");
    let said = contains("in/sub/cut.hus: the stream offsets")
        .and(contains("in/wide.csv: at 300.0 x 0.0 mm"))
        .and(contains("in/threads.csv: warning: this table is not a design"));
    place.shell("husdump -r in --to jef --hoop 4x4in --output-dir out").code(1).stderr(said);
    assert_eq!(place.files("out"), ["a.jef", "wide.jef", "z.jef"]);
    assert_eq!(place.read("out/wide.jef"), b"old");

    place.shell("husdump -r in --size 9 -o page.html").code(1);
    let page = String::from_utf8(place.read("page.html")).unwrap();
    assert!(page.matches("<article").count() == 3 && page.contains("1 file could not be shown"));
    place.write("page.html", "old");
    place.shell("husdump -r in --size 9 -o page.html").code(1).stderr(contains("left as it was"));
    assert_eq!(place.read("page.html"), b"old");
}

#[test]
fn no_output_replaces_an_input() {
    let place = Place::with_samples(&["in/a.hus", "in/b.vip", "in/z.hus"]);
    place.shell("mkdir out; ln -s ../in/z.hus out/a.vip; ln in/z.hus out/b.vip").success();
    for flags in ["--to vip --output-dir in", "--to vip --output-dir out", "--to text -o in/z.hus"]
    {
        place.shell(&format!("husdump -r in {flags}")).code(1).stderr(contains("also an input"));
        assert_eq!([place.read("in/b.vip"), place.read("in/z.hus")], [SAMPLE; 2]);
        place.shell("rm -f in/[az].vip").success();
    }
    place.shell("for run in 1 2; do husdump -qr in --to pes --output-dir in/new; done").success();
    assert_eq!(place.files("in/new"), ["a.pes", "b.pes", "z.pes"]);
}

#[test]
fn each_output_is_as_private_as_its_own_input() {
    let place = Place::with_samples(&["in/open.hus", "in/private.hus"]);
    place.write("bought.zip", zip(&[("member.hus", SAMPLE)]));
    let script = "umask 022; chmod 644 in/*; chmod 600 in/private.hus bought.zip
        husdump -r in bought.zip --to vip --output-dir out; husdump -r in --size 9 -o page.html
        stat -c %a out/* page.html";
    place.shell(script).success().stdout("600\n644\n600\n600\n");
}

#[test]
fn a_shops_archive_converts_from_a_file_or_a_pipe() {
    let place = Place::new();
    let dst = convert(csv(&["STITCH,0,0"]), "dst");
    let archive = zip(&[
        ("Set/PES/Été.pes", SAMPLE),
        ("Set/HUS/caf?.HUS", SAMPLE),
        ("Set/HUS/na??ve.hus", SAMPLE),
        ("Set\\DST\\dot.DST", &dst),
        ("Set/DST/DOT.edr", b"\x01\x02\x03\0"),
        ("Set/Read me.pdf", b"%PDF"),
        ("Set/desktop.ini", b""),
        ("__MACOSX/Set/PES/._Été.pes", b"junk"),
        ("Set/more.zip", b""),
    ]);
    // In CP437, and in UTF-8 without the flag that says so.
    place
        .write("bought", patched(patched(archive, b"caf?", b"caf\x82"), b"na??", "naï".as_bytes()));
    for (folder, input) in [("a", "bought"), ("b", "< <(cat bought)"), ("c", "<(cat bought)")] {
        let run = place.shell(&format!("husdump --to vip --output-dir {folder} {input}"));
        run.success().stderr(contains("Set/more.zip: warning: a ZIP file is opened only when"));
        let expected = ["DST/dot.vip", "HUS/café.vip", "HUS/naïve.vip", "PES/Été.vip"];
        assert_eq!(place.files(&format!("{folder}/Set")), expected);
    }
    assert_eq!(colours(place.read("a/Set/DST/dot.vip")), ["#010203"]);
    place
        .shell("husdump --to info bought")
        .stdout(contains("File:           bought/Set/PES/Été.pes\n"));
    place.write("one.zip", zip(&[("a.txt", b""), ("a.hus", SAMPLE)]));
    place.shell("husdump one.zip --to vip").success().stdout(convert(SAMPLE, "vip"));
}

#[test]
fn no_members_name_leads_outside_the_output_folder() {
    let place = Place::new();
    let absolute = place.0.path().join("b.hus").display().to_string();
    let names = [
        "../a.hus",
        &absolute,
        "x/../../../c.hus",
        "..\\d.hus",
        "C:\\e.hus",
        "link/f.hus",
        "g.hus",
    ];
    place.write("bad.zip", zip(&names.map(|name| (name, SAMPLE))));
    place.shell("mkdir -p deep/out; ln -s .. deep/out/link; ln -s ../g deep/out/g.vip").success();
    let run = place.shell("husdump bad.zip --to vip --output-dir deep/out");
    run.code(1)
        .stderr(contains("leads outside").count(5).and(contains("through the link").count(2)));
    let (inside, outside): (Vec<_>, Vec<_>) =
        place.files(".").into_iter().partition(|name| Path::new(name).starts_with("deep/out"));
    assert_eq!((inside.len(), outside), (5 + 2, vec!["bad.zip".to_owned(), "sample".into()]));
}

#[test]
fn damaged_and_oversized_members_are_refused() {
    let place = Place::new();
    let len: u32 = (64 << 20) + 1;
    let archive = zip(&[("big.pes", &vec![0; len as usize]), ("good.hus", SAMPLE)]);
    let checksum = crc32fast::hash(SAMPLE).to_le_bytes();
    place.write("honest.zip", &archive);
    place.write("lying.zip", patched(archive.clone(), &len.to_le_bytes(), &[9, 0, 0, 0]));
    place.write("changed.zip", patched(archive.clone(), &checksum, b"oops"));
    place.write("cut.zip", &archive[..archive.len() - 30]);
    for (name, said, converted) in [
        ("honest", "honest.zip/big.pes: it inflates past the limit of 64 MiB", 1),
        ("lying", "lying.zip/big.pes: ", 1),
        ("changed", "changed.zip/good.hus: the ZIP member at byte", 0),
        ("cut", "cut.zip: the ZIP file is damaged or cut short", 0),
    ] {
        let script = format!("mkdir {name}; husdump {name}.zip --to vip --output-dir {name}");
        place.shell(&script).code(1).stderr(contains(said));
        assert_eq!(place.files(name).len(), converted);
    }
}

#[test]
fn archives_of_every_age_are_read_whole() {
    let place = Place::new();
    let other = convert(csv(&["STITCH,0,0", "STITCH,9,9"]), "hus");
    place.write(
        "twice.zip",
        patched(zip(&[("a.hus", SAMPLE), ("b.hus", &other)]), b"b.hus", b"a.hus"),
    );
    place.shell("husdump twice.zip --to vip --output-dir twice").success().stderr("");
    assert_eq!(place.files("twice"), ["a.hus.2.vip", "a.hus.vip"]);
    assert_eq!(place.read("twice/a.hus.vip"), convert(SAMPLE, "vip"));

    let plain = zip(&[("name??.hus", SAMPLE)]);
    for mark in [b"PK00", b"PK\x07\x08"] {
        place.write("spanned", [&mark[..], &plain].concat());
        place.shell("husdump spanned --to vip").success().stdout(convert(SAMPLE, "vip"));
    }

    // The second byte of this letter is a backslash.
    place.write("old.zip", patched(plain, b"name??", b"name\x95\x5c"));
    place.shell("husdump old.zip --zip-encoding cp932 --to vip --output-dir old").success();
    assert_eq!(place.files("old"), ["name表.vip"]);
    place.shell("husdump old.zip --zip-encoding klingon").code(2).stderr(contains("CP932"));

    // A Deflate stream with no match of 258 bytes means the same in Deflate64.
    let mut deflate64 = zip(&[("a.hus", SAMPLE)]);
    let directory = deflate64.windows(4).position(|it| it == b"PK\x01\x02").unwrap();
    (deflate64[8], deflate64[directory + 10]) = (9, 9);
    place.write("64.zip", deflate64);
    place.shell("husdump 64.zip --to vip").success().stdout(convert(SAMPLE, "vip"));
}

#[test]
fn deleted_designs_are_passed_over_and_unread_ones_named() {
    let place = Place::with_samples(&[
        "in/PES/rose.hus",
        "in/.Trash-1000/files/a.hus",
        "in/$Recycle.Bin/b.hus",
        "in/.Trashes/501/c.art",
        "in/Bernina ART files/Rose.ART",
        "in/Bernina ART files/tulip.art",
        "in/EMB/tulip.emb",
    ]);
    let said = contains("tulip.art: warning").and(contains("husdump: ").count(1));
    place.shell("husdump -r in --to vip --output-dir out").success().stderr(said);
    assert_eq!(place.files("out"), ["PES/rose.vip"]);
}

#[test]
fn what_is_in_the_way_is_kept_unless_it_is_the_same_design() {
    let place = Place::with_samples(&["in/rose.hus"]);
    let others = [9, 90].map(|x| convert(csv(&["STITCH,0,0", &format!("STITCH,{x},9")]), "pes"));
    for (other, backup) in others.iter().zip(["rose.pes.bak", "rose.pes.2.bak"]) {
        place.write("out/rose.pes", other);
        place.shell("husdump -r in --to pes --output-dir out").success().stderr(contains(backup));
        assert_eq!(&place.read(&format!("out/{backup}")), other);
    }
    place.shell("husdump -qr in --to pes --pes-version 6 --output-dir out").success();
    assert_eq!(place.files("out").len(), 3);

    // The same stitches in made-up colours would cost the true ones.
    let coloured = place.read("out/rose.pes");
    place
        .shell("husdump -q sample -o rose.dst; husdump -q rose.dst --to pes --output-dir out")
        .success();
    assert_eq!(place.read("out/rose.pes.3.bak"), coloured);
}

#[test]
fn a_name_that_the_file_system_refuses_is_cleaned() {
    let place = Place::new();
    let names = ["a", "b"].map(|last| format!("{}{last}.hus", "x".repeat(300)));
    place.write("long.zip", zip(&[(&names[0], SAMPLE), (&names[1], SAMPLE)]));
    let run = place.shell("husdump long.zip --to vip --output-dir out");
    run.success().stderr(contains("its name is refused").count(2));
    assert_eq!(
        place.files("out"),
        ["2.vip", "vip"].map(|end| format!("{}.{end}", "x".repeat(200)))
    );
}

#[test]
fn a_near_twin_that_is_in_the_way_is_kept() {
    let place = Place::new();
    let rows = Vec::from_iter((0..400).map(|step| format!("STITCH,{},{}", step % 20 * 9, step)));
    let first = csv(&Vec::from_iter(rows.iter().map(String::as_str)));
    place.write("in/letter.csv", first.replace("STITCH,9,201", "STITCH,10,201"));
    place.write("out/letter.dst", convert(first.clone(), "dst"));
    place.shell("husdump -r in --to dst --output-dir out").success().stderr(contains(".bak"));
    assert_eq!(place.read("out/letter.dst.bak"), convert(first, "dst"));
}

#[test]
fn an_empty_unicode_path_field_leaves_the_member_its_name() {
    let place = Place::new();
    let mut options = zip::write::FullFileOptions::default();
    let field = [&[1][..], &crc32fast::hash(b"caf\x82.hus").to_le_bytes()].concat();
    options.add_extra_field(0xbeef, field, false).unwrap();
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("caf?.hus", options).unwrap();
    archive.write_all(SAMPLE).unwrap();
    let archive = patched(archive.finish().unwrap().into_inner(), b"\xef\xbe\x05", b"up");
    place.write("a.zip", patched(archive, b"caf?", b"caf\x82"));
    place.shell("husdump a.zip --to vip --output-dir out").success();
    assert_eq!(place.files("out"), ["café.vip"]);
}

#[test]
fn a_path_of_more_than_64_folders_is_refused() {
    let place = Place::new();
    let [deep, deeper, deepest] = [64, 65, 16_000].map(|depth| "d/".repeat(depth) + "a.hus");
    place.write("in/a.zip", zip(&[(&deep, SAMPLE), (&deepest, SAMPLE)]));
    place.write(&format!("in/{deeper}"), SAMPLE);
    let said = contains("in/a.zip/.../a.hus: it lies 16000 folders deep")
        .and(contains("in/.../a.hus: it lies 65 folders deep"))
        .and(contains("1 converted, 2 failed"));
    place.shell("husdump in --machine janome --output-dir out").code(1).stderr(said);
    assert_eq!(place.files("out"), [deep.replace("hus", "jef")]);
}
