//! Draws size against speed, with a dot for each compressor.

/// A compressor on one input.
pub struct Point {
    pub name: &'static str,
    /// As a share of the input.
    pub size: f64,
    /// In MB of the input a second, as is `decode`.
    pub encode: f64,
    pub decode: f64,
}

const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 400.0;
const LEFT: f64 = 64.0;
const RIGHT: f64 = WIDTH - 24.0;
const TOP: f64 = 52.0;
const BOTTOM: f64 = HEIGHT - 52.0;
const SPEEDS: (f64, f64) = (2.0, 5000.0);
const SPEED_TICKS: [f64; 7] = [3.0, 10.0, 30.0, 100.0, 300.0, 1000.0, 3000.0];
const PERCENTS: (f64, f64) = (64.0, 82.0);
const PERCENT_TICKS: [f64; 4] = [65.0, 70.0, 75.0, 80.0];
const OURS: &str = "#1a66b3";
const THEIRS: &str = "#555";

fn x_of(speed: f64) -> f64 {
    (LEFT + (speed / SPEEDS.0).ln() / (SPEEDS.1 / SPEEDS.0).ln() * (RIGHT - LEFT)).round()
}

fn y_of(percent: f64) -> f64 {
    (BOTTOM - (percent - PERCENTS.0) / (PERCENTS.1 - PERCENTS.0) * (BOTTOM - TOP)).round()
}

fn text(x: f64, y: f64, style: &str, words: &str) -> String {
    format!(r#"<text x="{x}" y="{y}" {style}>{words}</text>"#)
}

pub fn draw(points: &[Point]) -> String {
    let title = "Compressing bf16 model weights on one core: lower right is better";
    let mut parts = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="14" text-anchor="middle">"#
        ),
        format!(r#"<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>"#),
        text(WIDTH / 2.0, 26.0, r#"font-size="16""#, title),
        text((LEFT + RIGHT) / 2.0, HEIGHT - 10.0, "", "Speed, in MB/s"),
        text(-(TOP + BOTTOM) / 2.0, 18.0, r#"transform="rotate(-90)""#, "Size, beside the input"),
    ];
    for speed in SPEED_TICKS {
        let x = x_of(speed);
        parts.push(format!(r##"<path d="M{x} {TOP}V{BOTTOM}" stroke="#e4e4e4"/>"##));
        parts.push(text(x, BOTTOM + 18.0, "", &speed.to_string()));
    }
    for percent in PERCENT_TICKS {
        let y = y_of(percent);
        parts.push(format!(r##"<path d="M{LEFT} {y}H{RIGHT}" stroke="#e4e4e4"/>"##));
        parts.push(text(LEFT - 6.0, y + 5.0, r#"text-anchor="end""#, &format!("{percent}%")));
    }
    for point in points {
        let (x, y) = (x_of(point.encode), y_of(100.0 * point.size));
        let (colour, weight) =
            if point.name.starts_with("huff") { (OURS, "bold") } else { (THEIRS, "normal") };
        parts.push(format!(r#"<circle cx="{x}" cy="{y}" r="6" fill="{colour}"/>"#));
        let style = format!(r#"fill="{colour}" font-weight="{weight}""#);
        // Ours lie close to the others, and auto close to planes, so their labels go below.
        let rise = if colour == OURS && !point.name.ends_with("planes") { -22.0 } else { 12.0 };
        parts.push(text(x, y - rise, &style, point.name));
    }
    parts.join("\n") + "\n</svg>\n"
}
