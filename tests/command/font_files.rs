//! Builds tiny fonts of each kind (OpenType specification; W3C, "WOFF File Format").

use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;

pub type Tables = Vec<(&'static [u8; 4], Vec<u8>)>;

fn words(values: &[i32]) -> Vec<u8> {
    values.iter().flat_map(|value| (*value as u16).to_be_bytes()).collect()
}

/// What every font here has: a blank glyph, and `D` and `E` with advances of 600.
fn with_metrics(outlines: Tables) -> Tables {
    let head = [&[1, 0, 0, 0, 0, 0, 0x5f0f, 0x3cf5, 0, 1000][..], &[0; 17]].concat();
    let mut tables = vec![
        (b"cmap", words(&[0, 1, 3, 1, 0, 12, 6, 14, 0, 'D' as i32, 2, 1, 2])),
        (b"head", words(&head)),
        (b"hhea", words(&[&[1, 0, 800, -200][..], &[0; 13], &[3]].concat())),
        (b"hmtx", words(&[300, 0, 600, 0, 600, 0])),
        (b"maxp", words(&[&[1, 0, 3, 3, 1, 3, 1][..], &[0; 9]].concat())),
    ];
    tables.extend(outlines);
    tables.sort();
    tables
}

/// A font whose `D` is a parabola of this height on a base of 400. Its `E` is empty, or else that `D`
/// scaled by so many 16,384ths and raised by 30,000.
pub fn true_type(height: i32, scale: Option<i32>) -> Tables {
    let (on_off_on, steps) = (vec![1, 0, 1], words(&[0, 200, 200, 0, height, -height]));
    let simple = [words(&[1, 0, 0, 400, height, 2, 0]), on_off_on, steps, vec![0]].concat();
    let composite = scale.map_or(Vec::new(), |it| words(&[-1, 0, 0, 0, 0, 0xb, 1, 0, 30_000, it]));
    let ends = [simple.len(), simple.len() + composite.len()].map(|end| end as i32 / 2);
    let locations = words(&[0, 0, ends[0], ends[1]]);
    with_metrics(vec![(b"glyf", [simple, composite].concat()), (b"loca", locations)])
}

/// The font of height 500 with an axis `wght` from 400 to 700, over which that height grows by 101.
pub fn variable() -> Tables {
    let axis = [b"wght".into(), words(&[400, 0, 400, 0, 700, 0, 0, 256])].concat();
    // No point moves along x, and of the three points and four phantom ones only the second along y.
    let deltas = [0, 0x86, 0x80, 0, 101, 0x84];
    let glyph = [words(&[1, 10, 6, 0xa000, 0x4000]), deltas.into()].concat();
    let variations = [words(&[1, 0, 1, 0, 0, 28, 3, 0, 0, 28, 0, 0, 8, 8]), glyph].concat();
    let mut tables = true_type(500, None);
    tables.push((b"fvar", [words(&[1, 0, 16, 2, 1, 20, 0, 8]), axis].concat()));
    tables.push((b"gvar", variations));
    tables.sort();
    tables
}

/// A CFF font whose `D` is a polygon that takes these steps from the origin.
pub fn compact(steps: [[f64; 2]; 3]) -> Tables {
    let index = |items: &[&[u8]]| {
        let ends = items.iter().scan(1, |end, item| {
            *end += item.len() as u8;
            Some(*end)
        });
        [vec![0, items.len() as u8, 1, 1], ends.collect(), items.concat()].concat()
    };
    let fixed = |value: f64| [&[255][..], &((value * 65536.0) as i32).to_be_bytes()].concat();
    let (move_to, line_to, end) = (21, 5, 14);
    let command =
        |(step, operator): ([f64; 2], u8)| [step.map(fixed).concat(), vec![operator]].concat();
    let mut glyph: Vec<_> =
        steps.into_iter().zip([move_to, line_to, line_to]).flat_map(command).collect();
    glyph.push(end);
    // The top dictionary says that the charstrings begin at byte 21.
    let head = [vec![1, 0, 4, 1], index(&[b"a"]), index(&[&[139 + 21, 17]]), vec![0; 4]].concat();
    with_metrics(vec![(b"CFF ", [head, index(&[&[end], &glyph, &[end]])].concat())])
}

fn flavour(tables: &Tables) -> Vec<u8> {
    if tables[0].0 == b"CFF " { b"OTTO".into() } else { words(&[1, 0]) }
}

/// A plain font that lies `start` bytes into its file.
pub fn sfnt(tables: &Tables, start: usize) -> Vec<u8> {
    let mut directory = [flavour(tables), words(&[tables.len() as i32, 0, 0, 0])].concat();
    let mut data = Vec::new();
    for (tag, table) in tables {
        let offset = start + 12 + 16 * tables.len() + data.len();
        directory.extend(*tag);
        directory.extend(words(&[0, 0, 0, offset as i32, 0, table.len() as i32]));
        data.extend(table);
    }
    [directory, data].concat()
}

/// Two faces, of the heights 500 and 700.
pub fn collection() -> Vec<u8> {
    let first = sfnt(&true_type(500, None), 20);
    let second = 20 + first.len();
    let header = [b"ttcf".into(), words(&[1, 0, 0, 2, 0, 20, 0, second as i32])].concat();
    [header, first, sfnt(&true_type(700, None), second)].concat()
}

/// The first 20 bytes of a web font of this length.
fn web_header(signature: &[u8], tables: &Tables, length: usize) -> Vec<u8> {
    let padded = tables.iter().map(|(_, table)| 16 + table.len().next_multiple_of(4));
    let sizes = [0, length, tables.len(), 0, 0, 12 + padded.sum::<usize>()];
    [signature.into(), flavour(tables), words(&sizes.map(|it| it as i32))].concat()
}

pub fn woff(tables: &Tables) -> Vec<u8> {
    let (start, mut directory, mut data) = (44 + 20 * tables.len(), Vec::new(), Vec::new());
    for (tag, table) in tables {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::best());
        encoder.write_all(table).unwrap();
        let packed = Some(encoder.finish().unwrap()).filter(|it| it.len() < table.len());
        let stored = packed.as_ref().unwrap_or(table);
        directory.extend(*tag);
        let numbers = [0, start + data.len(), 0, stored.len(), 0, table.len(), 0, 0];
        directory.extend(words(&numbers.map(|it| it as i32)));
        data.extend(stored);
        data.resize(data.len().next_multiple_of(4), 0);
    }
    [web_header(b"wOFF", tables, start + data.len()), vec![0; 24], directory, data].concat()
}

/// The tables are not transformed, and each has fewer than 128 bytes.
pub fn woff2(tables: &Tables) -> Vec<u8> {
    let (mut body, mut data) = (Vec::new(), Vec::<u8>::new());
    for (tag, table) in tables {
        body.push(if [b"glyf", b"loca"].contains(tag) { 0xff } else { 0x3f });
        body.extend(tag.iter().chain(&[table.len() as u8]));
        data.extend(table);
    }
    // Brotli: one block that is not compressed, and an empty last one.
    let block = ((data.len() as u32 - 1) << 4 | 1 << 20).to_le_bytes();
    let stream = [&block[..3], &data, &[3]].concat();
    body.extend(&stream);
    body.resize(body.len().next_multiple_of(4), 0);
    let header = web_header(b"wOF2", tables, 48 + body.len());
    [header, words(&[0, stream.len() as i32]), vec![0; 24], body].concat()
}
