//! A table of names and numbers, written as aligned text, Markdown, CSV or HTML.

use super::escape;

/// How a table is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Aligned for a terminal.
    Text,
    /// GitHub-flavoured Markdown.
    Markdown,
    /// Comma-separated values with a header.
    Csv,
}

#[derive(Clone, Debug)]
pub(super) struct Link {
    pub label: String,
    pub url: String,
}

impl Link {
    pub fn html(links: &[Self]) -> String {
        let anchor = |Self { label, url }: &Self| {
            format!(r#"<a href="{}">{}</a>"#, escape::html(url), escape::html(label))
        };
        Vec::from_iter(links.iter().map(anchor)).join(" ")
    }
}

#[derive(Clone, Debug)]
pub(super) enum Cell {
    Text(String),
    Number(String),
    /// The best number of its row or column.
    Best(String),
    /// Only a page shows them.
    Links(Vec<Link>),
    Empty,
}

impl Cell {
    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    pub fn number(number: impl ToString) -> Self {
        Self::Number(number.to_string())
    }

    pub fn optional(number: Option<impl ToString>) -> Self {
        number.map_or(Self::Empty, Self::number)
    }

    pub fn ranked(number: impl ToString, is_best: bool) -> Self {
        if is_best { Self::Best(number.to_string()) } else { Self::number(number) }
    }

    fn content(&self) -> &str {
        match self {
            Self::Text(content) | Self::Number(content) | Self::Best(content) => content,
            Self::Links(_) | Self::Empty => "",
        }
    }
}

pub(super) struct Table {
    header: Vec<Cell>,
    rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn new(header: impl IntoIterator<Item = impl ToString>, rows: Vec<Vec<Cell>>) -> Self {
        Self { header: header.into_iter().map(Cell::text).collect(), rows }
    }

    pub fn without_empty_columns(mut self) -> Self {
        for column in (0..self.header.len()).rev() {
            if self.rows.iter().all(|row| matches!(row[column], Cell::Empty)) {
                self.header.remove(column);
                self.rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
        self
    }

    /// Moves the last `count` columns so that they start at `place`.
    pub fn with_last_columns_at(mut self, count: usize, place: usize) -> Self {
        for row in [&mut self.header].into_iter().chain(&mut self.rows) {
            row[place..].rotate_right(count);
        }
        self
    }

    pub fn with_column_as_text(mut self, column: usize) -> Self {
        self.rows.iter_mut().for_each(|row| row[column] = Cell::text(row[column].content()));
        self
    }

    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Text => self.text(),
            Format::Markdown => self.markdown(),
            Format::Csv => self.csv(),
        }
    }

    fn lines(&self) -> impl Iterator<Item = &Vec<Cell>> {
        [&self.header].into_iter().chain(&self.rows)
    }

    /// For each column, whether it holds numbers and so is set to the right.
    fn numeric_columns(&self) -> Vec<bool> {
        let is_text = |cell: &Cell| matches!(cell, Cell::Text(_) | Cell::Links(_));
        let has_text = |column: usize| self.rows.iter().any(|row| is_text(&row[column]));
        (0..self.header.len()).map(|column| !has_text(column)).collect()
    }

    fn text(&self) -> String {
        let width = |cell: &Cell| escape::plain(cell.content()).chars().count();
        let widest = |column| self.lines().map(|row| width(&row[column])).max().unwrap_or(0);
        let columns: Vec<_> = (0..).map(widest).take(self.header.len()).collect();
        let numeric = self.numeric_columns();
        let line = |row: &Vec<Cell>| {
            let cells = row.iter().zip(&columns).zip(&numeric).map(|((cell, widest), numeric)| {
                let (content, gap) =
                    (escape::plain(cell.content()), " ".repeat(widest - width(cell)));
                if *numeric { format!("{gap}{content}") } else { format!("{content}{gap}") }
            });
            format!("{}\n", cells.collect::<Vec<_>>().join("  ").trim_end())
        };
        self.lines().map(line).collect()
    }

    fn markdown(&self) -> String {
        let cell = |cell: &Cell| match cell {
            Cell::Best(number) => format!("**{number}**"),
            other => escape::markdown(other.content()),
        };
        let mut lines: Vec<Vec<_>> =
            self.lines().map(|row| row.iter().map(cell).collect()).collect();
        let rule = |numeric| if numeric { "---:" } else { "---" }.to_owned();
        lines.insert(1, self.numeric_columns().into_iter().map(rule).collect());
        lines.iter().map(|cells| format!("| {} |\n", cells.join(" | "))).collect()
    }

    fn csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in self.lines() {
            let cells = row.iter().map(|cell| match cell {
                Cell::Text(text) => escape::csv(text),
                // A minus sign starts no formula here.
                other => other.content().to_owned(),
            });
            writer.write_record(cells).expect("the rows are equally long, and memory takes them");
        }
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
    }

    pub fn html(&self, id: &str) -> String {
        let numeric = self.numeric_columns();
        let line = |tag: &str, row: &[Cell]| {
            let cells = row.iter().zip(&numeric).map(|(cell, numeric)| {
                let class = match cell {
                    Cell::Best(_) => r#" class="number best""#,
                    _ if *numeric => r#" class="number""#,
                    _ => "",
                };
                let content = match cell {
                    Cell::Links(links) => Link::html(links),
                    other => escape::html(other.content()),
                };
                format!("<{tag}{class}>{content}</{tag}>")
            });
            format!("<tr>{}</tr>\n", cells.collect::<String>())
        };
        let head = line("th", &self.header);
        let body: String = self.rows.iter().map(|row| line("td", row)).collect();
        format!(
            "<div class=\"scroll\"><table id=\"{id}\">\n<thead>{head}</thead>\n\
             <tbody>\n{body}</tbody></table></div>\n"
        )
    }
}
