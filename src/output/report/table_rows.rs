//! The head and the rows of a table item, which templates get from the filter `rows`.
//!
//! A loop over the cells in a template took a quarter of the time of writing a station's page.

use super::escape::{self, escaped};
use minijinja::{Error, Value};

/// A longer cell without a space, such as a hash, may be broken anywhere.
const LONGEST_WORD: usize = 24;
/// The rows of these styles are bold in Markdown.
const BOLD_STYLES: [&str; 2] = ["total", "failed"];
/// The bytes that most tables need.
const USUAL_LENGTH: usize = 4096;

struct Column {
    label: Value,
    is_numeric: bool,
}

fn html_row(
    out: &mut String,
    row: &Value,
    columns: &[Column],
    [is_sortable, stacks]: [bool; 2],
) -> Result<(), Error> {
    let (style, link, keys) =
        (row.get_attr("style")?, row.get_attr("link")?, row.get_attr("sort_keys")?);
    let attribute = |out: &mut String, name: &str, value: &Value| {
        out.extend([" ", name, "=\"", &escaped(value, escape::markup), "\""]);
    };
    *out += "<tr";
    if style.is_true() {
        attribute(out, "class", &style);
    }
    out.push('>');
    for (index, cell) in row.get_attr("cells")?.try_iter()?.enumerate() {
        let column = columns.get(index);
        *out += "<td";
        let key = is_sortable.then(|| keys.get_item_by_index(index).ok()).flatten();
        if let Some(key) = key.filter(Value::is_number) {
            attribute(out, "data-sort", &key);
        }
        if let Some(column) = column.filter(|_| stacks && index > 0) {
            attribute(out, "data-label", &column.label);
        }
        let is_long_word = |text: &str| !text.contains(' ') && text.chars().count() > LONGEST_WORD;
        if column.is_some_and(|column| column.is_numeric) {
            *out += " class=\"n\"";
        } else if cell.as_str().is_some_and(is_long_word) {
            *out += " class=\"code\"";
        }
        let text = escaped(&cell, escape::markup);
        if index == 0 && link.is_true() {
            out.extend([
                "><a href=\"",
                &escaped(&link, escape::markup),
                ".html\">",
                &text,
                "</a></td>",
            ]);
        } else {
            out.extend([">", &text, "</td>"]);
        }
    }
    *out += "</tr>\n";
    Ok(())
}

fn html_head(out: &mut String, columns: &[Column]) {
    *out += "<thead><tr>";
    for Column { label, is_numeric } in columns {
        let class = if *is_numeric { " class=\"n\"" } else { "" };
        out.extend(["<th scope=\"col\"", class, ">", &escaped(label, escape::markup), "</th>"]);
    }
    *out += "</tr></thead>\n";
}

fn markdown_head(out: &mut String, columns: &[Column]) {
    for column in columns {
        out.extend(["| ", &escaped(&column.label, escape::markdown), " "]);
    }
    *out += "|\n";
    out.extend(columns.iter().map(|column| if column.is_numeric { "| ---: " } else { "| --- " }));
    *out += "|\n";
}

fn markdown_row(out: &mut String, row: &Value) -> Result<(), Error> {
    let (style, link) = (row.get_attr("style")?, row.get_attr("link")?);
    let is_bold = style.as_str().is_some_and(|style| BOLD_STYLES.contains(&style));
    out.push('|');
    for (index, cell) in row.get_attr("cells")?.try_iter()?.enumerate() {
        if index == 0 && link.is_true() {
            out.extend([
                " [",
                &escaped(&cell, escape::markdown),
                "](",
                &link.to_string(),
                ".md) |",
            ]);
        } else if is_bold && cell.is_true() {
            out.extend([" **", &escape::markdown(cell.to_string().trim()), "** |"]);
        } else {
            out.extend([" ", &escaped(&cell, escape::markdown), " |"]);
        }
    }
    out.push('\n');
    Ok(())
}

fn columns(table: &Value) -> Result<Vec<Column>, Error> {
    let column = |column: Value| {
        Ok(Column {
            label: column.get_attr("label")?,
            is_numeric: column.get_attr("numeric")?.is_true(),
        })
    };
    table.get_attr("columns")?.try_iter()?.map(column).collect()
}

pub fn markdown(table: &Value) -> Result<String, Error> {
    let mut out = String::with_capacity(USUAL_LENGTH);
    markdown_head(&mut out, &columns(table)?);
    table.get_attr("rows")?.try_iter()?.try_for_each(|row| markdown_row(&mut out, &row))?;
    Ok(out)
}

pub fn html(table: &Value) -> Result<String, Error> {
    let (mut out, columns) = (String::with_capacity(USUAL_LENGTH), columns(table)?);
    let options = [table.get_attr("sortable")?.is_true(), table.get_attr("stacks")?.is_true()];
    html_head(&mut out, &columns);
    out += "<tbody>\n";
    for row in table.get_attr("rows")?.try_iter()? {
        html_row(&mut out, &row, &columns, options)?;
    }
    Ok(out + "</tbody>")
}
