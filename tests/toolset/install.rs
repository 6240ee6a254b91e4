//! `make install`, `make uninstall` and the round-trip script.

use predicates::prelude::*;
use predicates::str::contains;

use crate::common::installation::{COMMANDS, Installation};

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
fn the_round_trip_script_tells_good_from_bad() {
    let installed = Installation::new();
    let script = "/usr/local/share/bitmill/round-trip.sh";
    let all_sound = contains("dpqlz").and(contains("--to dst")).and(contains("FAILED").not());
    installed
        .shell(&format!("printf iio > '-a b'; : > empty; {script} '-a b' empty windmill.hus"))
        .success()
        .stdout(all_sound);
    installed.shell(&format!("{script} missing")).code(1).stderr(contains("missing"));
    let broken = "mkdir bin; echo 'head -c 9' > bin/npf; chmod +x bin/npf; PATH=$PWD/bin:$PATH";
    installed.shell(&format!("{broken} {script} windmill.hus")).code(1).stdout(contains("FAILED"));
}
