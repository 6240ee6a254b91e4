//! The pattern rules, and the makefile that converts a folder of designs.

use predicates::str::contains;

use crate::common::installation::Installation;

const RULES: &str = "make -s -f /usr/local/include/bitmill.mk";
const DESIGNS: &str = "make -s -j4 -f /usr/local/share/bitmill/designs.mk DESIGNS=in/";

#[test]
fn every_rule_has_a_way_back() {
    let script = format!(
        "seq 300 > a; for copy in b c d e; do cp a $copy; done
        {RULES} HUFFFLAGS='-a fast' out/a.huff out/b.npf out/c.pl out/d.emod out/e.dpql
        huff -l out/a.huff | grep -q fast
        {RULES} BITMILL_FROM=out BITMILL_TO=back back/{{a,b,c,d,e}} back/e.dpqlz
        for copy in back/?; do cmp a $copy; done
        mkdir z; mv back/e.dpqlz z
        {RULES} BITMILL_FROM=z BITMILL_TO=last last/e last/e.dpql
        cmp a last/e; dpql last/e.dpql | cmp a
        for format in dst hus vip csv svg png json text info; do
            {RULES} out/windmill.$format
            husdump --to $format windmill.hus | cmp out/windmill.$format
        done"
    );
    Installation::new().shell(&script).success().stderr("");
}

#[test]
fn results_cannot_go_among_their_sources() {
    let script = format!("{RULES} BITMILL_TO=./ windmill.dst");
    Installation::new().shell(&script).code(2).stderr(contains("must be different"));
}

#[test]
fn a_folder_converts_whatever_its_files_are_called() {
    let script = format!(
        r#"mkdir -p 'in/my roses'
        for name in A.HUS b.Hus "my roses/Jo's rose (1).hus" '#2 $5 & more.hus' twin.hus; do
            cp windmill.hus "in/$name"
        done
        husdump windmill.hus -o in/twin.VIP; echo junk > in/._A.HUS
        {DESIGNS}
        find out -name '*.dst' | LC_ALL=C sort; find out -name '*.png' | wc -l
        {DESIGNS} --no-silent | grep -c husdump || true"#
    );
    let expected = "out/#2 $5 & more.dst\nout/A.dst\nout/b.dst\nout/my roses/Jo's rose (1).dst\n\
                    out/twin.VIP.dst\nout/twin.hus.dst\n6\n0\n";
    Installation::new().shell(&script).success().stdout(expected);
}

#[test]
fn the_folders_may_have_spaces() {
    let script = format!(
        "mkdir \"Jo's designs\"; cp windmill.hus \"Jo's designs\"
        {DESIGNS} DESIGNS=\"Jo's designs\" OUT='my stick'; ls 'my stick'"
    );
    Installation::new().shell(&script).success().stdout("windmill.dst\nwindmill.png\n");
}

#[test]
fn a_failed_batch_leaves_no_target_and_goes_on_once_mended() {
    let installed = Installation::new();
    let damage = "mkdir in; cp windmill.hus in/good.hus; head -c 900 windmill.hus > in/bad.hus";
    installed.shell(&format!("{damage}; {DESIGNS} -k")).code(2).stderr(contains("bad.hus"));
    installed.shell("ls -A out").stdout("good.dst\ngood.png\n");
    installed.shell(&format!("cp windmill.hus in/bad.hus; {DESIGNS}; cmp out/*.dst")).success();
}

/// SIGTERM, because a test run in the background inherits an ignored SIGINT.
#[test]
fn an_interrupted_batch_leaves_no_target() {
    let script = format!(
        "printf iopq > endless.dpql; set -m
        {RULES} out/endless &
        until [ -n \"$(ls -A out 2> /dev/null)\" ]; do sleep 0.01; done
        kill -TERM -- -$!; wait $! || ls -A out"
    );
    Installation::new().shell(&script).success().stdout("");
}
