//! Turns the templates in `shaders/` into straight-line WGSL. `shaders/README.md` describes the
//! imports, and the marks `// unroll`, `// static` and `// if`.

use std::fmt::Write;

use super::structs;

macro_rules! templates {
    ($($path:literal)*) => {
        &[$(($path, include_str!(concat!("../../../shaders/", $path, ".wgsl")))),*]
    };
}

/// The path in `shaders/` of each template, without its extension, and its text.
pub(crate) const TEMPLATES: &[(&str, &str)] = templates! {
    "curves/certify"
    "curves/count_vertices"
    "curves/emit"
    "curves/evaluate"
    "curves/index_segments"
    "curves/propose_fastest"
    "curves/propose_fewest"
    "de_casteljau"
    "frame/clear_counts"
    "frame/coarsen"
    "frame/evaluate"
    "frame/find_pieces"
    "frame/finish"
    "frame/gate"
    "frame/localize"
    "frame/locate_vertices"
    "frame/propose_in_view"
    "frame/validate"
    "frame/weld"
    "include/caller_curves"
    "include/caller_points"
    "include/camera"
    "include/certificate"
    "include/certify_local"
    "include/certify_projected"
    "include/certify_transformed"
    "include/control_points"
    "include/curve"
    "include/curve_params"
    "include/density"
    "include/fixed"
    "include/fixed_curve"
    "include/fixed_part"
    "include/fixed_rounding"
    "include/fixed_vertices"
    "include/float"
    "include/frame_vertices"
    "include/grid"
    "include/host_vertices"
    "include/interval"
    "include/launch"
    "include/launched"
    "include/local_curves"
    "include/normal"
    "include/pieces"
    "include/projection"
    "include/proposal"
    "include/segment"
    "include/segment_range"
    "include/segment_table"
    "include/sides"
    "include/status"
    "include/store_point"
    "include/store_segment"
    "include/table_space"
    "include/task"
    "include/team"
    "include/texels"
    "include/tile"
    "include/tile_bound"
    "include/tile_net"
    "include/transform"
    "include/validation"
    "scan"
    "surfaces/triangles"
    "surfaces/vertices"
    "tiles/count"
    "tiles/cull"
    "tiles/cut"
    "tiles/evaluate"
    "tiles/finish"
    "tiles/fit"
    "tiles/gather"
    "tiles/measure"
    "tiles/queue"
    "tiles/split"
    "tiles/stitch"
    "tiles/weld"
};

/// A template and the constants that it is expanded with. It also names a compiled shader.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Source {
    pub path: &'static str,
    integers: Vec<(&'static str, usize)>,
    /// The bits of `f32` constants.
    reals: Vec<(&'static str, u32)>,
}

impl Source {
    /// The template at this path in `shaders/`.
    pub fn new(path: &'static str) -> Self {
        Self { path, integers: Vec::new(), reals: Vec::new() }
    }

    /// Adds a `u32` constant. A `bool` becomes 0 or 1.
    pub fn with(mut self, name: &'static str, value: impl Into<usize>) -> Self {
        self.integers.push((name, value.into()));
        self
    }

    pub fn with_real(mut self, name: &'static str, value: f64) -> Self {
        self.reals.push((name, (value as f32).to_bits()));
        self
    }

    /// The value of a `u32` constant, if it has been added.
    pub fn integer(&self, name: &str) -> Option<usize> {
        self.integers.iter().find(|(known, _)| *known == name).map(|(_, value)| *value)
    }

    /// The whole shader, for a device whose dispatches have this [grid](super::context::Context::grid).
    pub fn text(&self, [row, rows]: [u32; 2]) -> String {
        let mut text = format!("const ROW_WORKGROUPS = {row}u;\nconst MAX_ROWS = {rows}u;\n");
        for (name, value) in &self.integers {
            _ = writeln!(text, "const {name} = {value}u;");
        }
        for &(name, bits) in &self.reals {
            _ = writeln!(text, "const {name} = {:e}f;", f32::from_bits(bits));
        }
        text + &Expansion::of(self.path, self.integers.clone())
    }
}

/// The recurrence as `NAME_recurrence` on a `NAME_Row`, so that one shader can hold several degrees.
pub(crate) fn named_recurrence(name: &str, degree: usize) -> String {
    let text = Expansion::of("de_casteljau.wgsl", vec![("DEGREE", degree)]);
    // The placeholder keeps a name that holds one of these words from being replaced in turn.
    let text = text.replace("Row", "@_Row").replace("Triangle", "@_Triangle");
    text.replace("de_casteljau", "@_recurrence")
        .replace("DEGREE", &format!("{degree}u"))
        .replace('@', name)
}

/// A template while it is expanded. The templates are part of the crate, so a mistake in one panics.
struct Expansion {
    /// The integer constants, and then the counters of the loops that are being unrolled.
    scope: Vec<(&'static str, usize)>,
    imported: Vec<&'static str>,
    text: String,
}

impl Expansion {
    fn of(path: &'static str, scope: Vec<(&'static str, usize)>) -> String {
        let mut expansion = Self { scope, imported: Vec::new(), text: String::new() };
        expansion.import(path);
        expansion.text
    }

    /// Appends a template without its comments, unless it has been appended before.
    fn import(&mut self, import: &'static str) {
        if self.imported.contains(&import) {
            return;
        }
        self.imported.push(import);
        if let [_, "as", name, "of", degree] = import.split(' ').collect::<Vec<_>>()[..] {
            self.text += &named_recurrence(name, self.value(degree) as usize);
        } else if import == "include/structs.rs" {
            self.text += structs::WGSL;
        } else {
            let found =
                TEMPLATES.iter().find(|(path, _)| Some(*path) == import.strip_suffix(".wgsl"));
            let lines = found.unwrap_or_else(|| unreachable!("{import} is not listed")).1.lines();
            self.expand(
                &lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>(),
            );
        }
    }

    fn expand(&mut self, mut lines: &[&'static str]) {
        while let Some(&line) = lines.split_off_first() {
            let (code, mark) = line.split_once(" // ").unwrap_or((line, ""));
            let (statement, indent) =
                (code.trim_matches([' ', '{']), &code[..code.len() - code.trim_start().len()]);
            if mark == "unroll"
                || mark.strip_prefix("unroll if ").is_some_and(|it| self.value(it) != 0)
            {
                let (body, _) = take_block(&mut lines, indent);
                let clauses: Vec<&str> =
                    statement.trim_start_matches("for (var ").split("; ").collect();
                let (name, start) = clauses[0].split_once(" = ").unwrap_or_default();
                let (_, end) = clauses[1].split_once(" < ").unwrap_or_default();
                for counter in self.value(start)..self.value(end) {
                    _ = writeln!(self.text, "{indent}{{ const {name} = {counter}u;");
                    self.scope.push((name, counter as usize));
                    self.expand(body);
                    self.scope.pop();
                    _ = writeln!(self.text, "{indent}}}");
                }
            } else if mark == "static" {
                let (body, has_else) = take_block(&mut lines, indent);
                let other = if has_else { take_block(&mut lines, indent).0 } else { &[] };
                let branch = if self.holds(statement) { body } else { other };
                if !branch.is_empty() {
                    _ = writeln!(self.text, "{indent}{{");
                    self.expand(branch);
                    _ = writeln!(self.text, "{indent}}}");
                }
            } else if !mark.starts_with("if ") || self.holds(mark) {
                match code.strip_prefix("#import ") {
                    Some(import) => self.import(import),
                    None => _ = writeln!(self.text, "{code}"),
                }
            }
        }
    }

    /// Whether `if A == B` or `if A > B` holds.
    fn holds(&self, condition: &str) -> bool {
        let condition = condition.trim_start_matches("if ");
        match (condition.split_once(" == "), condition.split_once(" > ")) {
            (Some((a, b)), _) => self.value(a) == self.value(b),
            (_, Some((a, b))) => self.value(a) > self.value(b),
            _ => unreachable!("a template's condition compares with == or >: {condition}"),
        }
    }

    /// The value of a sum or difference of numbers and names in the scope.
    fn value(&self, sum: &str) -> i64 {
        let term = |word: &str| {
            let named = self.scope.iter().rev().find(|(name, _)| *name == word).map(|it| it.1);
            let value = named.or_else(|| word.trim_end_matches('u').parse().ok());
            value.unwrap_or_else(|| unreachable!("a template uses {word}, which is not given"))
                as i64
        };
        let words: Vec<&str> = ["+"].into_iter().chain(sum.split(' ')).collect();
        let signed = |pair: &[&str]| if pair[0] == "-" { -term(pair[1]) } else { term(pair[1]) };
        words.chunks_exact(2).map(signed).sum()
    }
}

/// Splits off the lines up to a closing brace, and says whether an `else` follows that.
fn take_block<'a>(lines: &mut &'a [&'static str], indent: &str) -> (&'a [&'static str], bool) {
    let closes = |line: &&str| line.strip_prefix(indent).is_some_and(|rest| rest.starts_with('}'));
    let end = lines.iter().position(closes).expect("every block of a template is closed");
    let (body, has_else) = (&lines[..end], lines[end].ends_with("else {"));
    *lines = &lines[end + 1..];
    (body, has_else)
}
