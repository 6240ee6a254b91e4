//! The pattern rules, and the makefile that converts a folder of designs.

use bitmill::embroidery::Format;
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
        cmp a last/e; dpql last/e.dpql | cmp a"
    );
    Installation::new().shell(&script).success().stderr("");
}

#[test]
fn a_folder_may_be_spelled_in_any_way() {
    let installed = Installation::new();
    for to in ["out/", "./out//", "~/out", "~/out/", "~/my out/"] {
        let script = format!(
            "export HOME=$PWD; seq 300 > a; cp a b; to='{to}'
             {RULES} BITMILL_FROM=./ BITMILL_TO=\"$to\" \"${{to%%out*}}out/a.di\" \"$to/b.huff\"
             {RULES} BITMILL_FROM=\"$to\" BITMILL_TO=back/ back/a back/b
             cmp a back/a; cmp a back/b; test ! -e '~'; rm -r back ./*out"
        );
        installed.shell(&script).append_context("to", to).success().stderr("");
    }
    let same = format!("HOME=$PWD {RULES} 'BITMILL_TO=~' windmill.dst");
    installed.shell(&same).code(2).stderr(contains("must be different"));
}

#[test]
fn the_rules_cover_the_table_of_formats() {
    let installed = Installation::new();
    let make = format!("{RULES} HUSDUMPFLAGS=-q");
    for format in Format::all().filter(|format| format.is_writable()) {
        let name = format.suffixes()[0];
        for target in
            [format!("out/windmill.{name}"), format!("out/windmill.{}", name.to_uppercase())]
        {
            let script =
                format!("{make} {target}; husdump -q --to {name} windmill.hus | cmp {target}");
            installed.shell(&script).success().stderr("");
        }
    }
    // Content decides the format, so one design can stand in for all.
    let readable = Format::all().filter(|format| format.is_readable()).flat_map(Format::suffixes);
    let mut script = String::new();
    for (number, suffix) in readable.flat_map(|it| [it.to_string(), it.to_uppercase()]).enumerate()
    {
        script += &format!("cp windmill.hus {number}.{suffix}; {make} out/{number}.info\n");
    }
    installed.shell(&script).success().stderr("");
}

#[test]
fn a_folder_of_mixed_formats_converts_once_into_a_folder_within_it() {
    let script = format!(
        "mkdir in; cp windmill.hus in/a.hus; echo prices > in/b.csv
        for name in a.pes b.jef c.VP3; do husdump -q windmill.hus -o in/$name; done
        for run in 1 2; do {DESIGNS} OUT=in/out FORMAT=exp HUSDUMPFLAGS=-q; done
        cd in/out; find . -name '*.exp' | LC_ALL=C sort"
    );
    let expected = "./a.exp\n./a.pes.exp\n./b.jef.exp\n./c.exp\n";
    Installation::new().shell(&script).success().stdout(expected).stderr("");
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
        {DESIGNS} --no-silent > again; grep -c husdump again || true"#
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
    installed.shell("ls -A out").success().stdout("good.dst\ngood.png\n");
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
