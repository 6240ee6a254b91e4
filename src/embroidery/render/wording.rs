//! Text that the report and the pages share.

use crate::embroidery::design::Design;
use crate::embroidery::palette;
use crate::embroidery::thread::Thread;
use crate::text::printable;

pub(super) const PLACEHOLDERS: &str = "The file has no colours; these stand in for them.";

/// The size of the stitches, in millimetres and inches.
pub(super) fn size(design: &Design) -> [String; 2] {
    let [width, height] = design.size().map(|tenths| f64::from(tenths) / 10.0);
    [
        format!("{width:.1} x {height:.1} mm"),
        format!("{:.2} x {:.2} in", width / 25.4, height / 25.4),
    ]
}

/// A thread's name and number. Those of a made-up colour are left out, lest someone buy it.
pub(super) fn describe(thread: &Thread) -> String {
    if thread.is_placeholder() {
        return "(no colour given)".into();
    }
    let name = match &*thread.name {
        "" => format!("near {}", palette::colour_name(thread.rgb)),
        name => name.to_owned(),
    };
    printable(&match format!("{} {}", thread.brand, thread.catalogue).trim() {
        "" => name,
        origin => format!("{name} ({origin})"),
    })
}

/// Escapes text for SVG and HTML, in an element or between double quotes.
pub fn escape(text: &str) -> String {
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
