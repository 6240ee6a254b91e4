mod rules;
mod streams;

/// Stretches of symbols with alphabets and skews of their own, so that the tree keeps changing.
fn drifting_symbols(len: usize, bits: u8, rng: &mut fastrand::Rng) -> Vec<u16> {
    let mut data = Vec::new();
    while data.len() < len {
        let (symbols, skew, first) = (1 << rng.u8(0..=bits), rng.i32(1..6), rng.u16(..));
        for _ in 0..rng.usize(1..=len) {
            data.push(first.wrapping_add((rng.f64().powi(skew) * f64::from(symbols)) as u16));
        }
    }
    data.truncate(len);
    data
}

fn drifting(len: usize, rng: &mut fastrand::Rng) -> Vec<u8> {
    drifting_symbols(len, 8, rng).into_iter().map(|symbol| symbol as u8).collect()
}
