//! Writes DXF groups: a line for the code and a line for the value.

use crate::formats::write::text::Text;
use crate::geometry::Scalar;

/// The application name of the extended data that keeps entity names and original layer names.
pub(super) const APPLICATION: &str = "CASTELJAU";

/// This many characters always fit in the 255 bytes of a string of extended data.
const CHARACTERS_PER_STRING: usize = 63;

/// The same for characters that may each take two escapes of seven bytes.
const ESCAPES_PER_STRING: usize = 18;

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

    /// Keeps a name as extended data.
    pub(super) fn extended_data(&mut self, name: Option<&str>) {
        self.extended_strings(name, CHARACTERS_PER_STRING, escaped);
    }

    /// The same in ASCII, for a file that is not UTF-8.
    pub(super) fn extended_ascii(&mut self, name: Option<&str>) {
        self.extended_strings(name, ESCAPES_PER_STRING, |c| match c.is_ascii() {
            true => escaped(c),
            false => {
                c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\U+{unit:04X}")).collect()
            }
        });
    }

    fn extended_strings(
        &mut self,
        name: Option<&str>,
        per_string: usize,
        escape: fn(char) -> String,
    ) {
        let Some(name) = name else { return };
        let characters: Vec<String> = name.chars().map(escape).collect();
        self.group(1001, APPLICATION);
        for string in characters.chunks(per_string).take(MAX_STRINGS) {
            self.group(1000, &string.concat());
        }
    }
}

/// A character, or DXF's caret notation for a control character.
fn escaped(c: char) -> String {
    match c {
        '^' => "^ ".into(),
        '\0'..' ' => format!("^{}", char::from(c as u8 + b'@')),
        // Some readers end a line at these.
        '\u{85}' | '\u{2028}' | '\u{2029}' => " ".into(),
        _ => c.to_string(),
    }
}
