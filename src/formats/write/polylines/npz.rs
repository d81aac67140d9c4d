//! Writes polylines as NumPy's `.npz`: a zip archive of arrays in the NPY format (NEP 1).
//!
//! An array's shape precedes its values but is known only at the end. The points go straight to a
//! file that can seek back to their header. The other arrays are spooled to temporary files,
//! or kept in memory on WebAssembly, where asking for the temporary folder panics.

use std::io::{self, Seek, SeekFrom, Write};

use bytemuck::cast_slice;
use crc32fast::Hasher;
use tempfile::SpooledTempFile;

use super::{Body, Columns, Destination};
use crate::formats::write::zip::{self, Entry};
use crate::geometry::{Polylines, Scalar};

/// An array of up to this many bytes is spooled in memory.
const LARGEST_IN_MEMORY: usize = 16 << 20;

/// Bytes are checksummed and then written in slices of this size, which stay in the cache.
const SLICE: usize = 1 << 18;

/// The length of every array's header, whatever its shape.
const HEADER_LENGTH: usize = 128;

const ORDER: char = if cfg!(target_endian = "little") { '<' } else { '>' };

/// Returns the bytes that a chunk adds to an array.
type Accessor<T> = fn(&Polylines<T>) -> Option<&[u8]>;

pub(super) struct Npz<T: Scalar> {
    arrays: Vec<(Array, Accessor<T>)>,
    offsets: Array,
    vertices: usize,
}

impl<T: Scalar> Npz<T> {
    pub fn begin(columns: Columns, out: &mut dyn Destination) -> io::Result<Self> {
        let (width, bytes) = (Some(columns.dimension), size_of::<T>());
        let all: [(bool, _, _, _, Accessor<T>); 4] = [
            (true, "points.npy", bytes, width, |it| Some(cast_slice(it.points()))),
            (columns.parameters, "parameters.npy", 8, None, |it| it.parameters().map(cast_slice)),
            (columns.tangents, "tangents.npy", bytes, width, |it| it.tangents().map(cast_slice)),
            (columns.curvature, "curvature.npy", bytes, None, |it| it.curvature().map(cast_slice)),
        ];
        let wanted = all.into_iter().filter(|(wanted, ..)| *wanted);
        let array = |(_, name, bytes, width, get)| (Array::new(name, ('f', bytes), width), get);
        let mut arrays: Vec<_> = wanted.map(array).collect();
        if let Ok(start) = out.stream_position() {
            let points = &mut arrays[0].0;
            points.storage = Storage::InPlace { start };
            out.write_all(&points.headers().1)?;
        }
        let mut offsets = Array::new("offsets.npy", ('i', 8), None);
        offsets.append(out, &[0; 8])?;
        Ok(Self { arrays, offsets, vertices: 0 })
    }
}

impl<T: Scalar> Body<T> for Npz<T> {
    fn chunk(&mut self, out: &mut dyn Destination, chunk: &Polylines<T>) -> io::Result<()> {
        for (array, get) in &mut self.arrays {
            array.append(out, get(chunk).unwrap_or_default())?;
        }
        let ends = chunk.offsets()[1..].iter().map(|end| (self.vertices + end) as i64);
        self.offsets.append(out, cast_slice(&ends.collect::<Vec<_>>()))?;
        self.vertices += chunk.vertex_count();
        Ok(())
    }

    fn end(self: Box<Self>, out: &mut dyn Destination) -> io::Result<()> {
        let arrays = self.arrays.into_iter().map(|(array, _)| array).chain([self.offsets]);
        let entries = arrays.map(|array| array.end(out)).collect::<io::Result<Vec<_>>>()?;
        out.write_all(&zip::directory(&entries))
    }
}

/// An array of numbers.
struct Array {
    name: &'static str,
    /// NumPy's letter for the type, and the bytes of one number.
    kind: (char, usize),
    /// The length of a row, if there are two axes.
    width: Option<usize>,
    size: u64,
    crc: Hasher,
    storage: Storage,
}

enum Storage {
    InPlace { start: u64 },
    Spooled(SpooledTempFile),
    Memory(Vec<u8>),
}

impl Array {
    fn new(name: &'static str, kind: (char, usize), width: Option<usize>) -> Self {
        let storage = match cfg!(target_family = "wasm") {
            true => Storage::Memory(Vec::new()),
            false => Storage::Spooled(SpooledTempFile::new(LARGEST_IN_MEMORY)),
        };
        Self { name, kind, width, size: 0, crc: Hasher::new(), storage }
    }

    fn append(&mut self, out: &mut dyn Destination, bytes: &[u8]) -> io::Result<()> {
        self.size += bytes.len() as u64;
        bytes.chunks(SLICE).try_for_each(|slice| {
            self.crc.update(slice);
            match &mut self.storage {
                Storage::InPlace { .. } => out.write_all(slice),
                Storage::Spooled(file) => file.write_all(slice).map_err(|error| {
                    let folder = tempfile::env::temp_dir();
                    io::Error::other(format!("a temporary file in {}: {error}", folder.display()))
                }),
                Storage::Memory(all) => {
                    all.try_reserve(slice.len())?;
                    all.write_all(slice)
                }
            }
        })
    }

    /// The zip entry for the values so far, and the zip and NPY headers that precede them.
    fn headers(&self) -> (Entry, Vec<u8>) {
        let (kind, bytes) = self.kind;
        let rows = self.size / (bytes * self.width.unwrap_or(1)) as u64;
        let width = self.width.map(|w| format!(" {w}")).unwrap_or_default();
        let dictionary = format!(
            "{{'descr': '{ORDER}{kind}{bytes}', 'fortran_order': False, 'shape': ({rows},{width})}}"
        );
        let mut header = b"\x93NUMPY\x01\0".to_vec();
        header.extend((HEADER_LENGTH as u16 - 10).to_le_bytes());
        header.extend(dictionary.bytes());
        header.resize(HEADER_LENGTH - 1, b' ');
        header.push(b'\n');
        let mut crc = Hasher::new();
        crc.update(&header);
        crc.combine(&self.crc);
        let size = HEADER_LENGTH as u64 + self.size;
        let entry = Entry { name: self.name, size, crc: crc.finalize() };
        let bytes = [entry.local_header(), header].concat();
        (entry, bytes)
    }

    fn end(self, out: &mut dyn Destination) -> io::Result<Entry> {
        let (entry, headers) = self.headers();
        match self.storage {
            Storage::InPlace { start } => {
                out.seek(SeekFrom::Start(start))?;
                out.write_all(&headers)?;
                out.seek(SeekFrom::Current(self.size as i64))?;
            }
            Storage::Spooled(mut file) => {
                out.write_all(&headers)?;
                file.rewind()?;
                io::copy(&mut file, out)?;
            }
            Storage::Memory(all) => {
                out.write_all(&headers)?;
                out.write_all(&all)?;
            }
        }
        Ok(entry)
    }
}
