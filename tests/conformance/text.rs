//! `huff -a auto` on real tables.

use crate::common::{command, pipe};
use crate::data::{self, CPU_LEVELS};

fn holds_its_sizes(level: &str, column: &str, mean: f64) {
    let logs = Vec::from_iter(data::table("text/sizes.tsv").iter().map(|row| {
        let (name, input) = (&row["file"], data::read(&format!("text/{}", row["file"])));
        let encoded = pipe(&format!("huff -a auto {level} -T1"), &input[..]);
        for cpu in CPU_LEVELS {
            let encode = format!("huff -a auto {level} -T2");
            for (line, from, to) in [(&encode[..], &input, &encoded), ("huff -d", &encoded, &input)]
            {
                let run = command(line).env("BITMILL_CPU", cpu).write_stdin(&from[..]).assert();
                assert!(run.success().get_output().stdout == *to, "{name}: {line} on {cpu}");
            }
        }
        let share = encoded.len() as f64 / input.len() as f64;
        assert!(share <= row[column].parse().unwrap(), "{name}: {share}");
        share.ln()
    }));
    let ours = (logs.iter().sum::<f64>() / logs.len() as f64).exp();
    assert!(ours <= mean, "{ours}");
}

#[test]
fn the_default_level_reaches_its_sizes() {
    holds_its_sizes("-5", "at_most", 0.125);
}

#[test]
fn level_9_reaches_its_sizes() {
    holds_its_sizes("-9", "at_most_9", 0.105);
}
