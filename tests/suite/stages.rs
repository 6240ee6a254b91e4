//! `dpqlz --stage`, held to every worked example in the annexes of the CoE 164 handout.

use predicates::str::contains;

use crate::common::{command, failure, noise, pipe, prose, shell};

const MESSAGE: &str = "bananaaa!";
const TRANSFORM: &str = "!aaannb$aa\nI = 7\n";
const RANKS: &str = "3 3 4 1 1 1 0 0 4 4\n";
const SYMBOLS: &str = "5 5 6 3 3 3 1 6 6\n";
const CODED: &str = "111 111 0 10 10 10 110 0 0\nlengths = 0 3 0 2 0 3 1 0 0 0\n";

fn stage(flags: &str, input: impl Into<Vec<u8>>) -> String {
    String::from_utf8(pipe(&format!("dpqlz --stage {flags}"), input)).unwrap()
}

/// What `--explain` prints.
struct Steps(String);

impl Steps {
    /// The steps, which must end with the plain result.
    #[track_caller]
    fn of(flags: &str, input: &str) -> Self {
        let steps = stage(&format!("{flags} --explain"), input);
        assert!(steps.ends_with(&format!("\nResult\n{}", stage(flags, input))), "{steps}");
        Self(steps)
    }

    /// Checks the last column headed `heading` in the first table whose title has `title`.
    /// `expected` is its cells with `|` between them.
    #[track_caller]
    fn column(&self, title: &str, heading: &str, expected: &str) -> &Self {
        let is_titled = |table: &&str| table.lines().next().unwrap().contains(title);
        let table = self.0.split("\n\n").find(is_titled).expect(title);
        let mut rows = table.lines().skip_while(|line| !line.starts_with("  "));
        let headings = format!("{}  ", rows.next().unwrap());
        let start = headings.rfind(&format!("  {heading}  ")).expect(heading) + 2;
        let after = start + heading.len();
        let end = headings[after..].find(|c| c != ' ').map_or(usize::MAX, |gap| after + gap);
        let cells = rows.map(|row| row.get(start..end.min(row.len())).unwrap_or("").trim());
        assert_eq!(cells.collect::<Vec<_>>().join("|"), expected, "{table}");
        self
    }

    #[track_caller]
    fn says(&self, line: &str) -> &Self {
        assert!(self.0.lines().any(|said| said == line), "{line}\n{}", self.0);
        self
    }
}

#[test]
fn annex_c_transform() {
    assert_eq!(stage("bwt", MESSAGE), TRANSFORM);
    let sorted = "$bananaaa!|!$bananaaa|a!$bananaa|aa!$banana|aaa!$banan|anaaa!$ban|ananaaa!$b|\
                  bananaaa!$|naaa!$bana|nanaaa!$ba";
    let shifted = "bananaaa!$|ananaaa!$b|nanaaa!$ba|anaaa!$ban|naaa!$bana|aaa!$banan|aa!$banana|\
                   a!$bananaa|!$bananaaa|$bananaaa!";
    Steps::of("bwt", MESSAGE)
        .column("rotations", "shifted left", shifted)
        .column("rotations", "sorted", sorted)
        .column("rotations", "last", "!|a|a|a|n|n|b|$|a|a")
        .column("suffix array", "start-1", "8|7|6|5|4|2|0|-1|3|1")
        .column("suffix array", "letter", "!|a|a|a|n|n|b|$|a|a");
}

#[test]
fn annex_c_inverse_both_ways() {
    assert_eq!(stage("bwt -d", TRANSFORM), "bananaaa!\n");
    Steps::of("bwt -d", "!aaannb$aa")
        .says("  0         ! a a a n n b $ a a")
        .says("  0 sorted  $ ! a a a a a b n n")
        .says("  1         !$ a! aa aa na na ba $b an an")
        .says("  2 sorted  $ba !$b a!$ aa! aaa ana ana ban naa nan")
        .says("  4         !$ban a!$ba aa!$b aaa!$ naaa! nanaa banan $bana anaaa anana")
        .column("By indices", "sorted", "$|!|a|a|a|a|a|b|n|n")
        .column("By indices", "L", "7|0|1|2|3|8|9|6|4|5")
        .column("Follow L", "row", "7|6|9|5|8|4|3|2|1|0")
        .column("Follow L", "L[row]", "6|9|5|8|4|3|2|1|0|7")
        .column("Follow L", "V[L[row]]", "b|a|n|a|n|a|a|a|!|$");
}

#[test]
fn annex_d_dc3() {
    let triples = "0 0 0|33 0 0|97 33 0|97 97 97|97 110 97|110 97 97|110 97 110";
    Steps::of("suffixes", MESSAGE)
        .column("the text", "T", "98|97|110|97|110|97|97|97|33|0")
        .column("the sample", "index", "1|4|7|10|2|5|8")
        .column("the sample", "sorted", "10|8|7|5|1|4|2")
        .column("the sample", "triple", triples)
        .says("No ranks are tied: no recursion.")
        .says("R12 = 10 8 7 5 1 4 2")
        .column("at 0 modulo", "T", "0|97|97|98")
        .column("at 0 modulo", "place of index+1", "0|2|5|4")
        .says("R0 = 9 6 3 0")
        .column("merge", "r0", "9|6|6|6|3|3|0|0|-|-")
        .column("merge", "r12", "8|8|7|5|5|1|1|4|4|2")
        .column(
            "merge",
            "T",
            "0 vs 33|97 vs 33|97 vs 97|97 vs 97|97 vs 97|97 vs 97|98 vs 97|98 vs 110||",
        )
        .column("merge", "r12 mod 3", "||1|2|2|1||||")
        .column("merge", "next T", "|||97 vs 97|110 vs 97|||||")
        .column("merge", "places in R12", "||2 vs 1|1 vs 2||5 vs 6||||")
        .column("merge", "taken", "9|8|7|6|5|3|1|0|4|2");
    assert!(stage("suffixes", MESSAGE).starts_with("9 8 7 6 5 3 1 0 4 2\n"));
}

#[test]
fn dc3_shows_its_recursion() {
    Steps::of("suffixes", "mississippi")
        .column("DC3: the sample", "rank", "1|2|3|4|4|5|6|6")
        .says("Level 1: T = 4 4 3 2 6 6 5 1")
        .says("Level 1: Suffix array = 7 3 2 1 0 6 5 4")
        .says("R12 = 11 10 7 4 1 8 5 2")
        .says("Suffix array = 11 10 7 4 1 0 9 8 6 3 5 2");
    assert!(stage("bwt --explain --suffix-sort dc3", "a".repeat(99)).contains("Level 3: R12"));
}

#[test]
fn annex_e_move_to_front() {
    assert_eq!(stage("mtf", MESSAGE), format!("{RANKS}alphabet = $ ! a b n\n"));
    let lists = "b $ ! a n|a b $ ! n|n a b $ !|a n b $ !|n a b $ !|a n b $ !|a n b $ !|a n b $ !|\
                 ! a n b $|$ ! a n b";
    let inverse = Steps::of("mtf -d --alphabet !abn", "S = {3, 3, 4, 1, 1, 1, 0, 0, 4, 4}");
    for steps in [&Steps::of("mtf", MESSAGE), inverse.says(MESSAGE)] {
        steps
            .column("front", "letter", "b|a|n|a|n|a|a|a|!|$")
            .column("front", "rank", "3|3|4|1|1|1|0|0|4|4")
            .column("front", "new list", lists);
    }
}

#[test]
fn annex_f_zero_runs() {
    assert_eq!(stage("runs", RANKS), SYMBOLS);
    assert_eq!(stage("runs -d", SYMBOLS), RANKS);
    Steps::of("runs", RANKS)
        .column("zeros", "zeros", "0|0|0|0|0|0|0|1|2|0|0")
        .column("zeros", "new zeros", "0|0|0|0|0|0|1|2|0|0|0")
        .column("zeros", "zeros+1", "||||||||11||")
        .column("zeros", "written", "5|5|6|3|3|3|||1 6|6|");
    Steps::of("runs -d", SYMBOLS)
        .column("digits", "digits", "|||||||1||")
        .column("digits", "zeros+1", "|||||||3||")
        .column("digits", "written", "3|3|4|1|1|1||0 0 4|4|");
}

#[test]
fn annex_g_tree_and_canonical_code() {
    assert_eq!(stage("huffman", SYMBOLS), CODED);
    Steps::of("huffman", SYMBOLS)
        .column("Merge", "from the queue", "1:1 5:2 3:3 6:3|M1:3 3:3 6:3|6:3 M2:6")
        .column("Merge", "merged", "M1:3|M2:6|M3:9")
        .column("The tree", "node", "a||-- b|`-- c||-- d||   |-- f||   `-- g|`-- e")
        .column("The tree", "path", "|0|1|10|100|101|11")
        .column("The tree", "symbol", "|6|||1|5|3")
        .says("In the tree's words: 101 101 0 11 11 11 100 0 0")
        .column("canonical", "symbol", "6|3|1|5")
        .column("canonical", "tree's word", "0|11|100|101")
        .column("canonical", "shift", "0|1|1|0")
        .column("canonical", "word", "0|10|110|111");
}

#[test]
fn annex_g_decoding_by_the_tree_and_by_lengths() {
    Steps::of("huffman -d", "101101011111110000\nsymbols = 1 3 5 6\nwords = 100 11 101 0")
        .column("Follow", "node", "a|c|d|a|c|d|a|a|c|a|c|a|c|a|c|d|a|a")
        .column("Follow", "next node", "c|d|g|c|d|g|b|c|e|c|e|c|e|c|d|f|b|b")
        .says(SYMBOLS.trim_end());
    Steps::of("huffman -d", CODED)
        .column("canonical", "symbol", "6|3|1|5")
        .column("canonical", "shift", "0|1|1|0")
        .column("canonical", "word", "0|10|110|111")
        .says(SYMBOLS.trim_end());
}

#[test]
fn base85_takes_any_bytes_and_opens_a_file() {
    assert_eq!(stage("base85", "hello"), "Xk~0{Zv\n");
    Steps::of("base85", "hello").column("Four", "number", "1751477356|1862270976").column(
        "Four",
        "in base 85",
        "33 46 84 0 81|35 57",
    );
    assert!(stage("base85 -d --explain", "Xk~0{ Zv").ends_with("\nResult\n68 65 6c 6c 6f\n"));
    for len in [0, 1, 2, 3, 4, 1001] {
        assert_eq!(pipe("dpqlz -d --stage base85", stage("base85", noise(len, 1))), noise(len, 1));
    }
    let packed = pipe("dpqlz -d --stage base85", pipe("dpqlz", "iiipodq"));
    assert_eq!(packed[33..], [0x4d, 0xe3, 0x40]);
}

#[test]
fn the_stages_in_a_pipeline_give_the_codecs_payload() {
    let script = "echo iiipodq | dpqlz --stage bwt | dpqlz --stage mtf | dpqlz --stage runs |
        dpqlz --stage huffman";
    let coded = "01 00 110 111 100 01 101 00\nlengths = 3 0 0 3 3 0 3 2 2 0\n\
                 alphabet = $ d i l o p q r\nI = 2\n";
    shell(".".as_ref(), script).assert().success().stdout(coded);
}

#[test]
fn any_text_comes_back_from_each_stage_and_from_all_in_turn() {
    let every_byte: Vec<u8> = (1..=255).filter(|&byte| byte != b'\r').collect();
    let texts = [&b""[..], b"a", b" $5 \\n $\t\n\nI = 1\nna\xc3\xafve ", &every_byte];
    for text in texts.into_iter().chain([prose(3000, 1).trim_ascii()]) {
        let chains: [&[&str]; 6] = [
            &["suffixes"],
            &["bwt --suffix-sort dc3"],
            &["mtf"],
            &["huffman"],
            &["bwt", "huffman"],
            &["bwt", "mtf", "runs", "huffman"],
        ];
        for chain in chains {
            let inverses = chain.iter().rev().map(|name| format!("{name} -d"));
            let mut data = text.to_vec();
            for flags in chain.iter().map(|name| name.to_string()).chain(inverses) {
                let steps = pipe(&format!("dpqlz -q --explain --stage {flags}"), data.clone());
                data = pipe(&format!("dpqlz -q --stage {flags}"), data);
                assert!(steps.ends_with(&data), "{flags}");
            }
            assert_eq!(data, [text, b"\n"].concat(), "{chain:?}");
        }
    }
    let numbers = "0 0 0 70000 4294967293 0\n";
    for name in ["runs", "huffman"] {
        assert_eq!(stage(&format!("{name} -d"), stage(name, numbers)), numbers);
    }
}

#[test]
fn saved_text_reads_the_same_however_it_was_saved() {
    let save = |text: &str| -> Vec<u8> {
        let marked = format!("\u{feff}{}\r\n\r\n", text.replace('\n', "\r\n"));
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect()
    };
    for (flags, text) in [("bwt", MESSAGE), ("bwt -d", TRANSFORM), ("huffman -d", CODED)] {
        assert_eq!(stage(flags, save(text)), stage(flags, text));
    }
}

#[test]
fn what_may_be_meant_otherwise_gets_a_warning() {
    for (flags, input, result, warning) in [
        ("bwt", "ab$", "\\$b$a\n", "$ is taken as a letter"),
        ("mtf -d", "2 0 1", "ii\n", "--alphabet"),
        ("huffman", "1 x", "letters = \\x20 1 x", "coded as text"),
    ] {
        let run = command(&format!("dpqlz --stage {flags}")).write_stdin(input).assert();
        run.success().stdout(contains(result)).stderr(contains(warning));
    }
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let many: String = (0..257).map(|number| format!("{number} ")).collect();
    for (flags, input, cause) in [
        ("bwt", "ab\0cd", "byte 2 is a NUL"),
        ("bwt -d", "abc", "no NUL"),
        ("bwt -d", "a$$", "2 NULs"),
        ("bwt -d", "!aaannb$aa\nI = 6", "at row 6, but it is at row 7"),
        ("bwt -d", "a$b", "not one cycle"),
        ("bwt -d", "a\\q$", "letter 2 is a backslash"),
        ("suffixes -d", "1 0", "first letters"),
        ("suffixes -d", "2 0\nfirst letters = $ a", "starts at 2"),
        ("suffixes -d", "2 0 1\nfirst letters = $ b a", "no text"),
        ("mtf --alphabet ab", "abc", "letter 3, c, is not in the alphabet"),
        ("mtf -d --alphabet ab", "1 3", "item 2, '3', is not a number from 0 to 2"),
        ("runs", "1 -2", "item 2, '-2', is not a number"),
        ("runs -d", &"1 ".repeat(70), "--max-size"),
        ("runs --max-size 3", "1 2 3", "limit of 3"),
        ("huffman", "1.5 2", "item 1, '1.5'"),
        ("huffman", &many, "257 symbols"),
        ("huffman -d", "01", "the code is missing"),
        ("huffman -d", "012\nlengths = 1 1", "'012' is not made of 0 and 1"),
        ("huffman -d", "0\nlengths = 1 1 1", "over-subscribed"),
        ("huffman -d", "0\nlengths = 1 17", "'lengths = ...', item 2"),
        ("huffman -d", "0\nlengths = 1 1\nletters = a", "2 symbols, but 1 are named"),
        ("huffman -d", "01\nlengths = 1 2 2", "bit 1 of the payload is cut short"),
        ("huffman -d", "01\nwords = 0 10 11", "bit 1 of the payload is cut short"),
        ("huffman -d", "011\nwords = 0 10", "bit 1 of the payload stands for no symbol"),
        ("huffman -d", "0\nwords = 0 01", "not a prefix code"),
        ("base85 -d", "ab\"", "line 1, column 3"),
    ] {
        for explain in ["", "--explain"] {
            let message = failure(&format!("dpqlz {explain} --stage {flags}"), input, 1);
            assert!(message.contains(cause), "{flags}: {message}");
        }
    }
    for flags in ["--stage rle", "--stage bwt -t", "--alphabet a", "--stage mtf --alphabet aa"] {
        failure(&format!("dpqlz {flags}"), "", 2);
    }
}

#[test]
fn text_that_looks_like_a_note_comes_back() {
    let texts = ["I = 3", "N=3", "I = 3 4", "a\nI = 3", "1 2\nlengths = 3", "1 2\nwords = 1 0"];
    for text in texts {
        for stage in ["suffixes", "bwt", "mtf", "huffman"] {
            let coded = pipe(&format!("dpqlz -q --stage {stage}"), text);
            let back = pipe(&format!("dpqlz -d --stage {stage}"), coded);
            assert_eq!(String::from_utf8(back).unwrap(), format!("{text}\n"), "{stage}");
        }
    }
    assert!(failure("dpqlz --stage runs", "I = 3", 1).contains("item 1, 'I', is not a number"));
    let run = command("dpqlz --stage huffman").write_stdin("S = 1 2").assert().success();
    run.stdout(pipe("dpqlz --stage huffman", "1 2"))
        .stderr(predicates::str::contains("its label is dropped"));
}
