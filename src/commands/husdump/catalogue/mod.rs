//! The catalogue: one self-contained HTML page. It is written as a header, a card for each design
//! and a footer, so only a few cards are in memory at once.
//!
//! The script reads all its data from the cards, so names appear only as escaped text in the
//! markup.

mod card;
mod thumbnail;

pub use card::{Listing, card};

use crate::embroidery::page;

pub fn opening() -> String {
    let head = page::head("Embroidery designs", include_str!("catalogue.css"), true);
    format!("{head}<body>\n{}<main>\n", include_str!("controls.html"))
}

/// The end of the page, with a notice if any files are `missing` from it.
pub fn closing(missing: usize) -> String {
    let note = match missing {
        0 => String::new(),
        1 => "<footer>1 file could not be shown.</footer>\n".into(),
        _ => format!("<footer>{missing} files could not be shown.</footer>\n"),
    };
    let (ruler, script) = (page::template::RULER, include_str!("catalogue.js"));
    format!(
        r#"</main>
{note}<template id="template"><section class="template"><h2></h2><div class="tile"><div></div></div>{ruler}</section></template>
<script type="module">
{script}</script>
</body>
</html>
"#
    )
}
