//! The DXF reader. Groups are written here as `code value|code value`.

mod blocks;
mod entities;
mod files;
mod hatches;
mod pens;
mod splines;

use casteljau::formats::Drawing;

use crate::probe::read;

/// A text file of whole `sections` followed by a section of `entities`.
pub fn file(sections: &str, entities: &str) -> String {
    let all = format!("{sections}|0 SECTION|2 ENTITIES|{entities}|0 ENDSEC|0 EOF");
    let groups = all.split('|').filter_map(|group| group.split_once(' '));
    groups.map(|(code, value)| format!("{code:>3}\n{value}\n")).collect()
}

fn section(name: &str, groups: &str) -> String {
    format!("|0 SECTION|2 {name}|{groups}|0 ENDSEC")
}

#[track_caller]
fn dxf(entities: &str) -> Drawing {
    read("a.dxf", file("", entities)).unwrap()
}

/// The binary form of a text file. R12's has codes of one byte.
pub fn binary(text: &str, is_r12: bool) -> Vec<u8> {
    let mut bytes = b"AutoCAD Binary DXF\r\n\x1a\0".to_vec();
    for [code, value] in text.lines().collect::<Vec<_>>().as_chunks().0 {
        let code: u16 = code.trim().parse().unwrap();
        match code {
            999 => continue,
            0..255 if is_r12 => bytes.push(code as u8),
            _ => bytes.extend(is_r12.then_some(255).into_iter().chain(code.to_le_bytes())),
        }
        match code {
            10..60 | 210..240 | 1040 => bytes.extend(value.parse::<f64>().unwrap().to_le_bytes()),
            60..80 | 280 | 1070 => bytes.extend(value.parse::<i16>().unwrap().to_le_bytes()),
            90 | 420 | 1071 => bytes.extend(value.parse::<i32>().unwrap().to_le_bytes()),
            160 => bytes.extend(value.parse::<i64>().unwrap().to_le_bytes()),
            290 => bytes.push(value.parse().unwrap()),
            310 => bytes.extend([3, 0, 0, 0]),
            _ => bytes.extend(value.bytes().chain([0])),
        }
    }
    bytes
}
