//! Reading one column of a sheet.

use std::io::Read;

use fastrand::Rng;

use super::Pieces;
use crate::commands::emod::numbers::warning::WarningKind;
use crate::commands::emod::sheet::column::ColumnReader;

/// The numbers and the kind of any warning, or the message.
type Reading = Result<(Vec<i64>, Option<WarningKind>), String>;

fn read_from(input: impl Read, column: &str) -> Reading {
    let (mut reader, mut values) =
        (ColumnReader::new(input, column.parse().unwrap(), None, None), vec![]);
    loop {
        match reader.read_batch().map_err(|error| error.to_string())? {
            [] => return Ok((values, reader.take_warning().map(|warning| warning.kind))),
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
        (&["1.234"], &[1234]),
        (&["1.000", "7", "2.500"], &[1000, 7, 2500]),
        (&["1,000", "7,00"], &[1, 7]),
        (&["1.000", "7,00"], &[1000, 7]),
        (&["1.000", "1234.000"], &[1, 1234]),
        (&["0x1f", "1,2E+01"], &[31, 12]),
    ];
    for (cells, values) in columns {
        let rows: String = cells.iter().map(|cell| format!("a;{cell}\n")).collect();
        assert_eq!(read(&format!("x;n\n{rows}"), "n"), Ok((values.into(), None)), "{cells:?}");
    }
    let late = format!("x;n\na;1.000\n{}a;2.500\n", "a;7\n".repeat(50_000));
    assert_eq!(read(&late, "n").unwrap().0[..2], [1000, 7]);
}

#[test]
fn a_likely_decimal_mark_marks_thousands_only_if_the_column_shows_it() {
    let likely = [(",", '.'), (";", ','), ("\t", '.'), ("\t", ','), ("|", '.'), (" ", ',')];
    for (delimiter, mark) in likely {
        let sheet = |last: &str| {
            let sheet = format!("x_n\na_1M250\nb_2M000\nc_{last}\n");
            read(&sheet.replace('_', delimiter).replace('M', &mark.to_string()), "n")
        };
        let start = format!("line 2: '1{mark}250' is");
        assert!(sheet("12").unwrap_err().starts_with(&format!("{start} ambiguous")));
        assert!(sheet("12M0").unwrap_err().starts_with(&format!("{start} not a whole number")));
        assert_eq!(sheet("1M000M000"), Ok((vec![1250, 2000, 1_000_000], None)));
    }
    for sheet in ["n\n1.250\n12\n", "n\n1,250\n12\n"] {
        assert!(read(sheet, "n").unwrap_err().contains("is ambiguous"), "{sheet:?}");
    }
    for sheet in ["n\n\"1,250\"\n12\n", "x,n\na,\"1,250\"\nb,12\n", "x;n\na;1.250\nb;12\n"] {
        assert_eq!(read(sheet, "n"), Ok((vec![1250, 12], None)), "{sheet:?}");
    }
}

#[test]
fn thousands_get_a_warning_where_other_columns_have_fractions_with_their_mark() {
    let warned = Ok((vec![1250, 2500], Some(WarningKind::MarkOfFractions)));
    assert_eq!(read("n;price\n1.250;3\n2.500;4.25\n", "n"), warned);
    assert_eq!(read("n,price\n\"1,250\",\"3,5\"\n\"2,500\",4\n", "n"), warned);
    for other in ["3,5", "3.500", "1.5.2024", "24.12;3,5"] {
        let sheet = format!("n;x;y\n1.250;{other}\n2.500;{other}\n");
        assert_eq!(read(&sheet, "n"), Ok((vec![1250, 2500], None)), "{other}");
    }
    let settled = "n;version\n1.000.000;3.5\n2.500;3.6\n";
    assert_eq!(read(settled, "n"), Ok((vec![1_000_000, 2500], None)));
}

#[test]
fn quotes_that_hide_rows_get_a_warning() {
    let sheets: [(&str, &[i64]); 4] = [
        ("x\tn\na\t5\n\"\t6\n\"\t7\nd\t8\n", &[5, 7, 8]),
        ("x,n,note\na,5,\"big\nb,6,\nc,7,3\"\nd,8,\n", &[5, 8]),
        ("x;n\n\"a;5\nb;6\nc\";7\n", &[7]),
        ("x,n,\"note\na,5,\nb,6,3\"\nc,7,\n", &[7]),
    ];
    for (sheet, values) in sheets {
        for column in ["n", "2"] {
            let expected = Ok((values.into(), Some(WarningKind::HiddenRows)));
            assert_eq!(read(sheet, column), expected, "{sheet:?} {column}");
        }
    }
    let notes = "n,note\n5,\"wet,\n12\nand cold\"\n6,\n";
    assert_eq!(read(notes, "n"), Ok((vec![5, 6], None)));
}

#[test]
fn a_number_from_a_row_of_headings_gets_a_warning() {
    let headed = [
        ("name,2023,2024\na,1,2\nb,3,4\n", 2023),
        ("Sales\n\nname;2023\na;1\nb;3\n", 2023),
        ("site\t202301\t202302\na\t1\t2\nb\t3\t4\n", 202_301),
        ("site,20230131\na,1\nb,3\n", 20_230_131),
        ("id,50\n7,1\n8,3\n", 50),
        (",5,9\na,1,2\nb,3,4\n", 5),
        ("size,10,20,30\na,1,2,7\nb,3,4,4\n", 10),
        ("x,sales,sales\n,2023,2024\na,1,2\nb,3,4\n", 2023),
    ];
    for (sheet, first) in headed {
        let expected = Ok((vec![first, 1, 3], Some(WarningKind::NumberInHeadings)));
        assert_eq!(read(sheet, "2"), expected, "{sheet:?}");
    }
    for sheet in ["a,2023,2024\nb,1999,2001\n", "a,2023\nb,1999\n", "x,n\na,2023\nb,1999\n"] {
        assert_eq!(read(sheet, "2"), Ok((vec![2023, 1999], None)), "{sheet:?}");
    }
    assert_eq!(read("x,n\na,2000\nb,5\n", "n"), Ok((vec![2000, 5], None)));
}

#[test]
fn the_number_of_a_missing_column_is_not_matched_with_data_in_silence() {
    assert_eq!(read("id\n1\n2\n3\n", "2"), Err("there is no column 2: the rows have 1".into()));
    assert!(read("x,n\na,1\nb,3\nc,5\n", "3").unwrap_err().starts_with("there is no column 3"));
    let warned = Ok((vec![7], Some(WarningKind::SkippedRow)));
    assert_eq!(read("3,5\n7,9\n", "3"), warned);
    assert_eq!(read("name,50\na,7\n", "50"), warned);
    assert_eq!(read("year\n2022\n2023\n7\n", "2023"), warned);
    assert_eq!(read("x,sales\n,2023\na,7\n", "2023"), Ok((vec![7], None)));
}

#[test]
fn the_row_with_a_cell_too_many_is_named() {
    for delimiter in [" ", ",", ";", "\t"] {
        for (rows, line) in [("r_a_5\np_6\n", 2), ("r_a_5\np_6\nf_7\n", 2), ("p_6\nr_a_5\n", 3)] {
            for column in ["price", "2"] {
                let sheet = format!("item_price\n{rows}").replace('_', delimiter);
                let error = read(&sheet, column).unwrap_err();
                let is_named = error.starts_with(&format!("line {line}: 'r"));
                assert!(
                    is_named && error.contains("3 cells under 2"),
                    "{sheet:?} {column}: {error}"
                );
            }
        }
    }
}

#[test]
fn a_cell_too_many_gets_a_warning_where_there_are_no_headings() {
    let moved = Some(WarningKind::ExtraCells);
    for delimiter in [" ", ",", ";", "\t"] {
        let read = |rows: &str, column| read(&rows.replace('_', delimiter), column);
        assert_eq!(read("a_5\nb_2_6\nc_7\n", "2"), Ok((vec![5, 2, 7], moved)));
        assert_eq!(read("b_2_6\na_5\nc_7\n", "2"), Ok((vec![2, 5, 7], moved)));
        assert_eq!(read("5_a\n1_250_b\n7_c\n", "1"), Ok((vec![5, 1, 7], moved)));
        assert_eq!(read("5_a\n1_250kg_b\n7_c\n", "1"), Ok((vec![5, 1, 7], moved)));
        assert_eq!(read("5_a\n6_b_c\n7_d\n", "1"), Ok((vec![5, 6, 7], None)));
        assert_eq!(read("a_5\nb_6_\nc_7\n", "2"), Ok((vec![5, 6, 7], None)));
    }
}

#[test]
fn a_cell_too_many_gets_a_warning_where_the_last_column_is_empty() {
    let moved = Some(WarningKind::ExtraCells);
    for delimiter in [",", ";", "\t"] {
        let read = |rows: &str| read(&rows.replace('_', delimiter), "2");
        for heading in ["", "x_n_note\n", "x_n_\n"] {
            let sheet = format!("{heading}a_5_\nb_1_250_\nc_7_\n");
            assert_eq!(read(&sheet), Ok((vec![5, 1, 7], moved)), "{sheet:?}");
        }
        assert_eq!(read("x_n_note\nb_1_250_\nc_7_\n"), Ok((vec![1, 7], moved)));
        assert_eq!(read("x_n_m\na_5_1_\nb_6_2_\n"), Ok((vec![5, 6], None)));
        assert_eq!(read("x_n_note\na_5_dry\nb_6_wet_\n"), Ok((vec![5, 6], None)));
    }
}

#[test]
fn what_may_be_meant_otherwise_gets_a_warning() {
    let sheets: [(&str, &str, &[i64], WarningKind); 11] = [
        ("x,n\na,1\nb,\nc,3\n", "n", &[1, 3], WarningKind::EmptyCell),
        ("n\n1\n\"\"\n3\n", "n", &[1, 3], WarningKind::EmptyCell),
        ("x,n\na,1.23457E+11\n", "n", &[123_457_000_000], WarningKind::Rounded),
        ("x,n\na,1\nb,2\nTotal,3\n", "n", &[1, 2], WarningKind::Total),
        ("x,n\na,1\nSum,1\nb,2\nSum,2\nTotal:,3\n", "2", &[1, 2], WarningKind::Total),
        ("x,n\nShell,1\nTotal,3\n", "n", &[1, 3], WarningKind::WrongTotal),
        ("x,n\n,kg\na,1\n", "n", &[1], WarningKind::SkippedRow),
        ("x,n\n,-\na,1\n", "2", &[1], WarningKind::SkippedRow),
        ("n\nabout 5\n1\n", "1", &[1], WarningKind::SkippedRow),
        ("about 5\n1\n", "1", &[1], WarningKind::SkippedRow),
        ("x,n\n", "n", &[], WarningKind::NoNumbers),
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
        ("n\n5\n\"6\n7\"\n", "n", "line 3: '6\\n7' is not a whole number"),
        ("x,n\na,1\n\"b,2\nc,3\n", "n", "line 3: '\"b,2' opens a quote"),
    ];
    for (sheet, column, message) in sheets {
        let error = read(sheet, column).unwrap_err();
        assert!(error.starts_with(message), "{sheet:?}: {error}");
    }
}
