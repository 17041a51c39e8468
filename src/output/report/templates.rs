//! The built-in templates, and a study's own in front of them.

use super::built_in::BUILT_IN;
use super::escape::{self, escaped};
use super::guard::{self, FUEL, on_large_stack};
use super::image::Image;
use super::table_rows;
use super::template_checks::{self, TemplateSlip};
use crate::output::OutputError;
use crate::output::wording::{LANGUAGES, Wording};
use crate::results::FileHash;
use minijinja::syntax::SyntaxConfig;
use minijinja::value::Kwargs;
use minijinja::{AutoEscape, Environment, Error, State, UndefinedBehavior, Value};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

pub struct Templates {
    environment: Environment<'static>,
    folder: PathBuf,
    pub custom: Vec<FileHash>,
    pub wording: Wording,
    pub slips: Vec<TemplateSlip>,
    pub(super) images: Vec<Image>,
    pub(super) logo: Option<Image>,
}

/// A file of a study's own, with its text unless it is an image.
pub struct OwnFile {
    pub hash: FileHash,
    pub bytes: Vec<u8>,
    pub text: Option<String>,
}

fn is_markdown(state: &State) -> bool {
    matches!(state.auto_escape(), AutoEscape::Custom(_))
}

/// Blank lines are cheap to write in a template, and only one in a row means anything.
fn tidied(text: &str) -> String {
    let text = if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        &text.replace("\r\n", "\n")
    } else {
        text
    };
    let (mut tidy, mut rest) = (String::with_capacity(text.len() + 1), text.trim());
    let finder = memchr::memmem::Finder::new("\n\n\n");
    while let Some(place) = finder.find(rest.as_bytes()) {
        tidy += &rest[..place + 2];
        rest = rest[place..].trim_start_matches('\n');
    }
    tidy.extend([rest, if rest.is_empty() { "" } else { "\n" }]);
    tidy
}

impl Templates {
    /// The built-in templates, in English.
    pub fn standard() -> &'static Self {
        static ONCE: LazyLock<Templates> =
            LazyLock::new(|| Templates::built_in(Wording::english().clone()));
        &ONCE
    }

    fn built_in(wording: Wording) -> Self {
        let (mut environment, marks, catalogue) =
            (Environment::new(), (*wording).clone(), wording.clone());
        // `say("page.key", fact=value)` gives plain text, which is escaped like any value.
        environment.add_function("say", move |key: String, facts: Kwargs| {
            catalogue.say(&key, facts.into())
        });
        environment.add_function(guard::CHECK_STORED, guard::check_stored);
        environment.add_filter("css", |text: &str| Value::from_safe_string(escape::css(text)));
        environment.set_syntax(
            SyntaxConfig::builder()
                .trim_blocks(true)
                .lstrip_blocks(true)
                .keep_trailing_newline(true)
                .build()
                .unwrap_or_default(),
        );
        environment.set_undefined_behavior(UndefinedBehavior::SemiStrict);
        environment.set_auto_escape_callback(|name| {
            if name.ends_with(".md") {
                AutoEscape::Custom("markdown".into())
            } else {
                AutoEscape::Html
            }
        });
        environment.set_formatter(|out, state, value| {
            if value.as_object().is_some() {
                guard::check_value(state, value)?;
            }
            let escape = if is_markdown(state) { escape::markdown } else { escape::markup };
            Ok(out.write_str(&escaped(value, escape))?)
        });
        environment.add_filter("rows", |state: &State, table: &Value| {
            guard::check_value(state, table)?;
            let rows = if is_markdown(state) { table_rows::markdown } else { table_rows::html };
            rows(table).map(Value::from_safe_string)
        });
        environment.add_filter("prose", |state: &State, text: &str| {
            Value::from_safe_string(escape::prose(text, is_markdown(state)))
        });
        environment.add_filter("digits", move |value: Option<f64>, count: Option<usize>| {
            value.map_or("–".into(), |value| {
                marks.significant(value, count.unwrap_or(3).clamp(1, 15))
            })
        });
        environment.set_loader(|name| {
            Ok(BUILT_IN
                .iter()
                .find(|(built_in, _)| *built_in == name.trim_start_matches("builtin/"))
                .map(|(_, source)| (*source).to_owned()))
        });
        Self {
            environment,
            folder: PathBuf::new(),
            custom: Vec::new(),
            wording,
            slips: Vec::new(),
            images: Vec::new(),
            logo: None,
        }
    }

    /// With the files of a study's `folder`. A template hides the built-in one of its name, which stays
    /// at hand as `builtin/NAME`.
    pub fn of_study(
        folder: Option<&Path>,
        files: Vec<OwnFile>,
        logo: Option<OwnFile>,
        language: Option<&str>,
    ) -> Result<Self, OutputError> {
        let (code, place) = (language.unwrap_or(LANGUAGES[0].0), folder.unwrap_or(Path::new("")));
        let catalogue = files.iter().find(|file| file.hash.path == format!("{code}.toml"));
        let is_template = |file: &OwnFile| BUILT_IN.iter().any(|(name, _)| *name == file.hash.path);
        if let Some(folder) =
            folder.filter(|_| catalogue.is_none() && !files.iter().any(is_template))
        {
            return Err(OutputError::NoTemplates { folder: folder.into() });
        }
        let path = place.join(format!("{code}.toml"));
        let wording = Wording::in_language(
            code,
            catalogue.and_then(|file| Some((&*path, file.text.as_deref()?))),
        )?;
        let mut templates = Self { folder: place.into(), ..Self::built_in(wording) };
        templates.custom = files.iter().chain(&logo).map(|file| file.hash.clone()).collect();
        let image = |custom: &OwnFile, folder: &Path| {
            Image::new(custom.hash.path.clone(), custom.bytes.clone())
                .ok_or(OutputError::NotAnImage { file: folder.join(&custom.hash.path) })
        };
        for file in
            files.iter().filter(|file| file.text.is_none() || file.hash.path.ends_with(".svg"))
        {
            // An SVG that is included in a page may be a mere fragment.
            match image(file, place) {
                Err(_) if file.text.is_some() => {}
                outcome => templates.images.push(outcome?),
            }
        }
        templates.logo = logo.map(|file| image(&file, Path::new(""))).transpose()?;
        let is_source = |file: &&OwnFile| !file.hash.path.ends_with(".toml");
        let sources = files.iter().filter(is_source);
        let sources =
            sources.filter_map(|file| Some((place.join(&file.hash.path), file.text.as_deref()?)));
        let images: Vec<&str> = templates.images.iter().map(|image| image.name.as_str()).collect();
        templates.slips = template_checks::slips(&Vec::from_iter(sources), &images);
        for OwnFile { hash: FileHash { path: name, .. }, text, .. } in files {
            let Some(source) = text.filter(|_| !name.ends_with(".toml")) else { continue };
            let source = guard::with_checks(&place.join(&name), &source)?;
            let source = templates
                .images
                .iter()
                .fold(source, |source, image| image.placed_in(source, name.ends_with(".md")));
            let with_it = on_large_stack(|| {
                let mut environment = templates.environment.clone();
                environment.set_fuel(Some(FUEL));
                environment.add_template_owned(name.clone(), source.clone()).map(|()| environment)
            });
            templates.environment = with_it.map_err(|error| templates.describe(&error))?;
        }
        Ok(templates)
    }

    /// The innermost place in one of the user's own files, with what is wrong there.
    fn describe(&self, error: &Error) -> OutputError {
        let chain: Vec<&Error> = std::iter::successors(Some(error), |error| {
            std::error::Error::source(*error)?.downcast_ref()
        })
        .collect();
        let is_custom = |error: &&&Error| {
            self.custom.iter().any(|file| Some(file.path.as_str()) == error.name())
        };
        let (cause, place) = (
            chain[chain.len() - 1],
            chain.iter().rev().find(is_custom).unwrap_or(&chain[chain.len() - 1]),
        );
        let remedy = match cause.kind() {
            minijinja::ErrorKind::TemplateNotFound => {
                let names = BUILT_IN.map(|(name, _)| format!("builtin/{name}"));
                format!("Choose from: {}", names.join(", "))
            }
            minijinja::ErrorKind::OutOfFuel => format!(
                "A page has a limit of {} million steps, of which 64 bytes of text make one. Look for \
                 a loop without end, or a text that keeps growing",
                FUEL / 1_000_000
            ),
            _ => {
                "Correct it; the manual's page on templates lists the context and the blocks".into()
            }
        };
        let (file, detail) = (
            self.folder.join(place.name().unwrap_or_default()),
            cause.detail().map_or(String::new(), |detail| format!(": {detail}")),
        );
        let mistake = format!("{}{detail}", cause.kind());
        OutputError::Template { file, line: place.line().unwrap_or(1), mistake, remedy }
    }

    /// Whether the study has templates of its own.
    pub(super) fn has_own(&self) -> bool {
        self.environment.fuel().is_some()
    }

    pub fn render(&self, name: &str, context: Value) -> Result<String, OutputError> {
        let render = || {
            let text = self
                .environment
                .get_template(name)
                .and_then(|template| template.render(context.clone()));
            text.map_err(|error| self.describe(&error))
        };
        let text = if self.has_own() { on_large_stack(render) } else { render() }?;
        Ok(tidied(&text))
    }
}
