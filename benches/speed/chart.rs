//! Draws each time as a share of its yardstick's, on a logarithmic axis.

pub struct Point {
    pub work: String,
    pub yardstick: String,
    pub ratio: f64,
    pub target: f64,
}

const WIDTH: usize = 1040;
const TOP: usize = 64;
const ROW_HEIGHT: usize = 18;
const PLOT: (f64, f64) = (360.0, 720.0);
const TICKS: [f64; 7] = [0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0];
const RANGE: (f64, f64) = (0.008, 12.0);
const MET: &str = "#1a66b3";
const SHORT: &str = "#d55e00";

fn x_of(ratio: f64) -> f64 {
    let share = (ratio.clamp(RANGE.0, RANGE.1) / RANGE.0).ln() / (RANGE.1 / RANGE.0).ln();
    (PLOT.0 + share * (PLOT.1 - PLOT.0)).round()
}

fn text(x: f64, y: usize, anchor: &str, markdown: &str) -> String {
    let plain = markdown.replace('`', "").replace('&', "&amp;").replace('<', "&lt;");
    format!(r#"<text x="{x}" y="{y}" text-anchor="{anchor}">{plain}</text>"#)
}

pub fn draw(points: &[Point]) -> String {
    let bottom = TOP + ROW_HEIGHT * points.len();
    let height = bottom + 12;
    let mut parts = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="12">"#
        ),
        format!(r#"<rect width="{WIDTH}" height="{height}" fill="white"/>"#),
        text(540.0, 18, "middle", "Time as a share of the yardstick's: further left is faster"),
        text(540.0, 35, "middle", "A dot is the result, orange if short; a bar is the target"),
    ];
    for tick in TICKS {
        let (x, colour) = (x_of(tick), if tick == 1.0 { "#666" } else { "#ddd" });
        parts.push(format!(r#"<path d="M{x} {TOP}V{bottom}" stroke="{colour}"/>"#));
        parts.push(text(x, TOP - 6, "middle", &format!("{tick}×")));
    }
    for (index, point) in points.iter().enumerate() {
        let y = TOP + ROW_HEIGHT * index + ROW_HEIGHT / 2;
        let (x, target, one) = (x_of(point.ratio), x_of(point.target), x_of(1.0));
        let colour = if point.ratio <= point.target { MET } else { SHORT };
        parts.extend([
            text(PLOT.0 - 8.0, y + 4, "end", &point.work),
            format!(r#"<path d="M{one} {y}H{x}" stroke="{colour}" opacity="0.4"/>"#),
            format!(r#"<path d="M{target} {}v12" stroke="black" stroke-width="2"/>"#, y - 6),
            format!(r#"<circle cx="{x}" cy="{y}" r="4" fill="{colour}"/>"#),
            text(PLOT.1 + 4.0, y + 4, "start", &format!("{:.3}× {}", point.ratio, point.yardstick)),
        ]);
    }
    parts.join("\n") + "\n</svg>\n"
}
