//! The legend of real numbers: a bar of colours, with round numbers beside it.

use maud::html;

use super::canvas::{Canvas, FAINT_INK};
use crate::colour::Colour;
use crate::draw::svg::{INK, tenths};

/// The bar has a stop of colour at each of so many equal steps.
const STEPS: u8 = 20;
/// It has at most so many steps between its numbers.
const MOST_TICKS: f64 = 6.0;

// In ems.
pub(super) const BAR_HEIGHT: f64 = 14.0;
const BAR_WIDTH: f64 = 1.2;
const TICK: f64 = 0.3;

/// The values at the two ends of the [colours](Colour::ramp).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Ramp(pub(super) [f64; 2]);

impl Ramp {
    /// How far along it a value is, from 0 to 1. A ramp of one value has that in its middle.
    pub(super) fn share(self, value: f64) -> f64 {
        let [low, high] = self.0;
        if low < high {
            ((value - low) / (high - low)).clamp(0.0, 1.0)
        } else {
            0.5
        }
    }

    /// The round numbers on it, each with its text. They are 1, 2 or 5 times a power of ten apart.
    pub(super) fn ticks(self) -> Vec<(f64, String)> {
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

    /// Draws it with the highest value at its `top`.
    pub(super) fn draw(self, canvas: &mut Canvas, [left, top]: [f64; 2], em: f64) {
        let [width, height] = [BAR_WIDTH * em, BAR_HEIGHT * em];
        canvas.add(html! {
            linearGradient id="ramp" x1="0" y1="1" x2="0" y2="0" {
                @for share in (0..=STEPS).map(|step| f32::from(step) / f32::from(STEPS)) {
                    stop offset=(share) stop-color=(Colour::ramp(share)) {}
                }
            }
            rect x=(tenths(left)) y=(tenths(top)) width=(tenths(width)) height=(height) fill="url(#ramp)" {}
        });
        for (value, text) in self.ticks() {
            let [x, y] = [left + width, top + (1.0 - self.share(value)) * height];
            canvas.add(html! {
                path d={ "M" (tenths(x)) " " (tenths(y)) "h" (tenths(TICK * em)) } stroke=(FAINT_INK) {}
            });
            canvas.text([x + 2.0 * TICK * em, y + em / 3.0], em, INK, "start", &text);
        }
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
}
