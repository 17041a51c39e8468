//! A backtest's report.

use super::NONE;
use crate::output::report::content::{Figure, Item, Table, heading, paragraph};
use crate::output::report::figure::reliability::reliability;
use crate::output::wording::numbers::{capitalised, decimals, given, percent, significant};
use crate::output::wording::{Wording, say};
use crate::results::backtest::{Backtest, LevelScore, MethodScore, Resampled};

/// A level that should be exceeded fewer times than this in all has a ratio that says little.
const FEWEST_EXPECTED: f64 = 10.0;

pub struct Page<'a> {
    pub backtest: &'a Backtest,
    pub wording: &'a Wording,
}

fn whole(number: usize) -> String {
    decimals(number as f64, 0)
}

impl Page<'_> {
    fn with_interval(&self, figure: Option<Resampled>, places: usize) -> String {
        figure.map_or(NONE.into(), |figure| {
            say!(self.wording, "backtest.with-interval", figure, places)
        })
    }

    /// A table with a row for each method, and these columns of figures.
    fn by_method(
        &self,
        caption: String,
        labels: impl IntoIterator<Item = String>,
        cells: impl Fn(&MethodScore) -> Vec<String>,
    ) -> Table {
        let mut table = Table::new(caption, &[&say!(self.wording, "backtest.method")], &[]);
        labels.into_iter().for_each(|label| table.column(label, true));
        for score in &self.backtest.methods {
            table.row([capitalised(&score.method)].into_iter().chain(cells(score)));
        }
        table
    }

    fn return_periods(&self) -> impl Iterator<Item = f64> {
        let first = self.backtest.methods.iter().take(1);
        first.flat_map(|method| method.levels.iter().map(|level| level.return_period))
    }

    pub fn overview(&self) -> Table {
        let ratio = |level: &LevelScore| {
            level.ratio.map_or(NONE.into(), |figure| decimals(figure.value, 2))
        };
        let caption = say!(self.wording, "backtest.overview");
        self.by_method(caption, self.return_periods().map(given), |score| {
            score.levels.iter().map(ratio).collect()
        })
    }

    fn at_period(&self, (index, return_period): (usize, f64)) -> Item {
        let (wording, baseline) = (self.wording, self.backtest.baseline.as_ref());
        let labels = [
            say!(wording, "backtest.exceeded"),
            say!(wording, "backtest.expected"),
            say!(wording, "backtest.ratio"),
            say!(wording, "backtest.loss"),
            say!(wording, "backtest.relative-loss", baseline),
        ];
        let cells = |score: &MethodScore| {
            let level = &score.levels[index];
            vec![
                whole(level.exceedances),
                decimals(level.expected, 1),
                self.with_interval(level.ratio, 2),
                level.loss.map_or(NONE.into(), |loss| significant(loss.value, 3)),
                baseline.map_or(String::new(), |_| self.with_interval(level.relative_loss, 2)),
            ]
        };
        self.by_method(say!(wording, "backtest.level", return_period), labels, cells).item()
    }

    /// If stations were left out.
    pub fn medians(&self) -> Option<Table> {
        let wording = self.wording;
        self.backtest.methods.iter().find_map(|score| score.median)?;
        let labels =
            [say!(wording, "backtest.factor-of-error"), say!(wording, "backtest.coverage")];
        Some(self.by_method(say!(wording, "backtest.medians"), labels, |score| {
            let factor =
                score.median.map_or(NONE.into(), |score| decimals(score.factor_of_error, 2));
            vec![
                factor,
                score.median.and_then(|median| median.coverage).map_or(NONE.into(), percent),
            ]
        }))
    }

    fn by_spread(&self) -> Item {
        let wording = self.wording;
        let labels: [&str; 2] =
            [&say!(wording, "backtest.method"), &say!(wording, "statistics.l-cv")];
        let mut table = Table::new(
            say!(wording, "backtest.spread-caption"),
            &labels,
            &[&say!(wording, "backtest.stations")],
        );
        self.return_periods().for_each(|years| table.column(given(years), true));
        let cell = |level: &LevelScore| {
            let (ratio, loss) = (
                level.ratio.map(|figure| figure.value),
                level.relative_loss.map(|figure| figure.value),
            );
            ratio.map_or(NONE.into(), |ratio| say!(wording, "backtest.ratio-and-loss", ratio, loss))
        };
        for score in &self.backtest.methods {
            for (rank, class) in score.by_spread.iter().enumerate() {
                let name = if rank == 0 { capitalised(&score.method) } else { String::new() };
                let range = say!(
                    wording,
                    "backtest.spread-class",
                    least = class.least_l_cv,
                    most = class.most_l_cv
                );
                table.row(
                    [name, range, whole(class.stations)]
                        .into_iter()
                        .chain(class.levels.iter().map(cell)),
                );
            }
        }
        table.note = Some(say!(wording, "backtest.spread-note", baseline = self.backtest.baseline));
        table.item()
    }

    fn figure(&self) -> Item {
        let point = |level: &LevelScore| {
            level.ratio.map(|ratio| [level.return_period, ratio.value, ratio.lower, ratio.upper])
        };
        let series = |score: &MethodScore| {
            (capitalised(&score.method), score.levels.iter().filter_map(point).collect())
        };
        Item::Figure(Figure {
            caption: say!(self.wording, "backtest.figure"),
            file: "figures/reliability.svg".into(),
            svg: reliability(
                self.wording,
                &self.backtest.methods.iter().map(series).collect::<Vec<_>>(),
            ),
        })
    }

    fn log_scores(&self) -> Item {
        let wording = self.wording;
        let labels = [
            say!(wording, "backtest.stations"),
            say!(wording, "backtest.failed"),
            say!(wording, "backtest.years-tested"),
            say!(wording, "backtest.log-score"),
            say!(wording, "backtest.impossible-years"),
        ];
        let mut table = self.by_method(say!(wording, "backtest.log-scores"), labels, |score| {
            let counts = [score.stations, score.failed, score.years_tested].map(whole);
            let scores = [self.with_interval(score.log_score, 3), whole(score.impossible_years)];
            counts.into_iter().chain(scores).collect()
        });
        table.note = Some(say!(wording, "backtest.log-scores-note"));
        table.item()
    }

    fn skipped(&self) -> Option<Item> {
        let (wording, skipped) = (self.wording, &self.backtest.skipped);
        let labels = [
            say!(wording, "backtest.station"),
            say!(wording, "backtest.method"),
            say!(wording, "backtest.reason"),
        ];
        let mut table = Table::new(say!(wording, "backtest.skipped"), &[], &[]);
        labels.into_iter().for_each(|label| table.column(label, false));
        for skip in skipped {
            let all = || say!(wording, "backtest.all-methods");
            let method = skip.method.as_ref().map_or_else(all, ToString::to_string);
            table.row([skip.station.clone(), method, skip.reason.to_string()]);
        }
        let summary = say!(wording, "backtest.skipped-summary", count = skipped.len());
        (!skipped.is_empty()).then(|| Item::Details { summary, content: vec![table.item()] })
    }

    pub fn items(&self) -> Vec<Item> {
        let (wording, Backtest { design, stations, methods, provenance, .. }) =
            (self.wording, self.backtest);
        let introduction = paragraph(say!(
            wording,
            "backtest.introduction",
            design,
            stations,
            common = self.backtest.fitted_years
        ));
        let mut items = vec![introduction];
        items.extend(
            design
                .station_years
                .map(|years| paragraph(say!(wording, "backtest.station-years", years))),
        );
        items.extend([self.overview().item(), self.figure()]);
        let mut levels = methods.iter().flat_map(|method| &method.levels);
        if levels.any(|level| level.expected < FEWEST_EXPECTED) {
            let entries = vec![say!(wording, "backtest.few-expected", fewest = FEWEST_EXPECTED)];
            items.push(Item::Warnings { entries });
        }
        items.extend(self.medians().map(Table::item));
        items.push(heading(say!(wording, "backtest.by-return-period")));
        items.extend(self.return_periods().enumerate().map(|period| self.at_period(period)));
        items.extend([heading(say!(wording, "backtest.by-spread")), self.by_spread()]);
        items.extend([heading(say!(wording, "backtest.whole-distribution")), self.log_scores()]);
        items.extend(self.skipped());
        items.push(paragraph(say!(wording, "backtest.provenance", study = provenance.study)));
        items
    }
}
