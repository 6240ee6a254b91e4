//! `make install`, `make uninstall` and the round-trip script.

use bitmill::embroidery::Format;
use predicates::prelude::*;
use predicates::str::contains;

use crate::common::installation::{COMMANDS, Installation, ROOT};

#[test]
fn install_places_every_file_and_uninstall_leaves_none() {
    let installed = Installation::new();
    let read = |path: String| std::fs::read_to_string(installed.prefix().join(path)).unwrap();
    for name in COMMANDS {
        installed.shell(&format!("/usr/local/bin/{name} -V")).success().stdout(contains(name));
        assert!(read(format!("share/man/man1/{name}.1")).contains(&format!(".Nm {name}")));
        assert!(read(format!("share/bash-completion/completions/{name}")).contains("--output"));
        assert!(read(format!("share/zsh/site-functions/_{name}")).starts_with("#compdef"));
        assert!(read(format!("share/fish/vendor_completions.d/{name}.fish")).contains("-l output"));
    }
    assert!(read("share/man/man7/bitmill.7".into()).contains(".Nm bitmill"));
    installed.make("uninstall");
    installed.shell("find ../stage ! -type d").success().stdout("");
}

#[test]
fn file_managers_are_told_how_to_draw_every_design() {
    let installed = Installation::new();
    let read = |path: &str| std::fs::read_to_string(installed.prefix().join(path)).unwrap();
    let types = read("share/mime/packages/bitmill.xml");
    let entry = read("share/thumbnailers/bitmill.thumbnailer");
    let value = |key: &str| entry.lines().find_map(|line| line.strip_prefix(key)).unwrap();
    for format in Format::all().filter(|&format| format.is_readable() && format != Format::Csv) {
        let name = format!("application/x-embroidery-{}", format.suffixes()[0]);
        assert!(types.contains(&format!("<mime-type type=\"{name}\">")), "{name}");
        assert!(value("MimeType=").split(';').any(|listed| listed == name), "{name}");
    }
    assert_eq!(value("TryExec="), "/opt/mill/bin/husdump");
    let line = value("Exec=").replace("/opt/mill", "/usr/local").replace("%s", "128");
    installed.shell(&line.replace("%i", "windmill.hus").replace("%o", "small")).success();
    let picture = tiny_skia::Pixmap::load_png(installed.work().join("small")).unwrap();
    assert_eq!(picture.width().max(picture.height()), 128);
}

#[test]
fn the_demo_runs() {
    let shown = contains("-a auto")
        .and(contains("--base"))
        .and(contains("1 copied"))
        .and(contains("windmill.pes has the same"));
    Installation::new().shell(&format!("{ROOT}/examples/demo.sh")).success().stdout(shown);
}

#[test]
fn the_round_trip_script_tells_good_from_bad() {
    let installed = Installation::new();
    let script = "/usr/local/share/bitmill/round-trip.sh";
    let all_sound = contains("dpqlz").and(contains("--to pes")).and(contains("FAILED").not());
    installed
        .shell(&format!("printf iio > '-a b'; : > empty; {script} '-a b' empty windmill.hus"))
        .success()
        .stdout(all_sound);
    installed.shell(&format!("{script} missing")).code(1).stderr(contains("missing"));
    let broken = "mkdir bin; echo 'head -c 9' > bin/npf; chmod +x bin/npf; PATH=$PWD/bin:$PATH";
    installed.shell(&format!("{broken} {script} windmill.hus")).code(1).stdout(contains("FAILED"));
}
