//! `emod` as its users run it.

use predicates::str::contains;

use crate::common::{command, failure, pipe, shell};

/// Every threshold in Bloom's article.
const THRESHOLDS: [(&str, &[u64]); 21] = [
    ("-m 1", &[255, 510, 765, 1020, 1275, 1530, 1785, 2040, 2295]),
    ("-m 2", &[254, 762, 1778, 3810, 7874, 16002, 32258, 64770, 129794]),
    ("-m 3", &[253, 1012, 3289, 10120, 30613, 92092, 276529]),
    ("-m 5", &[251, 1506, 7781, 39156, 196031]),
    ("-m 8", &[248, 2232, 18104, 145080]),
    ("-m 13", &[243, 3402, 44469, 578340]),
    ("-m 21", &[235, 5170, 108805]),
    ("-m 34", &[222, 7770, 264402]),
    ("-m 55", &[201, 11256, 619281]),
    ("-m 89", &[167, 15030, 1337837]),
    ("-m 144", &[112, 16240, 2338672]),
    ("-m 233", &[23, 5382, 1254029]),
    ("-b 0", &[255, 510, 765, 1020, 1275, 1530, 1785, 2040, 2295]),
    ("-b 1", &[254, 762, 1778, 3810, 7874, 16002, 32258, 64770, 129794]),
    ("-b 2", &[252, 1260, 5292, 21420, 85932, 343980]),
    ("-b 3", &[248, 2232, 18104, 145080]),
    ("-b 4", &[240, 4080, 65520, 1048560]),
    ("-b 5", &[224, 7392, 236768]),
    ("-b 6", &[192, 12480, 798912]),
    ("-b 7", &[128, 16512, 2113664]),
    ("-m 192,170,127", &[0x40, 0x40c0, 0x408040]),
];

fn text(line: &str, input: impl Into<Vec<u8>>) -> String {
    String::from_utf8(pipe(line, input)).unwrap()
}

fn lines<T: ToString>(values: impl IntoIterator<Item = T>) -> String {
    values.into_iter().map(|value| value.to_string() + "\n").collect()
}

#[track_caller]
fn refuses(line: &str, input: impl Into<Vec<u8>>, expected: &str) {
    let message = failure(line, input, 1);
    assert!(message.contains(expected), "{line}: {message}");
}

#[test]
fn the_length_grows_at_each_published_threshold() {
    for (flags, steps) in THRESHOLDS {
        assert!(text(&format!("emod --steps {flags}"), "").starts_with(&lines(steps)), "{flags}");
        for (before, step) in steps.iter().enumerate() {
            let len = |value: u64| pipe(&format!("emod {flags}"), value.to_string()).len();
            assert_eq!([len(step - 1), len(*step)], [before + 1, before + 2], "{flags} {step}");
        }
    }
}

#[test]
fn several_moduli_give_the_published_table() {
    let flags: Vec<_> = THRESHOLDS[..20].iter().map(|(flags, _)| *flags).collect();
    let table = text(&format!("emod --steps {}", flags.join(" ")), "");
    assert_eq!(table.lines().count(), flags.len());
    for (line, (flags, steps)) in table.lines().zip(THRESHOLDS) {
        let (_, printed) = line.split_once(": ").unwrap();
        assert!(printed.starts_with(&lines(steps).replace('\n', " ")), "{flags}: {line}");
    }
    assert_eq!(text("emod --steps -m 192,0 -m 0", ""), "mod 192,0: 64\nmod     0:\n");
}

#[test]
fn steps_end_at_the_64th_or_the_largest_value() {
    assert_eq!(text("emod --steps -m 1", ""), lines((1..=64).map(|count| 255 * count)));
    assert!(text("emod --steps", "").ends_with("\n72624976668147840\n9295997013522923648\n"));
    assert_eq!(text("emod --steps -m 192,256,0", ""), "64\n");
    assert!(text("emod --steps -m 256,13", "").starts_with("62208\n"));
}

#[test]
fn golden_streams() {
    let streams = [
        ("", "0 127 128 16511 16512", "80ff00807fff000080"),
        ("", "18446744073709551615", "7f7e7e7e7e7e7e7e7e80"),
        ("-m 13", "242 243 1000", "ff000d0347"),
        ("-m 1", "600", "00005b"),
        ("-m 0", "0 255", "00ff"),
        ("-m 256,0", "4660", "3412"),
        ("-m 192,170,127", "63 64 16576", "ff00aa00007f"),
        ("--signed", "0 -1 1 -2", "80818283"),
        ("--delta", "5 5 7", "858082"),
        ("--delta --signed", "5 4 7", "8a8186"),
    ];
    for (flags, numbers, stream) in streams {
        assert_eq!(hex::encode(pipe(&format!("emod {flags}"), numbers)), stream, "{flags}");
        let decoded = text(&format!("emod -d {flags}"), hex::decode(stream).unwrap());
        assert_eq!(decoded, lines(numbers.split(' ')), "{flags}");
    }
}

#[test]
fn the_extremes_round_trip_at_every_cpu_level() {
    let unsigned = lines([0; 100].into_iter().chain([u64::MAX; 100]));
    let signed = lines([0, i64::MIN, i64::MAX, i64::MIN, -1].repeat(40));
    for level in ["portable", "avx2"] {
        for flags in ["", "--delta", "--signed", "--signed --delta -m 2", "--signed -m 256,255"] {
            let numbers = if flags.contains("--signed") { &signed } else { &unsigned };
            let mut script = shell(".".as_ref(), &format!("emod {flags} | emod -d {flags}"));
            script.env("BITMILL_CPU", level).write_stdin(numbers.clone());
            script.assert().success().stdout(numbers.clone());
        }
    }
}

#[test]
fn bad_streams_say_where() {
    refuses("emod -d", [0x80, 0x05], "value at byte 1 is cut short");
    refuses("emod -t", hex::decode("80007f7e7e7e7e7e7e7e80").unwrap(), "byte 1 is above 2^64-1");
    shell(".".as_ref(), "emod -d /dev/zero").assert().code(1).stderr(contains("byte 0 is above"));
    shell(".".as_ref(), "emod -db0 /dev/zero").assert().code(1).stderr(contains("65536 bytes"));
    let stream = pipe("emod", "200\n".repeat(20_000) + "300");
    refuses("emod -d --ints u8", stream, "byte 40000 is 300, which does not fit in u8");
    refuses("emod -t --signed --ints u64le", [0x81], "byte 0 is -1, which does not fit in u64le");
    refuses("emod -d --ints i64be", pipe("emod", "0x8000000000000000"), "does not fit in i64be");
    refuses("emod -d --delta", pipe("emod", "1 0xffffffffffffffff"), "byte 1 is a difference of");
    let run = command("emod -d").write_stdin([0x81, 0x82, 0]).assert();
    run.code(1).stdout("1\n2\n").stderr(contains("byte 2 is cut short"));
}

#[test]
fn bad_numbers_say_where() {
    let many = lines(0..100_000);
    refuses("emod -m 1", "1\n0xffffffffffffffff", "line 2: '0xffffffffffffffff': cannot code");
    refuses("emod -m 256,0", many.clone(), "line 65537: '65536': cannot code 65536");
    refuses("emod", many.clone() + "1.5", "line 100001: '1.5' is not a whole number");
    refuses("emod", "18446744073709551616", "line 1: '18446744073709551616' is above 2^64-1");
    refuses("emod", "3 -4", "'-4' is negative, which needs --signed");
    refuses("emod", "1,000", "use --separator ,");
    for marked in ["1,000,000", "1.000.000", "1'000", "1\u{a0}000"] {
        refuses("emod", marked, "thousands");
    }
    refuses("emod --column n --delta", "x,n\na,2\n\nb,1", "line 4: '1': 1 is less than the 2");
    refuses("emod --column 1", "1,234\n5,678", "--separator");
    for line in ["emod --delta", "emod --delta --tune"] {
        refuses(line, many.clone() + "7", "line 100001: '7': 7 is less than the 99999 before it");
        refuses(line, "2 1", "--signed");
    }
    refuses("emod --ints u32be", [0; 7], "byte 4: the input ends inside this u32be");
    refuses("emod --ints i8", [1, 0xff], "byte 1: -1 is negative");
    refuses("emod --ints u64le --signed", [0xff; 8], "byte 0: 18446744073709551615 is outside");
    refuses("emod --ints u16be -m 0", [0, 1, 1, 0], "byte 2: cannot code 256");
}

#[test]
fn binary_integers_have_their_width_order_and_range() {
    for (kind, min, max, bytes) in [
        ("u8", 0, 255, "00ff"),
        ("i8", -128, 127, "807f"),
        ("u16le", 0, 65535, "0000ffff"),
        ("i16le", -32768, 32767, "0080ff7f"),
        ("I32BE", i32::MIN.into(), i64::from(i32::MAX), "800000007fffffff"),
    ] {
        let (stream, bytes) =
            (pipe("emod --signed", lines([min, max])), hex::decode(bytes).unwrap());
        let decode = format!("emod -d --signed --ints {kind}");
        assert_eq!(pipe(&format!("emod --signed --ints {kind}"), bytes.clone()), stream);
        assert_eq!(pipe(&decode, stream), bytes);
        for outside in [min - 1, max + 1] {
            refuses(&decode, pipe("emod --signed", outside.to_string()), "does not fit");
        }
    }
}

#[test]
fn a_separator_can_be_named() {
    assert_eq!(pipe("emod --separator ,", "1,2, 3\n4"), [0x81, 0x82, 0x83, 0x84]);
    assert_eq!(pipe("emod --separator |", "1|2"), [0x81, 0x82]);
}

#[test]
fn doubtful_input_keeps_its_result_and_gets_one_warning() {
    for (flags, input, numbers, warning) in [
        ("", "1 000 000\n2 000", "1 0 0 2 0", "line 1: '1 000 000' looks like one number"),
        ("--separator ,", "1,000,000", "1 0 0", "line 1: '1,000,000' looks like one number"),
        ("", "5\n1.23457E+11", "5 123457000000", "line 2: '1.23457E+11' seems to be rounded"),
        ("", "1;;3\n4;;6", "1 3 4 6", "line 1: an empty cell is skipped"),
        ("--column n", "x,n\na,1\nb,2\nTotal,3", "1 2", "line 4: 'Total' labels the sum"),
    ] {
        let stream = pipe("emod", numbers.replace(' ', "\n"));
        let run = command(&format!("emod {flags}")).write_stdin(input).assert().success();
        let message = String::from_utf8(run.get_output().stderr.clone()).unwrap();
        assert!(message.starts_with(&format!("emod: (stdin): warning: {warning}")), "{message}");
        assert_eq!((message.lines().count(), &run.get_output().stdout), (1, &stream));
        assert_eq!(pipe(&format!("emod -q {flags}"), input), stream);
    }
}

#[test]
fn a_sheets_column_and_a_headed_list_are_the_numbers_in_them() {
    let numbers = "1204000\n1204350\n1204700\n";
    let sheet =
        "Meters\n\nSite,Reading\n\"Mill, north\",\"1,204,000\"\nPond,1204350\n,\nPond,1204700.00";
    let wide: Vec<u8> = sheet.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for flags in ["", "--delta -m 13", "--tune -q"] {
        let expected = pipe(&format!("emod {flags}"), numbers);
        assert_eq!(pipe(&format!("emod {flags} --column reading"), sheet), expected);
        assert_eq!(pipe(&format!("emod {flags} --column 2"), wide.clone()), expected);
        assert_eq!(pipe(&format!("emod {flags}"), format!("reading\n{numbers}")), expected);
    }
    assert_eq!(pipe("emod --column 1", "1,000,000"), pipe("emod", "1000000"));
    assert_eq!(pipe("emod --column 2 --separator :", "a,b:1\nc,d:2"), [0x81, 0x82]);
}

#[test]
fn the_decimal_mark_can_be_named() {
    let sheet = "item\tn\na\t1.000\nb\t2.000\n";
    refuses("emod --column n", sheet, "use --decimal-mark , if it marks thousands");
    assert_eq!(pipe("emod --column n --decimal-mark ,", sheet), pipe("emod", "1000 2000"));
    assert_eq!(pipe("emod --column n --decimal-mark .", sheet), pipe("emod", "1 2"));
    assert_eq!(pipe("emod --column n --decimal-mark ,", "n\n1.250"), pipe("emod", "1250"));
    refuses("emod --column n --decimal-mark .", "n\n1.250", "'1.250' is not a whole number");
}

#[test]
fn an_earlier_warning_does_not_hide_lost_rows() {
    let run = command("emod --column n").write_stdin("x,n\na,\n\",6\n\",7\n").assert().success();
    let run = run.stdout(pipe("emod", "7")).stderr(contains("line 2: an empty cell"));
    run.stderr(contains("line 3: '\",6\\n\",7' has quotes around lines that look like rows"));
}

#[test]
fn a_column_streams() {
    let script = "set +o pipefail; (echo x,n; yes a,5) | emod --column n | head -c 3 | emod -d";
    shell(".".as_ref(), script).assert().success().stdout("5\n5\n5\n");
}

#[test]
fn differences_run_through_a_stream_and_restart_with_the_next() {
    let directory = tempfile::tempdir().unwrap();
    let script = "echo 5 6 > a; echo 8 > b
        emod --delta a b | emod -d --delta
        emod -d --delta <(emod --delta a) <(emod --delta b)";
    shell(directory.path(), script).assert().success().stdout("5\n6\n8\n5\n6\n8\n");
}

#[test]
fn a_slow_pipeline_shows_each_number_at_once() {
    let script = r#"coproc { emod | emod -d; }
        echo 300 >&"${COPROC[1]}"; read -t 60 -u "${COPROC[0]}" back; echo "$back""#;
    shell(".".as_ref(), script).assert().success().stdout("300\n");
}

#[test]
fn tune_prints_a_schedule_for_all_inputs_and_its_true_size() {
    let directory = tempfile::tempdir().unwrap();
    let script = r#"seq 0 3 900000 > a; seq 200 > b
        emod --signed -m "$(emod --tune --signed a b 2> report)" a b | wc -c > size
        grep -E "^emod: [0-9,]+ takes $(cat size) bytes; LEB128 takes 897587;" report"#;
    shell(directory.path(), script).assert().success();
    let run = shell(directory.path(), "emod --tune missing b").assert();
    run.code(1).stdout("").stderr(contains("missing: No such file"));
    assert_eq!(text("emod --tune -q --delta", "255 510 765"), "0\n");
}

#[test]
fn the_chart_has_a_line_and_a_legend_entry_for_each_schedule() {
    let svg = text("emod --chart -m 1 -m 256,0 -b 7", "");
    for part in ["mod 1: steps at 255; 510", "mod 256,0: ends at 65,535", "mod 128:", ">Bytes<"] {
        assert!(svg.contains(part), "{part}");
    }
    assert_eq!(svg.matches(r#"fill="none" stroke="#).count(), 1 + 3, "the axes and three lines");
    assert!(svg.ends_with("</svg>\n") && !svg.contains("NaN") && !svg.contains("inf"));
}

#[test]
fn a_zoomed_chart_is_linear_and_ends_at_its_maximum() {
    // The plot is 864 wide from 64, and modulus 1 steps at 255, 510 and 765.
    let svg = text("emod --chart -m 1 --max 864", "");
    for part in ["H319.0V", "H574.0V", "H829.0V", r#"H928.0" fill"#, ">864<", ">Value<"] {
        assert!(svg.contains(part), "{part}");
    }
    let largest = ("18446744073709551615", ">18,446,744,073,709,551,615<");
    for (max, label) in [("1", ">1<"), ("64K", ">65,536<"), largest] {
        let svg = text(&format!("emod --chart -m 1 -m 256,0 -m 13 --max {max}"), "");
        assert!(svg.contains(label), "{max}");
        assert_eq!(svg.matches(r#"fill="none" stroke="#).count(), 1 + 3, "{max}");
        assert!(svg.ends_with("</svg>\n") && !svg.contains("NaN") && !svg.contains("inf"));
    }
}

#[test]
fn senseless_flags_are_usage_errors() {
    let schedules = ["-m 256", "-m 257", "-m 0,1", "-m 1,,2", "-b 8", "-m 1 -m 2", "-m 1 -b 2"];
    let others = ["--ints u16", "--separator 1", "--steps file", "--tune -d", "--steps --chart"];
    let views =
        ["--max 5", "--chart --max 0", "--column 0", "--column n -d", "--column n --ints u8"];
    for flags in schedules.into_iter().chain(others).chain(views) {
        failure(&format!("emod {flags}"), "", 2);
    }
}

#[test]
fn a_siblings_file_that_decodes_gets_a_warning() {
    let file = [pipe("huff", "text"), vec![0x80]].concat();
    let warning =
        "emod: (stdin): warning: it seems this is a huff stream; read it with 'huff -d'\n";
    command("emod -d -m 13").write_stdin(file).assert().success().stderr(warning);
}
