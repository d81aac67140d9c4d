//! Writes DXF groups: a line for the code and a line for the value.

use crate::formats::write::text::Text;
use crate::geometry::Scalar;

/// The application name of the extended data that keeps entity names and original layer names.
pub(super) const APPLICATION: &str = "CASTELJAU";

/// This many characters always fit in the 255 bytes of a string of extended data.
const CHARACTERS_PER_STRING: usize = 63;

/// Extended data may have 16 KiB.
const MAX_STRINGS: usize = 60;

impl Text<'_> {
    fn code(&mut self, code: usize) -> &mut Self {
        self.put(&"  "[(code.max(1).ilog10() as usize).min(2)..]).integer(code).put("\n")
    }

    pub(super) fn group(&mut self, code: usize, value: &str) -> &mut Self {
        self.code(code).put(value).put("\n")
    }

    pub(super) fn int_group(&mut self, code: usize, value: usize) -> &mut Self {
        self.code(code).integer(value).put("\n")
    }

    pub(super) fn handle(&mut self, code: usize, handle: usize) -> &mut Self {
        self.group(code, &format!("{handle:X}"))
    }

    /// Writes a group for each coordinate, with the codes `code`, `code + 10` and so on.
    pub(super) fn point<T: Scalar>(&mut self, code: usize, coordinates: &[T]) -> &mut Self {
        for (axis, value) in coordinates.iter().enumerate() {
            self.code(code + 10 * axis).number(*value).put("\n");
        }
        self
    }

    pub(super) fn object(&mut self, kind: &str, handle: usize, owner: usize) -> &mut Self {
        self.group(0, kind).handle(5, handle).handle(330, owner)
    }

    pub(super) fn entity(
        &mut self,
        kind: &str,
        handle: usize,
        owner: usize,
        layer: &str,
    ) -> &mut Self {
        self.object(kind, handle, owner).group(100, "AcDbEntity").group(8, layer)
    }

    /// Keeps a name as extended data, with control characters in DXF's caret notation.
    pub(super) fn extended_data(&mut self, name: Option<&str>) {
        let Some(name) = name else { return };
        let escaped = |c: char| match c {
            '^' => "^ ".into(),
            '\0'..' ' => format!("^{}", char::from(c as u8 + b'@')),
            // Some readers end a line at these.
            '\u{85}' | '\u{2028}' | '\u{2029}' => " ".into(),
            _ => c.to_string(),
        };
        let characters: Vec<String> = name.chars().map(escaped).collect();
        self.group(1001, APPLICATION);
        for string in characters.chunks(CHARACTERS_PER_STRING).take(MAX_STRINGS) {
            self.group(1000, &string.concat());
        }
    }
}
