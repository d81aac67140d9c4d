//! Fonts as a user holds them, a kurbo path for each glyph, and the ways to flatten those.

use std::hint::black_box;

use casteljau::{Batch, FlattenOptions, Polylines, Strategy, Tessellator};
use kurbo::{BezPath, PathEl};
use lyon_geom::{CubicBezierSegment, LineSegment, QuadraticBezierSegment};
use lyon_path::{Event, Path};
use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::pen::PathElement as Outline;
use vello_common::flatten::{FlattenCtx, Line};

use crate::Outcome;

/// In font units. It is the one tolerance that vello_common has.
pub const TOLERANCE: f64 = 0.25;

/// Where a font is found.
pub struct Font {
    pub name: &'static str,
    path: &'static str,
    package: &'static str,
    variable: &'static str,
}

/// A font of cubics.
pub const CJK: Font = Font {
    name: "Noto Serif CJK",
    path: "/usr/share/fonts/opentype/noto/NotoSerifCJK-Regular.ttc",
    package: "fonts-noto-cjk",
    variable: "CASTELJAU_BENCH_FONT",
};

/// A font of quadratics.
pub const TRUETYPE: Font = Font {
    name: "DejaVu Sans",
    path: "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf",
    package: "fonts-dejavu-core",
    variable: "CASTELJAU_BENCH_TRUETYPE",
};

impl Font {
    /// The glyphs that have an outline.
    pub fn glyphs(&self) -> Outcome<Vec<BezPath>> {
        let Self { package, variable, .. } = self;
        let path = std::env::var(variable).unwrap_or(self.path.into());
        let advice = format!("install {package}, or name the file in {variable}");
        let bytes = std::fs::read(&path).map_err(|error| format!("{path}: {error}; {advice}"))?;
        let (mut glyphs, mut outline) = (Vec::new(), Vec::<Outline>::new());
        for (_, glyph) in skrifa::FontRef::from_index(&bytes, 0)?.outline_glyphs().iter() {
            let drawn = glyph.draw((Size::unscaled(), LocationRef::default()), &mut outline);
            drawn.map_err(|error| error.to_string())?;
            let elements = outline.drain(..).map(|element| match element {
                Outline::MoveTo { x, y } => PathEl::MoveTo((x, y).into()),
                Outline::LineTo { x, y } => PathEl::LineTo((x, y).into()),
                Outline::QuadTo { cx0, cy0, x, y } => {
                    PathEl::QuadTo((cx0, cy0).into(), (x, y).into())
                }
                Outline::CurveTo { cx0, cy0, cx1, cy1, x, y } => {
                    PathEl::CurveTo((cx0, cy0).into(), (cx1, cy1).into(), (x, y).into())
                }
                Outline::Close => PathEl::ClosePath,
            });
            glyphs.extend(Some(elements.collect::<BezPath>()).filter(|path| !path.is_empty()));
        }
        Ok(glyphs)
    }
}

/// Replaces the batch's curves by those of the glyphs.
fn fill(batch: &mut Batch, glyphs: &[BezPath]) -> Outcome {
    batch.clear();
    for glyph in glyphs {
        for element in glyph.elements() {
            match *element {
                PathEl::MoveTo(a) => batch.move_to([a.x, a.y])?,
                PathEl::LineTo(a) => batch.line_to([a.x, a.y])?,
                PathEl::QuadTo(a, b) => batch.curve_to(&[[a.x, a.y], [b.x, b.y]])?,
                PathEl::CurveTo(a, b, c) => {
                    batch.curve_to(&[[a.x, a.y], [b.x, b.y], [c.x, c.y]])?
                }
                PathEl::ClosePath => batch.close()?,
            }
        }
    }
    Ok(())
}

pub fn batch_of(glyphs: &[BezPath]) -> Outcome<Batch> {
    let mut batch = Batch::new(2)?;
    fill(&mut batch, glyphs).map(|()| batch)
}

/// A way from glyphs to `f32` vertices, with its warm buffers.
pub enum Method {
    Ours(Box<(Tessellator, Batch, FlattenOptions, Polylines<f32>)>),
    Kurbo(Vec<[f32; 2]>),
    Lyon(Vec<[f32; 2]>),
    Vello { context: Box<FlattenCtx>, lines: Vec<Line> },
}

/// vello_common leaves out what lies at negative coordinates, so it gets the paths moved by this.
const SHIFT: f32 = 4096.0;

impl Method {
    pub fn ours(tessellator: Tessellator, strategy: Strategy) -> Outcome<Self> {
        let options = FlattenOptions::tolerance(TOLERANCE).with_strategy(strategy);
        Ok(Self::Ours(Box::new((tessellator, Batch::new(2)?, options, Polylines::new()))))
    }

    pub fn vello() -> Self {
        Self::Vello { context: Box::default(), lines: Vec::new() }
    }

    /// Flattens the glyphs into one result. vello_common gives a result for each path instead, so
    /// only the last glyph's is kept.
    pub fn flatten(&mut self, glyphs: &[BezPath]) {
        match self {
            Self::Ours(ours) => {
                let (tessellator, batch, options, polylines) = &mut **ours;
                fill(batch, glyphs).expect("the glyphs are valid");
                tessellator.flatten_into(batch, options, polylines).expect("the job is valid");
            }
            Self::Kurbo(points) => {
                points.clear();
                for glyph in glyphs {
                    kurbo::flatten(glyph, TOLERANCE, |element| {
                        if let PathEl::MoveTo(point) | PathEl::LineTo(point) = element {
                            points.push([point.x as f32, point.y as f32]);
                        }
                    });
                }
            }
            Self::Lyon(points) => {
                points.clear();
                glyphs.iter().for_each(|glyph| with_lyon(events(glyph), points));
            }
            Self::Vello { context, lines } => {
                let level = vello_common::fearless_simd::Level::new();
                let shift = kurbo::Affine::translate((f64::from(SHIFT), f64::from(SHIFT)));
                let everything = vello_common::geometry::RectU16::new(0, 0, u16::MAX, u16::MAX);
                for glyph in glyphs {
                    vello_common::flatten::fill(level, glyph, shift, lines, context, everything);
                    black_box(&lines);
                }
            }
        }
        black_box(self);
    }

    /// The vertices of the last result, which must be of one open path.
    pub fn vertices(&self) -> Vec<[f32; 2]> {
        match self {
            Self::Ours(ours) => ours.3.points().as_chunks().0.to_vec(),
            Self::Kurbo(points) | Self::Lyon(points) => points.clone(),
            // The last line closes the path.
            Self::Vello { lines, .. } => {
                lines.iter().map(|line| [line.p0.x - SHIFT, line.p0.y - SHIFT]).collect()
            }
        }
    }
}

type LyonEvent = Event<lyon_geom::Point<f32>, lyon_geom::Point<f32>>;

/// A glyph's elements as lyon takes them. The line that closes a path is left to the consumer.
fn events(glyph: &BezPath) -> impl Iterator<Item = LyonEvent> {
    let (point, mut to) =
        (|p: kurbo::Point| lyon_geom::point(p.x as f32, p.y as f32), Default::default());
    glyph.iter().filter_map(move |element| {
        let from = to;
        to = point(element.end_point()?);
        Some(match element {
            PathEl::MoveTo(_) => Event::Begin { at: to },
            PathEl::QuadTo(a, _) => Event::Quadratic { from, ctrl: point(a), to },
            PathEl::CurveTo(a, b, _) => Event::Cubic { from, ctrl1: point(a), ctrl2: point(b), to },
            _ => Event::Line { from, to },
        })
    })
}

/// A glyph in lyon's own, more compact, type.
pub fn lyon_path(glyph: &BezPath) -> Path {
    let (mut builder, mut open) = (Path::builder(), false);
    for event in events(glyph) {
        if matches!(event, Event::Begin { .. }) && std::mem::replace(&mut open, true) {
            builder.end(false);
        }
        builder.path_event(event);
    }
    builder.end(false);
    builder.build()
}

#[inline]
pub fn with_lyon(events: impl Iterator<Item = LyonEvent>, points: &mut Vec<[f32; 2]>) {
    for event in events {
        let mut push = |line: &LineSegment<f32>| points.push(line.to.to_array());
        match event {
            Event::Begin { at: to } | Event::Line { to, .. } => points.push(to.to_array()),
            Event::Quadratic { from, ctrl, to } => QuadraticBezierSegment { from, ctrl, to }
                .for_each_flattened(TOLERANCE as f32, &mut push),
            Event::Cubic { from, ctrl1, ctrl2, to } => {
                CubicBezierSegment { from, ctrl1, ctrl2, to }
                    .for_each_flattened(TOLERANCE as f32, &mut push)
            }
            Event::End { .. } => {}
        }
    }
}
