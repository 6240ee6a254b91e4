//! Seeded programs whose loops move over the tape, and usually come back.

use fastrand::Rng;

/// A counter of any base, stride, direction and length, which may overflow or have a slip in it.
pub fn counter(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let base = [2, 2, 3, 3, 4, 5, 10, 16][rng.usize(..8)];
    let stride = [5, 5, 5, 6, 7, 9, 30, 130, 300][rng.usize(..9)];
    let (fill, less, ladder) = ("i".repeat(base), "d".repeat(base - 1), "pdrrill".repeat(base - 1));
    let ends = "q".repeat(base - 1);
    // Each digit follows its mark. `>` and `<` go to the next digit and the last.
    let (start, step) = match rng.u8(..4) {
        0 => ("", "r pd>q i l".to_owned()),
        1 => ("", format!("rri pd li {ladder} pdrrpdql>i<lq {ends} rrpdllirrq l>q ll")),
        2 => ("", format!("rri pd li pdrririlllq rrrpdlllirrrq l{less} pdllpdqr>i<rq l>q ll")),
        _ => (&*fill, format!("rrrri pd llld ri lprdq rpl{fill}rdrr>i<lq r>q llll<")),
    };
    let mut step = (step + "p<q>").replace(' ', "");
    for _ in 0..[0, 0, 0, 1, 1, 2][rng.usize(..6)] {
        let slip = ["o", "o", "i", "d", "l", "r", "pdq", "rol", "p>q", "p<q"][rng.usize(..10)];
        step.insert_str(rng.usize(..=step.len()), slip);
    }
    let digits = rng.usize(1..14);
    let marks = format!("rr>>{}{}", format!("ir{start}l>").repeat(digits), "<".repeat(digits));
    let [outer, inner] =
        [rng.usize(1..6), rng.usize(1..40)].map(|iterations| "i".repeat(iterations));
    let text = format!("{marks}<<ll{outer}pr{inner}pr>>{step}<<ldqldq");
    place(&text, stride, &mut rng)
}

/// A counted loop of little scans, walks and choices, on a tape of short runs.
pub fn wanderer(seed: u64) -> String {
    const PIECES: [&str; 16] = [
        "p>q<",
        "p<q>",
        "pd>qi<p<q>",
        "pi>q<",
        "p>qi<p<q>",
        "p<qi>p>q<",
        "p>q<p<q>",
        "pd>iq<",
        "ppdq>q<",
        "pdrilq",
        "rpdlirql",
        "i",
        "d",
        "o",
        ">",
        "<",
    ];
    let mut rng = Rng::with_seed(seed);
    let cells = (0..rng.usize(1..40)).map(|_| "i".repeat(rng.usize(..4)) + "r");
    let cells: String = cells.collect();
    let back = "l".repeat(cells.matches('r').count() / 2);
    let body: String = (0..rng.usize(1..6)).map(|_| PIECES[rng.usize(..PIECES.len())]).collect();
    let text = format!("{cells}{back}{}pd>>{body}<<q", "i".repeat(rng.usize(1..100)));
    place(&text, rng.usize(1..4), &mut rng)
}

/// Spells out the strides, turns the program either way, and may put it where the tape must be
/// rotated.
fn place(text: &str, stride: usize, rng: &mut Rng) -> String {
    let start = "r".repeat([0, 0, 2970, 2990, 3010, 9990][rng.usize(..6)]);
    let text = start + &text.replace('>', &"r".repeat(stride)).replace('<', &"l".repeat(stride));
    let mirror = |command| match command {
        'l' => 'r',
        'r' => 'l',
        other => other,
    };
    if rng.bool() { text.chars().map(mirror).collect() } else { text }
}
