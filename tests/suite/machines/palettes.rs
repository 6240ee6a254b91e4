//! An owner's list of threads, as people save it.

use bitmill::embroidery::ThreadChart;
use predicates::str::contains;

use crate::common::designs::{SAMPLE, convert};
use crate::common::shell;

fn listed(file: impl AsRef<[u8]>) -> Result<Vec<String>, String> {
    let chart = ThreadChart::read(file.as_ref()).map_err(|error| error.to_string())?;
    let threads = chart.threads().iter();
    Ok(threads.map(|it| format!("{} {}/{}", hex::encode(it.rgb), it.name, it.catalogue)).collect())
}

#[test]
fn every_form_of_a_list_gives_the_same_threads() {
    for saved in [
        "GIMP Palette\nName: Ink/Stitch: Acme\nColumns: 4\n#\n200  20 30\tRosé Red   1037\n0 0 128 Navy 66\n",
        "GIMP Palette\n200 20 30 Rosé Red 1037 42.9,65.1,45\n0 0 128 Navy 66  13.0 47.5 -64.7",
        "#c8141e,Rosé Red,1037\n#000080,Navy,66",
        "#c8141e;42.9,65.1,45;Rosé Red;1037\n#000080;13,47.5,-64.7;Navy;66",
        "1037\tRosé Red\tC8141E\r\n\r\n66\tNavy\t000080\r\n",
        "sep=;\rMy threads;;\rExported;2024-01-05\rSpools;Colour name;No.;Hex\r2;Rosé Red;1037;#c8141e\r;;;\r1;Navy;66;#000080",
        "Thread #,Color,B,G,R\n1037.0,Rosé Red,30.0,20,200\n66,Navy,128,0,0\n",
        "My box\n200, 20, 30, \"Rosé Red\", 1037\n0, 0, 128, \"Navy\", 66\n",
        "name,rgb\nRosé Red 1037,\"rgb(200, 20, 30)\"\n# blues\nNavy 66,\"0, 0, 128\"\n",
    ] {
        let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
        let marked = format!("\u{feff}{saved}");
        let latin = saved.chars().map(|c| c as u8).collect();
        for file in [saved.into(), utf16(saved), utf16(&marked), marked.into_bytes(), latin] {
            assert_eq!(
                listed(file).unwrap(),
                ["c8141e Rosé Red/1037", "000080 Navy/66"],
                "{saved}"
            );
        }
    }
}

#[test]
fn files_of_colours_are_lists_too() {
    assert_eq!(listed([0xff, 0xfe, 1, 0, 0, 0, 0, 0]).unwrap(), ["fffe01 /", "000000 /"]);
    assert_eq!(listed(convert(SAMPLE, "inf")).unwrap()[0], "008400 Dark Green/");
}

#[test]
fn a_bad_line_is_named_and_never_skipped() {
    for (saved, said) in [
        ("GIMP Palette\r\n\r\n1 2 3 Ink\r\n1 2 256 Sky", "line 4: expected red, green and blue"),
        (
            "#c8141e,Poppy\n\n\n#12345,Sky",
            "line 4: expected a colour such as #ff8000, found '#12345'",
        ),
        ("#c8141g,Colour of poppies\n#123456,Sky", "line 1"),
        ("red,Poppy\n#123456,Sky", "line 1"),
        ("Name,Hex\rPoppy,c8141e\rNavy,80", "line 3"),
        ("R,G,B\n1,2,3\n1,,3", "line 3"),
        ("12,200,20,30,Poppy", "columns headed R, G and B"),
        ("103700,Poppy", "line 1"),
        ("Name,Hex\n", "no threads found"),
        ("", "no threads found"),
    ] {
        let error = listed(saved).unwrap_err();
        assert!(error.contains(said), "{saved}: {error}");
    }
}

#[test]
fn each_thread_gets_the_nearest_of_a_long_list_which_no_output_replaces() {
    let place = tempfile::tempdir().unwrap();
    let greys = String::from_iter((0..300).map(|it| format!("{0} {0} {0} Grey {it}\n", it % 256)));
    let list = format!("GIMP Palette\nName: Ink/Stitch: Acme\n{greys}40 125 50 Fern 1250\n");
    std::fs::write(place.path().join("mine.gpl"), list).unwrap();
    std::fs::write(place.path().join("a.hus"), SAMPLE).unwrap();
    let run = |script| shell(place.path(), script).assert();
    run("husdump a.hus --palette mine.gpl --to info | grep -E '^ +1  #287d32 .*Fern .Acme 1250.'")
        .success();
    run("husdump a.hus --palette mine.gpl -o mine.gpl").code(1).stderr(contains("also an input"));
    run("husdump a.hus --palette a.hus").code(1).stderr(contains("a.hus: no threads found"));
}
