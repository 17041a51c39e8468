//! The lines of a specification file. Each is a keyword with its values, and then perhaps a comment.

use super::ImportError;
use crate::input::study::analysis::PlottingPositions;

/// PeakFQ writes infinity as 1E+20.
const INFINITE: f64 = 1e20;
/// What `Peak` gives as the discharge of a year that is to be left out.
const NO_PEAK: f64 = -8888.0;
/// The years that a study can hold.
const YEARS: std::ops::RangeInclusive<f64> = -100_000.0..=2050.0;
/// In version 7 this line is a switch, although it looks like a comment.
const NO_HISTORY: &str = "no historic period in use";

/// What holds for all stations.
pub struct Options {
    pub confidence: f64,
    /// None if we have no positions with the file's offset.
    pub plotting_positions: Option<PlottingPositions>,
    pub is_extended: bool,
    uses_expected_moments: bool,
}

/// The skew, with the regional one's mean and standard error.
#[derive(Clone, Copy, Debug)]
pub enum Skew {
    Station,
    /// The file may not say whether censoring adjusts the weight.
    Weighted {
        regional: [f64; 2],
        is_adjusted: Option<bool>,
    },
    Regional([f64; 2]),
}

/// A station's lines.
#[derive(Default)]
pub struct Block {
    /// The first and last year, and their perception interval. A later one wins.
    pub thresholds: Vec<([i32; 2], [f64; 2])>,
    /// The year, the discharge unless it is left out, and whether it is historic.
    pub peaks: Vec<(i32, Option<f64>, bool)>,
    pub intervals: Vec<(i32, [f64; 2])>,
    pub first_year: Option<i32>,
    pub last_year: Option<i32>,
    pub gage_base: f64,
    pub has_historic_period: bool,
    pub drops_historic_peaks: bool,
    pub keeps_regulated: bool,
    asks_for_expected_moments: bool,
    skew_option: Option<&'static str>,
    regional_skew: Option<f64>,
    skew_error: Option<f64>,
    uses_skew_map: bool,
    is_adjusted: Option<bool>,
    outlier_test: Option<&'static str>,
    low_threshold: f64,
}

pub struct Specification {
    /// The file of peaks.
    pub input: String,
    pub options: Options,
    pub blocks: Vec<(String, Result<Block, ImportError>)>,
}

/// The words of a line after its keyword.
struct Values<'a> {
    text: &'a str,
    words: std::str::SplitWhitespace<'a>,
    /// A sound line with this keyword.
    example: &'static str,
}

impl Values<'_> {
    fn like(&mut self, example: &'static str) -> &mut Self {
        self.example = example;
        self
    }

    fn bad(&self) -> ImportError {
        ImportError::BadValues { text: self.text.into(), example: self.example }
    }

    fn word(&mut self) -> String {
        self.words.next().unwrap_or_default().to_lowercase()
    }

    fn one_of(&mut self, options: &[&'static str]) -> Result<&'static str, ImportError> {
        let word = self.word();
        options.iter().copied().find(|option| *option == word).ok_or_else(|| self.bad())
    }

    fn is_yes(&mut self) -> Result<bool, ImportError> {
        Ok(self.one_of(&["yes", "no"])? == "yes")
    }

    fn number(&mut self, is_sound: impl Fn(f64) -> bool) -> Result<f64, ImportError> {
        // Fortran may write an exponent with a D.
        let number = self.word().replace('d', "e").parse::<f64>().ok();
        let number = number.map(|value| if value >= INFINITE { f64::INFINITY } else { value });
        number.filter(|&value| is_sound(value)).ok_or_else(|| self.bad())
    }

    fn discharge(&mut self) -> Result<f64, ImportError> {
        self.number(|value| value >= 0.0 && value.is_finite())
    }

    fn year(&mut self) -> Result<i32, ImportError> {
        Ok(self.number(|year| YEARS.contains(&year) && year.fract() == 0.0)? as i32)
    }

    fn bounds(&mut self) -> Result<[f64; 2], ImportError> {
        let lower = self.number(|value| value >= 0.0)?;
        // A lower end of infinity leaves the years out, whatever the upper one.
        Ok([lower, self.number(|upper| upper >= lower || lower.is_infinite())?])
    }
}

impl Block {
    fn read(&mut self, keyword: &str, values: &mut Values) -> Result<(), ImportError> {
        let old_method = ImportError::Bulletin17b { text: values.text.into() };
        match keyword {
            "pcpt_thresh" => {
                let years =
                    [values.like("PCPT_Thresh 1900 1950 5000 1E+20").year()?, values.year()?];
                let [lower, upper] = values.bounds()?;
                if years[0] > years[1] || lower == upper && lower.is_finite() {
                    return Err(values.bad());
                }
                self.thresholds.push((years, [lower, upper]));
            }
            "peak" => {
                let year = values.like("Peak 1921 56000 H").year()?;
                let peak =
                    values.number(|peak| peak == NO_PEAK || peak >= 0.0 && peak.is_finite())?;
                // Codes are few and in capitals, which a comment is not.
                let codes = values.words.next().unwrap_or_default();
                let are_codes =
                    codes.len() == 1 || codes.len() <= 3 && !codes.contains(char::is_lowercase);
                let is_historic = are_codes && codes.contains(['H', 'h']);
                self.peaks.push((year, (peak != NO_PEAK).then_some(peak), is_historic));
            }
            "interval" => {
                let (year, bounds) =
                    (values.like("Interval 1950 300 500").year()?, values.bounds()?);
                self.intervals.push((
                    year,
                    if bounds[0].is_finite() { bounds } else { return Err(values.bad()) },
                ));
            }
            "skewopt" => {
                let options = ["station", "weighted", "regional", "generalized"];
                self.skew_option = Some(values.like("SkewOpt Weighted").one_of(&options)?);
            }
            "genskew" => {
                self.regional_skew = Some(values.like("GenSkew -0.2").number(f64::is_finite)?)
            }
            "skewse" => self.skew_error = Some(values.like("SkewSE 0.55").discharge()?),
            "useskewmap" => self.uses_skew_map = values.like("UseSkewMap No").is_yes()?,
            "weightopt" => match values.like("WeightOpt HWN").one_of(&["hwn", "inv", "erl"])? {
                "erl" => return Err(ImportError::OtherWeighting),
                option => self.is_adjusted = Some(option == "hwn"),
            },
            "lotype" => {
                match values.like("LOType MGBT").one_of(&["mgbt", "fixed", "none", "gbt"])? {
                    "gbt" => return Err(old_method),
                    test => self.outlier_test = Some(test),
                }
            }
            "lothresh" => self.low_threshold = values.like("LoThresh 100").discharge()?,
            "urb/reg" => self.keeps_regulated = values.like("Urb/Reg Yes").is_yes()?,
            "analyze" => match values.like("Analyze EMA").one_of(&["ema", "b17b"])? {
                "b17b" => return Err(old_method),
                _ => self.asks_for_expected_moments = true,
            },
            "begyear" => self.first_year = Some(values.like("BegYear 1930").year()?),
            "endyear" => self.last_year = Some(values.like("EndYear 2020").year()?),
            "gagebase" => self.gage_base = values.like("GageBase 100").discharge()?,
            "histperiod" | "hithresh" => {
                self.has_historic_period |= values.like("HistPeriod 100").discharge()? > 0.0;
            }
            "latitude" | "longitude" | "plotname" | "hisys" | "lohist" => {}
            _ => return Err(ImportError::UnknownKeyword { keyword: keyword.into() }),
        }
        Ok(())
    }

    /// Without `SkewOpt` it is weighted, as in version 7.
    pub fn skew(&self) -> Result<Skew, ImportError> {
        if self.skew_option == Some("station") {
            return Ok(Skew::Station);
        }
        let mean = self
            .regional_skew
            .filter(|_| !self.uses_skew_map)
            .ok_or(ImportError::NoRegionalSkew)?;
        let regional =
            [mean, self.skew_error.filter(|&error| error > 0.0).ok_or(ImportError::NoSkewError)?];
        Ok(match self.skew_option {
            None | Some("weighted") => Skew::Weighted { regional, is_adjusted: self.is_adjusted },
            _ => Skew::Regional(regional),
        })
    }

    pub fn low_outlier_threshold(&self) -> Result<Option<f64>, ImportError> {
        match (self.outlier_test, self.low_threshold > 0.0) {
            (Some("fixed"), true) => Ok(Some(self.low_threshold)),
            (Some("fixed"), false) => Err(ImportError::NoFixedThreshold),
            (_, true) => Err(ImportError::ThresholdWithoutType),
            (Some("none"), false) => Ok(Some(0.0)),
            _ => Ok(None),
        }
    }
}

impl Specification {
    fn read_input(&mut self, values: &mut Values) -> Result<(), ImportError> {
        let kind =
            values.like("I ASCI peaks.txt").one_of(&["asci", "ascii", "rdb", "wdm", "info"])?;
        let name = values.words.by_ref().collect::<Vec<_>>().join(" ");
        match kind {
            "wdm" => return Err(ImportError::BinaryInput),
            "info" => {}
            _ => self.input = name.trim_matches(['"', '\'']).into(),
        }
        Ok(())
    }

    fn read_option(&mut self, values: &mut Values) -> Result<(), ImportError> {
        let options = &mut self.options;
        match values.word().as_str() {
            "confinterval" | "confidence" => {
                options.confidence = values
                    .like("O ConfInterval 0.9")
                    .number(|mass| (0.5..=0.999).contains(&mass))?;
            }
            "plot" if values.word() == "position" => {
                let offset = values.like("O Plot Position 0.4").number(f64::is_finite)?;
                let mut all = PlottingPositions::ALL.into_iter();
                options.plotting_positions = all.find(|positions| positions.offset() == offset);
            }
            "extended" => options.is_extended = values.like("O Extended YES").is_yes()?,
            "ema" => options.uses_expected_moments = values.like("O EMA YES").is_yes()?,
            "plot" | "file" | "additional" | "export" | "empirical" | "debug" => {}
            other => return Err(ImportError::UnknownKeyword { keyword: format!("O {other}") }),
        }
        Ok(())
    }

    pub fn parse(text: &str) -> Result<Self, ImportError> {
        let options = Options {
            confidence: 0.9,
            plotting_positions: Some(PlottingPositions::Weibull),
            is_extended: false,
            uses_expected_moments: true,
        };
        let mut specification = Self { input: String::new(), options, blocks: Vec::new() };
        for (text, line) in
            text.lines().map(str::trim).zip(1..).filter(|&(line, _)| !line.is_empty())
        {
            let mut values =
                Values { text, words: text.split_whitespace(), example: "Station 01234567" };
            let outcome = match (values.word().as_str(), specification.blocks.last_mut()) {
                (comment, block) if comment.starts_with('\'') => {
                    if let Some((_, Ok(block))) = block {
                        block.drops_historic_peaks |=
                            text[1..].trim().eq_ignore_ascii_case(NO_HISTORY);
                    }
                    Ok(())
                }
                ("i", _) => specification.read_input(&mut values),
                ("o", _) => specification.read_option(&mut values),
                ("verbose" | "update", _) => Ok(()),
                ("station", _) => {
                    let id = values.words.next().ok_or_else(|| values.bad());
                    id.map(|id| specification.blocks.push((id.into(), Ok(Block::default()))))
                }
                (keyword, Some((_, outcome))) => {
                    if let Ok(block) = outcome
                        && let Err(cause) = block.read(keyword, &mut values)
                    {
                        *outcome = Err(cause.at(line));
                    }
                    Ok(())
                }
                (keyword, None) => Err(ImportError::UnknownKeyword { keyword: keyword.into() }),
            };
            outcome.map_err(|cause| cause.at(line))?;
        }
        for (_, outcome) in
            specification.blocks.iter_mut().filter(|_| !specification.options.uses_expected_moments)
        {
            if outcome.as_ref().is_ok_and(|block| !block.asks_for_expected_moments) {
                *outcome = Err(ImportError::Bulletin17b { text: "O EMA NO".into() });
            }
        }
        match (specification.input.is_empty(), specification.blocks.is_empty()) {
            (true, _) => Err(ImportError::NoInput),
            (_, true) => Err(ImportError::NoStations),
            _ => Ok(specification),
        }
    }
}
