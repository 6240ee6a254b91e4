//! Reading one column of a sheet.

use std::io::Read;

use fastrand::Rng;

use super::Pieces;
use crate::emod::numbers::doubt::Kind;
use crate::emod::sheet::column::ColumnReader;

/// The numbers and the kind of any doubt, or the message.
type Reading = Result<(Vec<i64>, Option<Kind>), String>;

fn read_from(input: impl Read, column: &str) -> Reading {
    let (mut reader, mut values) =
        (ColumnReader::new(input, column.parse().unwrap(), None), vec![]);
    loop {
        match reader.read_batch().map_err(|error| error.to_string())? {
            [] => return Ok((values, reader.take_doubt().map(|doubt| doubt.kind))),
            batch => values.extend_from_slice(batch),
        }
    }
}

/// Reads it whole and in pieces, which must agree.
#[track_caller]
fn read(sheet: &str, column: &str) -> Reading {
    let whole = read_from(sheet.as_bytes(), column);
    for seed in 0..4 {
        assert_eq!(read_from(Pieces(sheet.as_bytes(), Rng::with_seed(seed)), column), whole);
    }
    whole
}

#[test]
fn every_way_of_saving_a_sheet_gives_its_column() {
    let sheets = [
        "site,count\nmill,5\npond,1200\n",
        "site;count\r\nmill, north;5\r\n;\r\npond;1200",
        "\u{feff}Site\tCount\rmill\t5\r\rpond\t 1200 \r",
        "Counts for 2026\n\n\"site\", \"COUNT\"\n\"mill,\n\"\"old\"\"\", \"5\"\npond, 1200\n",
        "Counts,\n,\nsite,count\nmill,5\nsite,count\npond,1200\n",
        "sep=;\nsite;count\na,b,c;5\nd,e,f;1200\n",
        "site   count\nmill       5\npond    1200\n",
        "site | count\n-----|------\nmill | 5\npond | 1200\n",
        "| site | count |\n|---|--:|\n| mill | 5 |\n| pond | 1200 |\n",
        "```\nsite,count,note\nmill,5\npond,1200,wet\n```\n",
        "site,count\n,(birds)\nmill,5.0\npond,\"1,200.00\"\n",
        "site,count\nmill,\u{ff15}\npond,=\"1200\"\n",
    ];
    for sheet in sheets {
        for column in ["count", " Count", "2"] {
            assert_eq!(read(sheet, column), Ok((vec![5, 1200], None)), "{sheet:?} {column}");
        }
    }
    for sheet in
        ["5\n1200", "n\n5\n1200\n", "Title\n\nn\n5\n1 200\n", "5,1,3\n1200,2\n", "5;a\n1200;b"]
    {
        assert_eq!(read(sheet, "1"), Ok((vec![5, 1200], None)), "{sheet:?}");
    }
    assert_eq!(read("1,20\n3,400\n", "1"), Ok((vec![1, 3], None)));
    assert_eq!(read("site,2026\nmill,5\n", "2026"), Ok((vec![5], None)));
}

#[test]
fn marks_are_read_where_the_cell_or_its_column_settles_them() {
    let columns: [(&[&str], &[i64]); 9] = [
        (&["1,204,000", "1 204", "1'204", "1\u{202f}204"], &[1_204_000, 1204, 1204, 1204]),
        (&["1.204.000,00", "\u{2212}7,0"], &[1_204_000, -7]),
        (&["12,34,567"], &[1_234_567]),
        (&["1,234"], &[1234]),
        (&["1,000", "7", "2,500"], &[1000, 7, 2500]),
        (&["1,000", "7,00"], &[1, 7]),
        (&["1.000", "7,00"], &[1000, 7]),
        (&["1.000", "1234.000"], &[1, 1234]),
        (&["0x1f", "1,2E+01"], &[31, 12]),
    ];
    for (cells, values) in columns {
        let rows: String = cells.iter().map(|cell| format!("a;{cell}\n")).collect();
        assert_eq!(read(&format!("x;n\n{rows}"), "n"), Ok((values.into(), None)), "{cells:?}");
    }
    let late = format!("x;n\na;1,000\n{}a;2,500\n", "a;7\n".repeat(50_000));
    assert_eq!(read(&late, "n").unwrap().0[..2], [1000, 7]);
}

#[test]
fn what_may_be_meant_otherwise_raises_a_doubt() {
    let sheets: [(&str, &str, &[i64], Kind); 11] = [
        ("x,n\na,1\nb,\nc,3\n", "n", &[1, 3], Kind::EmptyCell),
        ("n\n1\n\"\"\n3\n", "n", &[1, 3], Kind::EmptyCell),
        ("x,n\na,1.23457E+11\n", "n", &[123_457_000_000], Kind::Rounded),
        ("x,n\na,1\nb,2\nTotal,3\n", "n", &[1, 2], Kind::Total),
        ("x,n\na,1\nSum,1\nb,2\nSum,2\nTotal:,3\n", "2", &[1, 2], Kind::Total),
        ("x,n\nShell,1\nTotal,3\n", "n", &[1, 3], Kind::WrongTotal),
        ("x,n\n,kg\na,1\n", "n", &[1], Kind::SkippedRow),
        ("x,n\n,-\na,1\n", "2", &[1], Kind::SkippedRow),
        ("n\nabout 5\n1\n", "1", &[1], Kind::SkippedRow),
        ("about 5\n1\n", "1", &[1], Kind::SkippedRow),
        ("x,n\n", "n", &[], Kind::NoNumbers),
    ];
    for (sheet, column, values, kind) in sheets {
        assert_eq!(read(sheet, column), Ok((values.into(), Some(kind))), "{sheet:?}");
    }
}

#[test]
fn anything_else_is_refused_with_its_cause() {
    let sheets = [
        ("x,n\na,1\n", "m", "no column is headed 'm'; the headings are 'x', 'n'"),
        ("1,2\n", "m", "no column is headed 'm'; there are no headings"),
        ("n,n\n1,2\n", "n", "columns 1 and 2 are both headed 'n'"),
        ("x,n\na,1\n", "3", "there is no column 3: the rows have 2"),
        ("1,234\n5,678\n", "1", "'1,234' could be several cells"),
        ("x;n\na;7\nb;1,000\n", "n", "line 3: '1,000' is ambiguous"),
        ("x;n\na;1,0\nb;1.0\nc;1.000\n", "n", "line 4: '1.000' is in a column that mixes"),
        ("x;n\na;1.0\nb;1.234\n", "n", "line 3: '1.234' is not a whole number"),
        ("x,n\r\na,1.5\r\n", "n", "line 2: '1.5' is not a whole number"),
        ("x,n\na,n/a\nb,1\n", "n", "line 2: 'n/a' is not a whole number"),
        ("n\n#DIV/0!\n1\n", "1", "line 2: '#DIV/0!' is not a whole number"),
        ("x,n\na,1\nb,1,204\n", "n", "line 3: 'b,1,204' has 3 cells under 2 headings"),
        ("x,n\na,1\n\"b,2\nc,3\n", "n", "line 3: '\"b,2' opens a quote"),
    ];
    for (sheet, column, message) in sheets {
        let error = read(sheet, column).unwrap_err();
        assert!(error.starts_with(message), "{sheet:?}: {error}");
    }
}
