//! What a display shows, and ways to find things in it.

use std::collections::HashSet;
use std::io::Cursor;

use glam::{DVec2, IVec2, dvec2};

pub type Colour = [u8; 3];

/// The viewer's panel ends before this column.
const CANVAS: usize = 290;

pub struct Screen {
    width: usize,
    pixels: Vec<Colour>,
}

impl Screen {
    /// From an X window dump of 32 bits a pixel, blue first.
    pub fn of_dump(bytes: &[u8]) -> Self {
        let word = |i: usize| u32::from_be_bytes(bytes[4 * i..][..4].try_into().unwrap()) as usize;
        let (header, height, width, colours) = (word(0), word(5), word(12) / 4, word(19));
        let pixels = bytes[header + 12 * colours..].chunks(4).take(width * height);
        Self { width, pixels: pixels.map(|pixel| [pixel[2], pixel[1], pixel[0]]).collect() }
    }

    pub fn of_png(bytes: &[u8]) -> Self {
        let mut reader = png::Decoder::new(Cursor::new(bytes)).read_info().unwrap();
        let mut rgb = vec![0; reader.output_buffer_size().unwrap()];
        let width = reader.next_frame(&mut rgb).unwrap().width as usize;
        Self { width, pixels: rgb.as_chunks().0.to_vec() }
    }

    /// The centres of the pixels of some colours, in the panel or on the canvas.
    fn find(
        &self,
        on_canvas: bool,
        wanted: impl Fn(Colour) -> bool,
    ) -> impl Iterator<Item = DVec2> {
        let places = self
            .pixels
            .iter()
            .enumerate()
            .map(|(i, colour)| (i % self.width, i / self.width, *colour));
        let found =
            places.filter(move |&(x, _, colour)| (x >= CANVAS) == on_canvas && wanted(colour));
        found.map(|(x, y, _)| dvec2(x as f64, y as f64) + 0.5)
    }

    /// The centres of the white and yellow discs, from left to right.
    pub fn handles(&self) -> Vec<DVec2> {
        let mut discs: Vec<Vec<DVec2>> = Vec::new();
        for pixel in self.find(true, |[red, green, _]| red > 240 && green > 200) {
            match discs.iter_mut().find(|disc| disc[0].distance(pixel) < 14.0) {
                Some(disc) => disc.push(pixel),
                None => discs.push(vec![pixel]),
            }
        }
        let mut centres: Vec<_> = discs.iter().map(|disc| mean(disc)).collect();
        centres.sort_by(|a, b| a.x.total_cmp(&b.x));
        centres
    }

    /// The pixels of the chosen curve, or of the front of a surface.
    pub fn blue(&self) -> Vec<DVec2> {
        self.find(true, |[red, _, blue]| blue > 150 && red < blue - 70).collect()
    }

    /// The pixels of the front of a surface, however it is lit, and with its wireframe.
    pub fn front(&self) -> Vec<DVec2> {
        self.find(true, |[red, green, blue]| blue > green.max(36) && red < blue - 12).collect()
    }

    /// The centres of the triangles in a well-lit wireframe: the blue regions that edges enclose.
    pub fn triangles(&self) -> Vec<DVec2> {
        let blue = self.blue();
        let mut unseen: HashSet<_> = blue.iter().map(|pixel| pixel.as_ivec2()).collect();
        let mut centres = Vec::new();
        for seed in &blue {
            let (mut region, mut stack) = (Vec::new(), vec![seed.as_ivec2()]);
            while let Some(pixel) = stack.pop() {
                if unseen.remove(&pixel) {
                    region.push(pixel.as_dvec2() + 0.5);
                    stack.extend([IVec2::X, IVec2::Y, -IVec2::X, -IVec2::Y].map(|to| pixel + to));
                }
            }
            // Smaller ones are cut off from the tip of a triangle.
            if region.len() > 4 {
                centres.push(mean(&region));
            }
        }
        centres
    }

    /// Whether the green outline of a frozen view shows.
    pub fn has_frozen_view(&self) -> bool {
        self.find(true, |[red, green, blue]| green > 200 && red.max(blue) < 130).count() > 100
    }

    /// The construction's last point.
    pub fn apex(&self) -> Option<DVec2> {
        let disc: Vec<_> = self.find(true, is_red).collect();
        (!disc.is_empty()).then(|| mean(&disc))
    }

    pub fn has_apex(&self) -> bool {
        self.apex().is_some()
    }

    /// Whether a field of the panel has the pale blue frame of one that takes the keys.
    pub fn has_focus_mark(&self) -> bool {
        self.find(false, |[red, _, blue]| blue > 200 && red < blue - 40).count() > 200
    }

    pub fn has_warning(&self) -> bool {
        let is_orange = |[red, green, blue]: Colour| red > 180 && green > 100 && blue < 40;
        self.find(false, is_orange).next().is_some()
    }

    pub fn has_error(&self) -> bool {
        self.find(false, is_red).next().is_some()
    }
}

fn is_red([red, green, blue]: Colour) -> bool {
    red > 200 && green < 100 && blue < 110
}

pub fn mean(points: &[DVec2]) -> DVec2 {
    points.iter().sum::<DVec2>() / points.len() as f64
}
