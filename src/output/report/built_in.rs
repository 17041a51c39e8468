//! The templates that are part of the program.

macro_rules! embedded {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../../templates/", $name)))),*] };
}

pub const BUILT_IN: [(&str, &str); 9] = embedded![
    "report.html",
    "report.md",
    "page.html",
    "page.md",
    "frame.html",
    "parts.html",
    "parts.md",
    "sorting.html",
    "style.css"
];
