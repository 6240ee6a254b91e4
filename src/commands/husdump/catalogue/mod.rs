//! The catalogue: one self-contained HTML page. It is written as a header, a card for each design
//! and a footer, so only a few cards are in memory at once.
//!
//! The script reads all its data from the cards, so names appear only as escaped text in the
//! markup.

mod card;
mod drawing;
mod outlines;
mod thumbnail;

pub use card::{ListedCopy, Listing, card};

use crate::embroidery::escape;
use crate::embroidery::page::{self, template};

/// The page has one script, so these modules are joined, without their imports.
const MODULES: [&str; 5] = [
    include_str!("dom.js"),
    include_str!("search.js"),
    include_str!("template.js"),
    include_str!("address.js"),
    include_str!("catalogue.js"),
];

pub fn opening() -> String {
    let head = page::head("Embroidery designs", include_str!("catalogue.css"), true);
    format!("{head}<body>\n{}<main>\n", include_str!("controls.html"))
}

/// The end of the page. Each of `missing` names a file that has no card, and says why.
pub fn closing<'a>(missing: impl ExactSizeIterator<Item = &'a str>) -> String {
    let count = missing.len();
    let items = String::from_iter(missing.map(|file| format!("<li>{}</li>\n", escape(file))));
    let note = match count {
        0 => String::new(),
        _ => format!(
            "<footer><h2>{count} file{} could not be shown</h2>\n<ul>\n{items}</ul></footer>\n",
            if count == 1 { "" } else { "s" }
        ),
    };
    let (drawing, sheet) = (template::drawing(""), template::sheet("", "", "", [0; 2]));
    let lines = MODULES.iter().flat_map(|module| module.split_inclusive('\n'));
    let script = String::from_iter(lines.filter(|line| !line.starts_with("import ")));
    format!(
        r#"</main>
{note}<template id="template">{drawing}{sheet}</template>
<script type="module">
{script}</script>
</body>
</html>
"#
    )
}
