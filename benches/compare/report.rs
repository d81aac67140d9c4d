//! Prints Markdown tables as they come, or with `--json` only the named ratios at the end.

pub struct Report {
    json: bool,
    ratios: Vec<(String, f64)>,
}

impl Report {
    pub fn new(json: bool) -> Self {
        Self { json, ratios: Vec::new() }
    }

    /// Whether tables are printed. Work that gives no ratio is skipped otherwise.
    pub fn has_tables(&self) -> bool {
        !self.json
    }

    pub fn note(&self, text: &str) {
        if self.has_tables() {
            println!("{text}");
        }
    }

    pub fn table(&self, title: &str, columns: &[&str], rows: &[Vec<String>]) {
        let header = columns.iter().map(|name| name.to_string()).collect();
        let all = || std::iter::once(&header).chain(rows);
        let width = |column: usize| {
            all().map(|row: &Vec<String>| row[column].chars().count()).max().unwrap_or(0)
        };
        let line = |row: &[String]| {
            let cells =
                row.iter().enumerate().map(|(column, cell)| match (column, width(column)) {
                    (0, width) => format!("| {cell:<width$} "),
                    (_, width) => format!("| {cell:>width$} "),
                });
            self.note(&(cells.collect::<String>() + "|"));
        };
        self.note(&format!("\n## {title}\n"));
        line(&header);
        line(&(0..columns.len()).map(|column| "-".repeat(width(column))).collect::<Vec<_>>());
        rows.iter().for_each(|row| line(row));
    }

    pub fn ratio(&mut self, name: &str, value: f64) {
        self.ratios.push((name.into(), value));
    }

    pub fn finish(self) {
        let rows: Vec<_> = self
            .ratios
            .iter()
            .map(|(name, value)| vec![name.clone(), format!("{value:.3}")])
            .collect();
        self.table("Ratios", &["Name", "Ratio"], &rows);
        if self.json {
            let members: Vec<_> =
                rows.iter().map(|row| format!("  \"{}\": {}", row[0], row[1])).collect();
            println!("{{\n{}\n}}", members.join(",\n"));
        }
    }
}
