//! Reads a study's own templates, catalogues of wording and images.

use super::data::{DataError, text};
use crate::input::data::hash::sha256;
use std::path::{Path, PathBuf};

const LARGEST_FILE: u64 = 16 << 20;
const TEXTS: [&str; 5] = [".html", ".md", ".css", ".svg", ".toml"];
/// Images are looked for in the folder, and in those directly within it.
pub const IMAGE_ENDINGS: [&str; 6] = [".png", ".jpg", ".jpeg", ".gif", ".webp", ".svg"];

pub struct TemplateFile {
    /// With forward slashes, from the folder.
    pub name: String,
    pub bytes: Vec<u8>,
    /// None for an image, unless it is an SVG in the folder itself.
    pub text: Option<String>,
    pub sha256: String,
}

pub enum FolderError {
    Unreadable(std::io::ErrorKind),
    File { path: PathBuf, cause: DataError },
}

pub fn read_file(path: &Path, name: String) -> Result<TemplateFile, FolderError> {
    let read = || {
        let bytes = text::read_file(path, LARGEST_FILE)?;
        let is_text = !name.contains('/') && TEXTS.iter().any(|ending| name.ends_with(ending));
        let text = is_text.then(|| text::decode(&bytes)).transpose()?.map(|decoded| decoded.text);
        // An SVG goes into the report as it is, and must not bring its line ends along.
        let plain = text::without_returns(&bytes).into_owned();
        Ok(TemplateFile { name, text, sha256: sha256(&bytes), bytes: plain })
    };
    read().map_err(|cause| FolderError::File { path: path.into(), cause })
}

fn names_in(folder: &Path) -> std::io::Result<impl Iterator<Item = String> + use<>> {
    let names = std::fs::read_dir(folder)?
        .flatten()
        .map(|entry| entry.file_name().to_string_lossy().into_owned());
    Ok(names.filter(|name| !name.starts_with('.')))
}

/// The texts in a folder and the images that they name, in the order of their names.
pub fn read_folder(folder: &Path) -> Result<Vec<TemplateFile>, FolderError> {
    let names: Vec<String> =
        names_in(folder).map_err(|error| FolderError::Unreadable(error.kind()))?.collect();
    let inner = names.iter().flat_map(|outer| {
        names_in(&folder.join(outer))
            .into_iter()
            .flatten()
            .map(move |name| format!("{outer}/{name}"))
    });
    let read = |name: String| read_file(&folder.join(&name), name);
    let (texts, others): (Vec<_>, Vec<_>) =
        names.iter().cloned().partition(|name| TEXTS.iter().any(|ending| name.ends_with(ending)));
    let mut files: Vec<TemplateFile> = texts.into_iter().map(read).collect::<Result<_, _>>()?;
    let is_wanted = |name: &String| {
        IMAGE_ENDINGS.iter().any(|ending| name.to_lowercase().ends_with(ending))
            && files.iter().filter_map(|file| file.text.as_ref()).any(|text| text.contains(name))
    };
    let images: Vec<String> = others.into_iter().chain(inner).filter(is_wanted).collect();
    files.extend(images.into_iter().map(read).collect::<Result<Vec<_>, _>>()?);
    files.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(files)
}
