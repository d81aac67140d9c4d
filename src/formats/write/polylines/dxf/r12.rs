//! Writes polylines as text DXF of release 12, which has POLYLINE entities, and no handles, subclasses
//! or objects.

use super::Dxf;
use super::group::APPLICATION;
use super::sections::section;
use crate::formats::write::polylines::text_format::{Item, TextFormat, padded};
use crate::formats::write::text::Text;
use crate::geometry::Scalar;

const SPATIAL_POLYLINE_FLAG: usize = 8;
const SPATIAL_VERTEX_FLAG: usize = 32;

pub(in crate::formats::write::polylines) struct R12<'a>(pub Dxf<'a>);

fn table<'t, 'a>(text: &'t mut Text<'a>, kind: &str, count: usize) -> &'t mut Text<'a> {
    text.group(0, "TABLE").group(2, kind).int_group(70, count.min(i16::MAX as usize))
}

impl TextFormat for R12<'_> {
    fn head(&self, text: &mut Text) {
        let Self(dxf) = self;
        // R12 has no unit. Its own programs pass over the variables for one, and later ones use them.
        dxf.measures(section(text, "HEADER").group(9, "$ACADVER").group(1, "AC1009"));
        section(text.group(0, "ENDSEC"), "TABLES");
        table(text, "LTYPE", 1).group(0, "LTYPE").group(2, "CONTINUOUS").int_group(70, 0);
        text.group(3, "").int_group(72, 65).int_group(73, 0).point(40, &[0.0]).group(0, "ENDTAB");
        table(text, "APPID", 1).group(0, "APPID").group(2, APPLICATION).int_group(70, 0);
        table(text.group(0, "ENDTAB"), "LAYER", dxf.layers.all.len());
        for (name, exact) in &dxf.layers.all {
            text.group(0, "LAYER").group(2, name).int_group(70, 0).int_group(62, 7);
            text.group(6, "CONTINUOUS").extended_ascii((name != exact).then_some(exact));
        }
        section(text.group(0, "ENDTAB").group(0, "ENDSEC"), "ENTITIES");
    }

    fn polyline<T: Scalar>(&self, text: &mut Text, item: Item<T>) {
        let (Self(dxf), path) = (self, item.line.path);
        let layer = dxf.layers.name_for(dxf.drawing.layer(path));
        let flags = usize::from(item.line.closed)
            + if dxf.is_spatial() { SPATIAL_POLYLINE_FLAG } else { 0 };
        dxf.colour(text.group(0, "POLYLINE").group(8, layer), path, false);
        text.int_group(66, 1).point(10, &[0.0; 3]).int_group(70, flags);
        text.extended_ascii(dxf.drawing.name(path));
        for (index, vertex) in item.vertices().enumerate() {
            let ([x, y], [_, _, z]) = (dxf.page.upright(vertex), padded(vertex));
            dxf.bulge(text.group(0, "VERTEX").group(8, layer).point(10, &[x, y, z]), item, index);
            if dxf.is_spatial() {
                text.int_group(70, SPATIAL_VERTEX_FLAG);
            }
        }
        text.group(0, "SEQEND").group(8, layer);
    }

    fn tail(&self, text: &mut Text) {
        text.group(0, "ENDSEC").group(0, "EOF");
    }
}
