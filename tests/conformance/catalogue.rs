//! `husdump`'s catalogue in headless Chromium.

use std::path::Path;

use serde_json::{Value, json};

use crate::common::designs::{SAMPLE, csv};
use crate::common::shell;
use crate::data;

/// No host name resolves, so whatever shows is in the page.
/// Its sandbox does not start for root.
const CHROMIUM: &str = "chromium --headless $( ((EUID)) || echo --no-sandbox) --disable-gpu \
    --user-data-dir=profile --no-first-run --disable-background-networking \
    --disable-component-update --host-resolver-rules='MAP * ~NOTFOUND'";

/// A window cannot be as narrow as a phone, but a frame can. The catalogue allows no scripts of its
/// own, so this page measures it.
const PHONE: &str = r#"<!DOCTYPE html><iframe src="catalogue.html" width="320" onload="
    const page = this.contentDocument, all = (query) => [...page.querySelectorAll(query)];
    document.body.textContent = JSON.stringify({
        overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
        headings: all('h2').map((it) => it.textContent.length),
        drawn: all('img').filter((it) => it.naturalWidth > 0 && it.clientWidth > 200).length,
        threads: all('ol').map((it) => it.children.length),
        foreign: all('script, b, [href], [src]:not([src^=data])').length,
        legible: all('dd, li span').every((it) => parseFloat(getComputedStyle(it).fontSize) >= 14),
    })"></iframe>"#;

const MARKUP: &str = "<img src=x onerror=alert(1)><b>\"&amp;.hus";
const THREAD_COUNTS: [usize; 4] = [16, 48, 100, 127];

fn make_catalogue(place: &Path) {
    let folder = place.join("designs");
    std::fs::create_dir(&folder).unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.join(name), bytes).unwrap();
    write(MARKUP, SAMPLE);
    write(&format!("{}.pes", "W".repeat(120)), &data::read("machines/scene-brother-v6.pes"));
    for count in THREAD_COUNTS {
        let threads = "$,0,#336699,Light Sky Blue,Madeira,1075\n".repeat(count);
        let rows = ["STITCH,0,0", "STITCH,90,300", "COLOR_CHANGE,90,300"].repeat(count);
        let design = format!("@,name,<script>x</script>\n{threads}{}", csv(&rows[..3 * count - 1]));
        write(&format!("many-{count:03}.csv"), design.as_bytes());
    }
    shell(place, "husdump -r designs -o catalogue.html; rm -r designs").assert().success();
}

#[test]
fn it_fits_a_phone_with_every_picture_and_names_as_text() {
    let place = tempfile::tempdir().unwrap();
    make_catalogue(place.path());
    std::fs::write(place.path().join("phone.html"), PHONE).unwrap();
    let script =
        format!("{CHROMIUM} --allow-file-access-from-files --dump-dom \"file://$PWD/phone.html\"");
    let run = shell(place.path(), &script).assert().success();
    let page = str::from_utf8(&run.get_output().stdout).unwrap();
    let found: Value =
        serde_json::from_str(&page[page.find('{').unwrap()..=page.rfind('}').unwrap()]).unwrap();
    let expected = json!({
        "overflow": 0,
        "headings": [MARKUP.len(), 124, 12, 12, 12, 12],
        "drawn": 6,
        "threads": ([&[6, 3][..], &THREAD_COUNTS].concat()),
        "foreign": 0,
        "legible": true,
    });
    assert_eq!(found, expected);
}

#[test]
fn it_prints_one_design_to_a_sheet() {
    let place = tempfile::tempdir().unwrap();
    make_catalogue(place.path());
    let script = format!("{CHROMIUM} --print-to-pdf=sheets.pdf \"file://$PWD/catalogue.html\"");
    shell(place.path(), &script).assert().success();
    let sheets = std::fs::read(place.path().join("sheets.pdf")).unwrap();
    assert_eq!(String::from_utf8_lossy(&sheets).matches("/Type /Page\n").count(), 6);
}
