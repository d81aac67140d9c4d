//! The AutoCAD Color Index, for reading and writing DXF.

use super::Colour;

/// Indices 1 to 9. Index 7 is whichever of black and white shows on the background.
const NAMED: [[u8; 3]; 9] = [
    [255, 0, 0],
    [255, 255, 0],
    [0, 255, 0],
    [0, 255, 255],
    [0, 0, 255],
    [255, 0, 255],
    [0, 0, 0],
    [128, 128, 128],
    [192, 192, 192],
];

/// Indices 10 to 249 are 24 hues, each at these five values, full and then half saturated.
const VALUES: [f64; 5] = [1.0, 0.65, 0.5, 0.3, 0.15];

/// Indices 250 to 255.
const GREYS: [u8; 6] = [51, 91, 132, 173, 214, 255];

/// The colour of an index from 1 to 255.
pub(super) fn of_index(index: i64) -> Option<Colour> {
    let index = u8::try_from(index).ok()?;
    let rgb = match usize::from(index) {
        0 => return None,
        named @ 1..10 => NAMED[named - 1],
        grey @ 250.. => [GREYS[grey - 250]; 3],
        index => [0, 8, 16].map(|primary_hue| {
            let distance = (index / 10 - 1).abs_diff(primary_hue);
            let full = (8 - distance.min(24 - distance).clamp(4, 8)) as f64 / 4.0;
            let share = if index % 2 == 0 { full } else { (1.0 + full) / 2.0 };
            (255.0 * VALUES[index % 10 / 2] * share) as u8
        }),
    };
    Some(Colour::from_rgb(rgb).with_index(index))
}

/// The index that a colour came with, or else the nearest, and whether that index alone gives it.
pub(super) fn nearest_index(colour: Colour) -> (u8, bool) {
    if colour.index != 0 {
        return (colour.index, true);
    }
    let distance = |other: Colour| -> u32 {
        let pairs = colour.rgb().into_iter().zip(other.rgb());
        pairs.map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
    };
    let all = (1..=255).filter_map(of_index).map(|other| (distance(other), other.index));
    let (distance, index) = all.min().unwrap_or_default();
    // Programs disagree about the darker greys.
    (index, distance == 0 && !(249..255).contains(&index))
}
