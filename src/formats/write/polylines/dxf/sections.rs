//! Writes the sections around the entities: the minimum that DXF R2000 and later require (DXF
//! Reference, the HEADER, CLASSES, TABLES, BLOCKS and OBJECTS sections).

use super::Dxf;
use super::group::APPLICATION;
use crate::formats::write::text::Text;

/// Each table with its handle. Its records take the handles that follow, except for the layers.
const TABLES: [(&str, usize); 9] = [
    ("VPORT", 0x10),
    ("LTYPE", 0x20),
    ("LAYER", 0x30),
    ("STYLE", 0x40),
    ("VIEW", 0x50),
    ("UCS", 0x60),
    ("APPID", 0x70),
    ("DIMSTYLE", 0x80),
    ("BLOCK_RECORD", 0x90),
];
pub(super) const MODEL_SPACE: usize = 0x91;
const SPACES: [&str; 2] = ["*Model_Space", "*Paper_Space"];
const FIRST_BLOCK: usize = 0xA0;
const ROOT_DICTIONARY: usize = 0xB0;
const GROUPS: usize = 0xB1;
const PLOT_STYLES: usize = 0xB2;
const NORMAL_PLOT_STYLE: usize = 0xB3;
pub(super) const FIRST_FREE_HANDLE: usize = 0x100;

pub(super) fn before_entities(text: &mut Text, dxf: &Dxf) {
    header(section(text, "HEADER"), dxf);
    section(text.group(0, "ENDSEC"), "CLASSES");
    section(text.group(0, "ENDSEC"), "TABLES");
    for (name, handle) in TABLES {
        table(text, name, handle, dxf);
    }
    section(text.group(0, "ENDSEC"), "BLOCKS");
    for (index, name) in SPACES.into_iter().enumerate() {
        let (handle, owner) = (FIRST_BLOCK + 2 * index, MODEL_SPACE + index);
        text.entity("BLOCK", handle, owner, "0").group(100, "AcDbBlockBegin").group(2, name);
        text.int_group(70, 0).point(10, &[0.0; 3]).group(3, name).group(1, "");
        text.entity("ENDBLK", handle + 1, owner, "0").group(100, "AcDbBlockEnd");
    }
    section(text.group(0, "ENDSEC"), "ENTITIES");
}

pub(super) fn after_entities(text: &mut Text) {
    section(text.group(0, "ENDSEC"), "OBJECTS");
    text.object("DICTIONARY", ROOT_DICTIONARY, 0).group(100, "AcDbDictionary");
    text.group(3, "ACAD_GROUP").handle(350, GROUPS);
    text.group(3, "ACAD_PLOTSTYLENAME").handle(350, PLOT_STYLES);
    text.object("DICTIONARY", GROUPS, ROOT_DICTIONARY).group(100, "AcDbDictionary");
    text.object("ACDBDICTIONARYWDFLT", PLOT_STYLES, ROOT_DICTIONARY).group(100, "AcDbDictionary");
    text.group(3, "Normal").handle(350, NORMAL_PLOT_STYLE);
    text.group(100, "AcDbDictionaryWithDefault").handle(340, NORMAL_PLOT_STYLE);
    text.object("ACDBPLACEHOLDER", NORMAL_PLOT_STYLE, PLOT_STYLES);
    text.group(0, "ENDSEC").group(0, "EOF");
}

pub(super) fn section<'t, 'a>(text: &'t mut Text<'a>, name: &str) -> &'t mut Text<'a> {
    text.group(0, "SECTION").group(2, name)
}

fn header(text: &mut Text, dxf: &Dxf) {
    let names = dxf.drawing.labels.iter().flat_map(|label| [&label.name, &label.layer]);
    // More programs read R2000, but only from R2007 on is the text UTF-8.
    let version = if names.flatten().all(|name| name.is_ascii()) { "AC1015" } else { "AC1021" };
    text.group(9, "$ACADVER").group(1, version).group(9, "$DWGCODEPAGE").group(3, "ANSI_1252");
    text.group(9, "$HANDSEED").handle(5, dxf.handle_seed());
    dxf.measures(text);
}

fn table(text: &mut Text, kind: &str, handle: usize, dxf: &Dxf) {
    let layers = dxf.layers.all.iter().map(|(name, _)| name.as_str());
    let (class, names) = match kind {
        "VPORT" => ("Viewport", vec!["*Active"]),
        "LTYPE" => ("Linetype", vec!["ByBlock", "ByLayer", "Continuous"]),
        "LAYER" => ("Layer", layers.collect()),
        "STYLE" => ("TextStyle", vec!["Standard"]),
        "APPID" => ("RegApp", vec!["ACAD", APPLICATION]),
        "DIMSTYLE" => ("DimStyle", vec!["Standard"]),
        "BLOCK_RECORD" => ("Block", SPACES.into()),
        _ => ("", Vec::new()),
    };
    text.group(0, "TABLE").group(2, kind).handle(5, handle).handle(330, 0);
    text.group(100, "AcDbSymbolTable").int_group(70, names.len().min(i16::MAX as usize));
    if kind == "DIMSTYLE" {
        text.group(100, "AcDbDimStyleTable");
    }
    let first = if kind == "LAYER" { FIRST_FREE_HANDLE } else { handle + 1 };
    for (index, name) in names.into_iter().enumerate() {
        text.group(0, kind).handle(if kind == "DIMSTYLE" { 105 } else { 5 }, first + index);
        text.handle(330, handle).group(100, "AcDbSymbolTableRecord");
        text.group(100, &format!("AcDb{class}TableRecord")).group(2, name);
        if kind != "BLOCK_RECORD" {
            text.int_group(70, 0);
        }
        record_values(text, kind, index, dxf);
    }
    text.group(0, "ENDTAB");
}

fn record_values(text: &mut Text, kind: &str, index: usize, dxf: &Dxf) {
    match kind {
        // The view that the drawing opens with.
        "VPORT" => {
            let [corner, size] = dxf.page.padded_rect(dxf.drawing);
            text.point(10, &[0.0; 2]).point(11, &[1.0; 2]);
            text.point(12, &(corner + size / 2.0).to_array()).point(16, &[0.0, 0.0, 1.0]);
            text.point(40, &[size.y]).point(41, &[size.x / size.y]);
        }
        "LTYPE" => {
            text.group(3, "").int_group(72, 65).int_group(73, 0).point(40, &[0.0]);
        }
        "LAYER" => {
            let (name, exact) = &dxf.layers.all[index];
            text.int_group(62, 7).group(6, "Continuous");
            text.group(370, "-3").handle(390, NORMAL_PLOT_STYLE);
            text.extended_data((name != exact).then_some(exact));
        }
        "STYLE" => {
            text.point(40, &[0.0]).point(41, &[1.0]).point(50, &[0.0]).int_group(71, 0);
            text.point(42, &[2.5]).group(3, "txt").group(4, "");
        }
        _ => {}
    }
}
