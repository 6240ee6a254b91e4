//! Access lists, groups and folders that shut a user out, for every output of every command.
//!
//! Setting these up takes root, or sudo with no password, and a file system with access lists.

use crate::common::{path_of, shell};
use crate::subjects::SUBJECTS;

/// `convert` runs the job as the user nobody, in a folder that all may write to.
const PREAMBLE: &str = r#"
    trap 'chmod 755 ..; rm -f -- *' EXIT
    chmod 777 . && chmod 755 .. && chmod 644 sample && umask 022
    convert() { setpriv --reuid 65534 --regid 65534 --clear-groups ./$JOB sample $FLAGS; }
    rights() { getfacl --numeric --omit-header "$TARGET" | xargs; }
"#;

fn sudo() -> &'static str {
    if rustix::process::geteuid().is_root() { "" } else { "sudo -n" }
}

/// Runs `script` as root for each way that each command names an output, and expects it to print
/// `expected`.
fn check(script: &str, expected: &str) {
    let sudo = sudo();
    for subject in SUBJECTS {
        for (flags, target) in subject.output_flags() {
            let place = tempfile::tempdir().unwrap();
            let work = place.path().join("work");
            std::fs::create_dir(&work).unwrap();
            std::fs::write(work.join("sample"), (subject.input)(100)).unwrap();
            // That user may not be able to reach the command where it was built.
            std::fs::copy(path_of(subject.name), work.join(subject.name)).unwrap();
            let line = format!(
                "{sudo} env JOB='{}' FLAGS='{flags}' TARGET={target} bash -ec \"$SCRIPT\"",
                subject.job
            );
            let run = shell(&work, &line).env("SCRIPT", [PREAMBLE, script].concat()).assert();
            let run = run.append_context("flags", format!("{} {flags}", subject.job));
            run.success().stdout(format!("{expected}\n"));
        }
    }
}

#[test]
fn an_access_list_is_kept() {
    check(
        "touch $TARGET; chown 65534:65534 $TARGET; setfacl --set u::rw,u:7:rw,g::-,o::- $TARGET
         convert; test -s $TARGET; rights",
        "user::rw- user:7:rw- group::--- mask::rw- other::---",
    );
}

#[test]
fn a_replaced_file_takes_no_access_list_from_its_folder() {
    check(
        "touch $TARGET; chown 65534:65534 $TARGET; chmod 640 $TARGET; setfacl -dm u:7:rw .
         convert; test -s $TARGET; rights",
        "user::rw- group::r-- other::---",
    );
}

#[test]
fn a_group_that_is_not_the_users_keeps_its_file() {
    check(
        "touch $TARGET; chown 65534:4242 $TARGET; chmod 660 $TARGET
         convert; test -s $TARGET; stat -c '%g %a' $TARGET",
        "4242 660",
    );
}

#[test]
fn a_group_that_cannot_be_kept_passes_its_rights_to_no_other() {
    check(
        "touch $TARGET; chown 0:4242 $TARGET; chmod 664 $TARGET
         convert; test -s $TARGET; stat -c '%g %a' $TARGET",
        "65534 644",
    );
}

#[test]
fn a_folder_above_need_not_be_searchable() {
    check("chmod 0 ..; convert; convert; test -s $TARGET; echo written", "written");
}

#[test]
fn a_file_in_a_read_only_folder_is_written_as_by_the_shell() {
    check(
        "touch $TARGET other; chmod 666 $TARGET other; chmod 755 .
         convert; test -s $TARGET; stat -c '%u %a' $TARGET",
        "0 666",
    );
}

#[test]
fn a_new_folder_admits_no_other_group_and_nobody_whom_a_list_shuts_out() {
    let script = "trap 'rm -rf -- *' EXIT; chmod 777 .; umask 022
        mkdir -p in/{group,listed,sealed}; touch in/{group,listed,sealed}/f
        chown 65534:4242 in/group; chmod 750 in/group; setfacl -m u:7:- in/listed; chmod 555 in/sealed
        setpriv --reuid 65534 --regid 65534 --clear-groups ./huff -r --output-dir user in
        ./huff -r --output-dir root in
        mkdir shared; setfacl -dm u:7:rx shared; ./huff -r --output-dir shared in
        stat -c '%a' user/* shared/group | xargs; stat -c '%g %a' root/group";
    let place = tempfile::tempdir().unwrap();
    std::fs::copy(path_of("huff"), place.path().join("huff")).unwrap();
    let mut run = shell(place.path(), &format!("{} bash -ec \"$SCRIPT\"", sudo()));
    run.env("SCRIPT", script).assert().success().stdout("700 700 755 700\n4242 750\n");
}
