//! The installed MIME types, as a file manager sees them through shared-mime-info and GLib.

use std::path::Path;

use crate::common::shell;
use crate::data;

const PREAMBLE: &str = r#"
    mkdir -p mime/packages; cp "$ROOT/share/bitmill.xml" mime/packages
    export XDG_DATA_HOME=$PWD XDG_DATA_DIRS=/usr/share; update-mime-database mime
    type_of() { gio info -a standard::content-type "$1" | sed -n 's/.*content-type: //p'; }
"#;

fn run(folder: &Path, script: &str) -> String {
    let mut shell = shell(folder, &[PREAMBLE, script].concat());
    let run = shell.env("ROOT", env!("CARGO_MANIFEST_DIR")).env("DATA", data::path(".")).assert();
    String::from_utf8(run.success().get_output().stdout.clone()).unwrap()
}

#[test]
fn other_files_with_the_same_suffixes_are_not_claimed() {
    let folder = tempfile::tempdir().unwrap();
    let files: [(&str, &[u8]); 8] = [
        ("login.exp", b"#!/usr/bin/expect -f\nspawn sh\nexpect eof\n"),
        ("dejagnu.EXP", b"load_lib gcc-dg.exp\ndg-init\n"),
        ("linker.exp", b"\x64\x86\x02\0\0\0\0\0\x80\x01\0\0\x09\0\0\0\0\0\0\0.edata\0\0"),
        ("empty.exp", b""),
        ("video.pes", b"\0\0\x01\xe0\x07\xec\x80\x80\x05\x21\0\x01\0\x01"),
        ("sheets.dst", b"\xc0\xbd\xf4\xe3\xe0\xac\xfa\xe9\x02\x03"),
        ("new.pkl", b"\x80\x04\x95\x80\x01\0\0\0\0\0\0]\x94."),
        ("old.pkl", b"\x80\x02}q\0."),
    ];
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let types = run(folder.path(), "for file in *.*; do echo $file $(type_of $file); done");
    assert_eq!(types.matches('/').count(), files.len(), "{types}");
    assert!(!types.contains("embroidery"), "{types}");
}

#[test]
fn designs_are_known_by_name_or_by_content() {
    let script = r#"
        for suffix in hus vip dst pes pec vp3 jef exp; do
            husdump -q "$ROOT/examples/windmill.hus" --to $suffix -o ours.$suffix
        done
        for suffix in hus vip dst pes pec vp3 shv jef pcs xxx sew exp; do
            find ours.* "$DATA/machines" -iname "*.$suffix" | while read -r file; do
                echo "$suffix $(type_of "$file") $file"
            done
        done"#;
    let types = run(tempfile::tempdir().unwrap().path(), script);
    let is_known =
        |line: &&str| line[4..].starts_with(&format!("application/x-embroidery-{}", &line[..3]));
    let (known, unknown): (Vec<_>, Vec<_>) = types.lines().partition(is_known);
    // An EXP that opens with plain stitches has nothing to be known by.
    assert!(
        unknown.iter().all(|line| line.starts_with("exp") && !line.contains("ours.")),
        "{unknown:#?}"
    );
    assert!(known.len() > 200 && unknown.len() <= 4, "{unknown:#?}");
}
