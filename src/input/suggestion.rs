//! What to offer for a word that is not one of the options.

use serde::Serialize;

/// From this likeness, between 0 and 1, a word is taken for a slip of the pen.
const LEAST_LIKENESS: f64 = 0.6;
const MOST_OPTIONS: usize = 30;

/// What people write for a key or a name of ours that it does not resemble.
const SYNONYMS: [(&str, &str); 13] = [
    ("return_periods", "return_period aep aeps ari probabilities exceedance_probabilities"),
    ("distributions", "distribution families"),
    ("log-pearson3", "lp3 lpiii lp-iii logpearson log-pearson log-pearson-iii"),
    ("pearson3", "p3 pe3 piii"),
    ("generalised-logistic", "glo gl genlogistic"),
    ("generalised-pareto", "gp gpa gpd genpareto"),
    ("gumbel", "ev1 evi gum"),
    ("lognormal", "ln ln2 ln3 gno"),
    ("l-moments", "lmom lmoments pwm"),
    ("maximum-likelihood", "ml mle"),
    ("expected-moments", "ema b17c bulletin17c bulletin-17c"),
    ("path", "file filename"),
    ("missing", "na_values nodata"),
];

/// The option for which a word is another name.
pub fn synonym(word: &str, options: &[impl AsRef<str>]) -> Option<Suggestion> {
    let is_for = |(option, others): &&(&str, &str)| {
        others.split(' ').any(|other| other.eq_ignore_ascii_case(word))
            && options.iter().any(|other| other.as_ref() == *option)
    };
    SYNONYMS.iter().find(is_for).map(|(option, _)| Suggestion::Nearest { word: (*option).into() })
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Suggestion {
    Nearest { word: String },
    Options { options: Vec<String>, more: bool },
}

/// The nearest option, or else all of them.
pub fn suggest(word: &str, options: &[impl AsRef<str>]) -> Suggestion {
    if let Some(meant) = synonym(word, options) {
        return meant;
    }
    let word = word.to_lowercase();
    let likeness =
        |option: &str| strsim::normalized_damerau_levenshtein(&word, &option.to_lowercase());
    let names = options.iter().map(AsRef::as_ref);
    let nearest = names.clone().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    match nearest.filter(|nearest| likeness(nearest) >= LEAST_LIKENESS) {
        Some(nearest) => Suggestion::Nearest { word: nearest.into() },
        None => Suggestion::Options {
            options: names.take(MOST_OPTIONS).map(str::to_owned).collect(),
            more: options.len() > MOST_OPTIONS,
        },
    }
}

/// As the remedy of a mistake in a study or a call.
impl std::fmt::Display for Suggestion {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Nearest { word } => write!(f, "did you mean \"{word}\"?"),
            Self::Options { options, more } => {
                write!(f, "choose from: {}{}", options.join(", "), if *more { ", ..." } else { "" })
            }
        }
    }
}
