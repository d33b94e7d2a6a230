//! Smooth random fields over the unit square.

/// A number from 0 to 1 that depends only on a lattice point and a seed.
pub(super) fn hash(x: i64, y: i64, seed: u64) -> f64 {
    // Large odd multipliers, and shifts that bring the well-mixed high bits down.
    let mut bits = (x as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        ^ (y as u64).wrapping_mul(0xc2b2_ae3d_27d4_eb4f)
        ^ seed.wrapping_mul(0x1656_67b1_9e37_79f9);
    for _ in 0..2 {
        bits = (bits ^ bits >> 31).wrapping_mul(0xd6e8_feb8_6659_fd93);
    }
    let digits = f64::MANTISSA_DIGITS;
    (bits >> (u64::BITS - digits)) as f64 / (1_u64 << digits) as f64
}

/// From about -0.5 to 0.5, with features of about `1 / frequency` and `octaves` levels of finer
/// detail.
pub(super) fn field(x: f64, y: f64, frequency: f64, octaves: u64, seed: u64) -> f64 {
    let mut at = [x * frequency, y * frequency];
    let mut weight = 0.5;
    let mut sum = 0.0;
    for octave in 0..octaves {
        let [x, y] = at;
        sum += weight * (smooth(x, y, seed * 64 + octave) - 0.5);
        // Each octave is twice as fine, and turned to hide the lattice.
        at = [1.6 * x - 1.2 * y, 1.2 * x + 1.6 * y];
        weight *= 0.52;
    }
    sum
}

/// The hashes of the four lattice points round a place, blended with no crease between cells.
fn smooth(x: f64, y: f64, seed: u64) -> f64 {
    let blend = |from: f64, to: f64, at: f64| from + (to - from) * at * at * (3.0 - 2.0 * at);
    let column = x.floor() as i64;
    let row = y.floor() as i64;
    let along = |row| {
        let left = hash(column, row, seed);
        let right = hash(column + 1, row, seed);
        blend(left, right, x - x.floor())
    };
    blend(along(row), along(row + 1), y - y.floor())
}
