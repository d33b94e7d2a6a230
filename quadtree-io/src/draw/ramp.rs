//! The colours of real numbers.

use crate::colour::Colour;

/// It has at most so many steps between its numbers.
const MOST_TICKS: f64 = 6.0;
/// A range that reaches below zero by less than this share of its top is not of signed numbers, as
/// that of heights with a few pixels under the sea.
const SLIGHTLY_NEGATIVE: f64 = 0.05;

/// The lowest and the highest value of a scale of colours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ramp(pub [f64; 2]);

impl Ramp {
    /// How far along it a value is, from 0 to 1. A ramp of one value has that in its middle.
    pub fn share(self, value: f64) -> f64 {
        let [low, high] = self.0;
        if low < high {
            ((value - low) / (high - low)).clamp(0.0, 1.0)
        } else {
            0.5
        }
    }

    /// The colour at a share of the way along it. Signed numbers [diverge](Colour::diverging) from
    /// zero, and others [rise](Colour::ramp).
    pub fn colour_at(self, share: f64) -> Colour {
        let [low, high] = self.0;
        if low < 0.0 && -low > SLIGHTLY_NEGATIVE * high {
            Colour::diverging(((low + share * (high - low)) / high.max(-low)) as f32)
        } else {
            Colour::ramp(share as f32)
        }
    }

    /// The round numbers on it, each with its text. They are 1, 2 or 5 times a power of ten apart.
    pub fn ticks(self) -> Vec<(f64, String)> {
        let [low, high] = self.0;
        let least = (high - low) / MOST_TICKS;
        if !least.is_normal() {
            return vec![(low, crate::text::rounded(low))];
        }
        let power = 10_f64.powf(least.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].map(|times| times * power).into_iter();
        let step = steps.find(|&step| step >= least).unwrap_or(10.0 * power);
        let decimals = (-step.log10()).ceil().max(0.0) as usize;
        let values = (0..=MOST_TICKS as u8)
            .map(|index| ((low / step).ceil() + f64::from(index)) * step + 0.0);
        let on_ramp = values.filter(|&value| value <= high + step * 1e-6);
        on_ramp
            .map(|value| (value, format!("{value:.decimals$}")))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_within_the_range() {
        let texts =
            |range| Vec::from_iter(Ramp(range).ticks().into_iter().map(|own| own.1)).join(" ");
        assert_eq!(texts([0.0, 100.0]), "0 20 40 60 80 100");
        assert_eq!(texts([-0.13, 0.3]), "-0.1 0.0 0.1 0.2 0.3");
        assert_eq!(texts([1024.5, 2892.0]), "1500 2000 2500");
        assert_eq!(texts([7.0, 7.0]), "7");
    }

    #[test]
    fn signed_numbers_diverge_from_zero() {
        let colour = |range, value| Ramp(range).colour_at(Ramp(range).share(value));
        assert_eq!(colour([-10.0, 30.0], 0.0), Colour::diverging(0.0));
        assert_eq!(colour([-8.0, -1.0], -8.0), Colour::diverging(-1.0));
        assert_eq!(colour([-5.0, 3000.0], 3000.0), Colour::ramp(1.0));
    }
}
