//! The pieces that a report's sections are made of. All text in them is plain; templates escape it.

use super::table_rows;
use minijinja::value::Serde;
use serde::Serialize;

#[derive(Clone, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Item {
    Heading {
        text: String,
    },
    Paragraph {
        text: String,
    },
    /// Users' own words, in which a backtick means nothing.
    Quote {
        text: String,
    },
    List {
        entries: Vec<String>,
    },
    Warnings {
        entries: Vec<String>,
    },
    Table(Table),
    Figure(Figure),
    /// Folded away on a screen.
    Details {
        summary: String,
        content: Vec<Item>,
    },
}

pub fn paragraph(text: impl Into<String>) -> Item {
    Item::Paragraph { text: text.into() }
}

pub fn heading(text: impl Into<String>) -> Item {
    Item::Heading { text: text.into() }
}

#[derive(Clone, Serialize)]
pub struct Figure {
    pub caption: String,
    /// Its path from the report's folder.
    pub file: String,
    pub svg: String,
}

#[derive(Clone, Serialize)]
pub struct Table {
    pub caption: String,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    pub note: Option<String>,
    /// Whether a narrow screen shows each row as a block, in place of scrolling sideways.
    pub stacks: bool,
    /// Whether a reader can sort and search its rows, where scripts run.
    pub sortable: bool,
}

#[derive(Clone, Serialize)]
pub struct Column {
    pub label: String,
    pub numeric: bool,
}

#[derive(Clone, Serialize)]
pub struct Row {
    pub cells: Vec<String>,
    /// "total", "failed", "faint" or empty.
    pub style: &'static str,
    /// The page that the first cell links to, without its extension.
    pub link: Option<String>,
    /// In a sortable table, the number by which each cell sorts. One without sorts by its text.
    pub sort_keys: Vec<Option<f64>>,
}

impl Table {
    /// Columns of text, and then of numbers.
    pub fn new(caption: impl Into<String>, text: &[&str], numbers: &[&str]) -> Self {
        let columns = text
            .iter()
            .map(|label| (label, false))
            .chain(numbers.iter().map(|label| (label, true)));
        let columns =
            columns.map(|(&label, numeric)| Column { label: label.into(), numeric }).collect();
        Self {
            caption: caption.into(),
            columns,
            rows: Vec::new(),
            note: None,
            stacks: false,
            sortable: false,
        }
    }

    pub fn column(&mut self, label: impl Into<String>, numeric: bool) {
        self.columns.push(Column { label: label.into(), numeric });
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) -> &mut Row {
        self.rows.push_mut(Row {
            cells: cells.into_iter().collect(),
            style: "",
            link: None,
            sort_keys: Vec::new(),
        })
    }

    /// The table without the columns that are empty in every row.
    pub fn item(mut self) -> Item {
        let keep: Vec<bool> = (0..self.columns.len())
            .map(|k| {
                self.rows.iter().any(|row| row.cells.get(k).is_some_and(|cell| !cell.is_empty()))
            })
            .collect();
        fn kept<T>(all: &mut Vec<T>, keep: &[bool]) {
            let mut flags = keep.iter();
            all.retain(|_| flags.next() == Some(&true));
        }
        kept(&mut self.columns, &keep);
        for row in &mut self.rows {
            row.cells.resize(keep.len(), String::new());
            kept(&mut row.cells, &keep);
            kept(&mut row.sort_keys, &keep);
        }
        Item::Table(self)
    }

    /// The table for GitHub, outside any template.
    pub fn markdown(&self) -> String {
        // Only a value that is no table fails.
        table_rows::markdown(&Serde(self).into()).unwrap_or_default().trim_end().into()
    }

    /// The table in aligned columns, for a terminal.
    pub fn plain(&self) -> String {
        let header: Vec<String> = self.columns.iter().map(|column| column.label.clone()).collect();
        let lines = || std::iter::once(&header).chain(self.rows.iter().map(|row| &row.cells));
        let widths: Vec<usize> = (0..header.len())
            .map(|k| {
                lines()
                    .filter_map(|cells| cells.get(k))
                    .map(|cell| cell.chars().count())
                    .max()
                    .unwrap_or(0)
            })
            .collect();
        let line = |cells: &Vec<String>| {
            let pad = |((cell, column), &width): ((&String, &Column), &usize)| {
                if column.numeric { format!("{cell:>width$}") } else { format!("{cell:width$}") }
            };
            cells
                .iter()
                .zip(&self.columns)
                .zip(&widths)
                .map(pad)
                .collect::<Vec<_>>()
                .join("  ")
                .trim_end()
                .replace(char::is_control, " ")
        };
        lines().map(line).collect::<Vec<_>>().join("\n")
    }
}

/// Every figure among items.
pub fn all_figures(items: &[Item]) -> Vec<&Figure> {
    fn within(item: &Item) -> Vec<&Figure> {
        match item {
            Item::Figure(figure) => vec![figure],
            Item::Details { content, .. } => all_figures(content),
            _ => Vec::new(),
        }
    }
    items.iter().flat_map(within).collect()
}
