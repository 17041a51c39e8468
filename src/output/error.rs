//! Why output cannot be made or written. These go to the terminal only.

use std::io;
use std::path::PathBuf;

#[derive(Debug, thiserror::Error)]
pub enum OutputError {
    #[error(
        "{path}: cannot write here: {cause}. The last report is untouched. Free some space, check \
         the permissions, or choose another `--out`"
    )]
    CannotWrite { path: PathBuf, cause: io::Error },
    #[error(
        "{path}: this file cannot be replaced: {cause}. The last report is untouched. Close the program \
         that has it open, such as Excel, or check its permissions, and run again"
    )]
    InUse { path: PathBuf, cause: io::Error },
    #[error("{title}: no Word document can be made: {cause}")]
    NoWordDocument { title: String, cause: super::docx::DocxError },
    #[error(
        "{path}: the report is only partly replaced: {cause}. Close its files, check their \
         permissions, and run again, which completes it"
    )]
    HalfReplaced { path: PathBuf, cause: io::Error },
    #[error("{name} cannot be encoded: {cause}. Use `--format csv`, and report this as a fault")]
    CannotEncode { name: String, cause: String },
    #[error("{path}: cannot write the index: {cause}. Free some space, and run again")]
    CannotWriteIndex { path: PathBuf, cause: io::Error },
    #[error(
        "{path}: this is a file, and the report needs a folder of that name. Move it, or choose \
         another `--out`"
    )]
    NotAFolder { path: PathBuf },
    #[error(
        "{path}: floodstudy did not write this file, and will not replace it. Move it, or choose \
         another `--out`"
    )]
    NotOurs { path: PathBuf },
    #[error(
        "{folder}: no file here is named like a built-in template, such as report.html, or like the \
         report's language, such as en.toml. Check \
         `templates` under [report]; `floodstudy templates DIR` writes the built-in ones there to \
         start from"
    )]
    NoTemplates { folder: PathBuf },
    #[error("{file}:{line}: mistake in the template: {mistake}. {remedy}")]
    Template { file: PathBuf, line: usize, mistake: String, remedy: String },
    #[error(
        "there is no catalogue for the language \"{code}\". Set `language` under [report] to \"en\" or \
         \"nl\", or put {code}.toml in the folder of `templates`"
    )]
    NoLanguage { code: String },
    #[error(
        "{file}: mistake in the catalogue: {mistake}. Compare with wording/en.toml, which `floodstudy \
         templates DIR` writes"
    )]
    Catalogue { file: PathBuf, mistake: String },
    #[error("{file}: this is no PNG, JPEG, GIF, WebP or SVG image. Save it as one of those")]
    NotAnImage { file: PathBuf },
    #[error(
        "{path}: these results have format {format}, and this floodstudy knows {known}. Install a \
         newer one"
    )]
    NewerResults { path: PathBuf, format: u32, known: u32 },
    #[error(
        "{path}: this is not a results.json of floodstudy: {cause}. Name one, or run the study again"
    )]
    NotResults { path: PathBuf, cause: serde_json::Error },
}
