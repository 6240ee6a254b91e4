//! Hue, for matching colours that are more saturated than any thread. CIEDE2000 is accurate only
//! for similar colours: it matches pure blue to a purple, and pure red to a vermilion.

/// What a colour too grey to have a hue is taken to differ by, in degrees.
const GREY_DIFFERENCE: f32 = 90.0;

/// A hue in degrees by two measures: the colour wheel of RGB tells reds from oranges better, and
/// Björn Ottosson's Oklab blues from purples. A grey has none.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hue(Option<[f32; 2]>);

impl Hue {
    pub(super) fn of(colour: [u8; 3]) -> Self {
        let [red, green, blue] = colour.map(f32::from);
        let on_wheel = [2.0 * red - green - blue, 3f32.sqrt() * (green - blue)];
        let [low, high] = range(colour);
        Self(
            (high - low >= 32)
                .then(|| [on_wheel, oklab(colour)].map(|[x, y]| y.atan2(x).to_degrees())),
        )
    }

    /// The mean of the two differences, in degrees.
    pub(super) fn difference(self, other: Self) -> f32 {
        let (Some(one), Some(other)) = (self.0, other.0) else { return GREY_DIFFERENCE };
        let turns = [0, 1].map(|measure| (one[measure] - other[measure]).abs());
        turns.iter().map(|turn| turn.min(360.0 - turn)).sum::<f32>() / 2.0
    }
}

/// Whether `colour` is so pure and bright that its hue is what people know it by.
pub(super) fn is_strong(colour: [u8; 3]) -> bool {
    let [low, high] = range(colour);
    high - low >= 128 && low <= high / 3
}

fn range([red, green, blue]: [u8; 3]) -> [u8; 2] {
    [red.min(green).min(blue), red.max(green).max(blue)]
}

/// The a and b of Oklab.
fn oklab(colour: [u8; 3]) -> [f32; 2] {
    let dot = |row: [f32; 3], by: [f32; 3]| row[0] * by[0] + row[1] * by[1] + row[2] * by[2];
    let light = colour.map(|channel| match f32::from(channel) / 255.0 {
        dark @ ..=0.04045 => dark / 12.92,
        other => ((other + 0.055) / 1.055).powf(2.4),
    });
    let cones = [[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.63]];
    let cones = cones.map(|row| dot(row, light).cbrt());
    [[1.978, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]].map(|row| dot(row, cones))
}
