//! Notices rows of a table that can be read, but hardly as their author meant them.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::layout::Columns;
use crate::formats::quoted;
use crate::formats::read::net::ControlNet;

/// What spreadsheets call a row that sums up the others.
const SUMMARIES: [&str; 7] =
    ["total", "totals", "subtotal", "grand total", "sum", "average", "mean"];

/// So many of the first of those are no likely name for a curve.
const TOTALS: usize = 4;

fn is_word(cell: &str, word: &str) -> bool {
    cell.trim_end_matches(':').eq_ignore_ascii_case(word)
}

#[derive(Default)]
pub(super) struct Slips {
    /// The last line and the curve of the row before.
    before: Option<(u64, usize)>,
    /// The fewest and the most blank rows between two rows of one curve, with the line after the most.
    gaps: Option<(u64, u64, u64)>,
    /// The line of each curve's first row.
    first_lines: Vec<u64>,
    /// The line and the label of the first row that seems to sum up.
    summary: Option<(u64, String)>,
}

impl Slips {
    /// Notes a comment, which is no blank row.
    pub fn pass(&mut self, lines: RangeInclusive<u64>) {
        self.before.iter_mut().for_each(|(last, _)| *last += lines.end() + 1 - lines.start());
    }

    /// Notes a row of control points.
    pub fn note(
        &mut self,
        lines: RangeInclusive<u64>,
        curve: usize,
        cells: &[&str],
        columns: &Columns,
    ) {
        let line = *lines.start();
        if let Some((last, _)) =
            self.before.replace((*lines.end(), curve)).filter(|it| it.1 == curve)
        {
            let blank = line.saturating_sub(last + 1);
            let (fewest, most, after) = self.gaps.get_or_insert((blank, blank, line));
            (*fewest, (*most, *after)) =
                (blank.min(*fewest), if blank > *most { (blank, line) } else { (*most, *after) });
        }
        if curve == self.first_lines.len() {
            self.first_lines.push(line);
        }
        if self.summary.is_none() && !columns.others.is_empty() {
            let sums_up = |cell: &&&str| SUMMARIES.iter().any(|word| is_word(cell, word));
            self.summary = cells.iter().find(sums_up).map(|cell| (line, quoted(cell)));
        }
    }

    pub fn warnings(self, nets: &[ControlNet]) -> Vec<String> {
        let mut warnings = Vec::new();
        // The same gap after every row is only the file's spacing.
        if let Some((.., line)) = self.gaps.filter(|(fewest, most, _)| most > fewest) {
            warnings.push(format!(
                "a blank row lies among the points of one curve, before line {line}; a column `curve` tells curves apart"
            ));
        }
        if let Some((line, label)) = self.summary {
            warnings.push(format!("the row {label} at line {line} is read as a control point"));
        }
        let named = nets
            .iter()
            .zip(self.first_lines)
            .filter_map(|(net, line)| Some((net, net.name.as_deref()?, line)));
        let mut lone = named.clone().filter(|(net, ..)| net.points.count() == 1);
        if let Some((_, name, line)) = lone.next() {
            warnings.push(format!(
                "curves have only one point, as a row of totals or a mistyped label would: {}, first {} at line {line}",
                1 + lone.count(),
                quoted(name)
            ));
        }
        let is_total = |name: &str| SUMMARIES[..TOTALS].iter().any(|it| is_word(name, it));
        if let Some((_, name, line)) =
            named.clone().find(|(net, name, _)| net.points.count() > 1 && is_total(name))
        {
            warnings
                .push(format!("the rows {} from line {line} on are read as a curve", quoted(name)));
        }
        let mut plain = HashSet::new();
        let mut alike =
            named.filter(|(_, name, _)| !plain.insert(name.to_lowercase().replace(' ', "")));
        if let Some((_, name, line)) = alike.next() {
            let name = quoted(name);
            warnings.push(format!(
                "the curve {name} at line {line} differs from another only in letter case or spaces"
            ));
        }
        warnings
    }
}
